/* A hash map from words other than 0 to words. A zeroed one is empty, and lives in scratch memory. */
#ifndef SLGD_TERM_WORD_MAP_H
#define SLGD_TERM_WORD_MAP_H

#include "term/term.h"

struct word_map_entry {
    uint64_t key, value;
};

struct word_map {
    struct word_map_entry *entries;
    size_t count, capacity;
    bool lasting; /* set before the first insertion, for a map that outlives its C call */
};

/* Both give the place of the value, which holds until the next insertion. */
uint64_t *word_map_find(const struct word_map *map, uint64_t key);
/* A new key starts with the value 0. */
uint64_t *word_map_insert(struct engine *engine, struct word_map *map, uint64_t key);
void word_map_free(struct engine *engine, struct word_map *map);

#endif
