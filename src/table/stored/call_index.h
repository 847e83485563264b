/*
 * Which segments of one fingerprint may hold a call. A segment's index is just its calls' hashes in order, so
 * it costs nothing to make or to load. They are searched as they lie until that has cost as much as a hash
 * table would, and only then put into one.
 *
 * Indexes are fetched newest first and no further than a lookup needs, since the tables that queries ask for
 * are completed after those that they use. Once all are here, a miss asks the shelf nothing.
 */
#ifndef SLGD_TABLE_STORED_CALL_INDEX_H
#define SLGD_TABLE_STORED_CALL_INDEX_H

#include "table/stored/shelf.h"

struct listed_segment {
    uint64_t name;
    size_t first; /* of its hashes */
    bool is_gone;
};

/* A zeroed one is empty, once it has its engine and its fingerprint. */
struct call_index {
    struct engine *engine;
    struct fingerprint fingerprint;
    VECTOR(struct listed_segment) segments;
    VECTOR(uint32_t) hashes;

    struct position_range unfetched; /* `before` is 0 if there is none */
    uint64_t newest;
    bool is_current; /* clear it, and the next miss asks for what has been committed since */

    uint32_t *slots; /* open addressing: a place in `hashes` plus 1, or 0 */
    size_t capacity, slotted, scanned;
};

void call_index_clear(struct call_index *index);

/* Whether it is known, without asking the shelf, that there is nothing to search. */
static inline bool call_index_is_empty(const struct call_index *index)
{
    return index->hashes.count == 0 && index->is_current && index->unfetched.before == 0;
}

/* Whether there is anything to search, after asking the shelf if that is needed to tell. */
bool call_index_has_any(struct call_index *index, struct shelf *shelf);

/* Takes a segment and a table's number in it. True ends the search. It may set `is_gone`, and may raise. */
typedef bool candidate_function(void *context, struct listed_segment *segment, size_t number);

bool call_index_search(struct call_index *index, struct shelf *shelf, uint32_t hash,
                       candidate_function *try_it, void *context);

#endif
