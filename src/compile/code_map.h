/* From an address in code to its block. The map is made when it is first wanted after a change. */
#ifndef SLGD_COMPILE_CODE_MAP_H
#define SLGD_COMPILE_CODE_MAP_H

#include "compile/database.h"

/* A zeroed one is empty. It lies in lasting memory. */
struct code_map {
    VECTOR(const struct code_block *) blocks; /* of all predicates, retired ones too, by address */
    uint64_t made_at;                         /* the database's code_generation */
};

void code_map_refresh(struct engine *engine, struct code_map *map);
/* NULL for a native, or a goal that was called as a term. No block may have been freed since the refresh. */
const struct code_block *code_map_find(const struct code_map *map, const void *address);

#endif
