/*
 * Which segments of one fingerprint may hold a call. A segment's index is just its calls' hashes in order,
 * so it costs nothing to make or to load. The hashes are scanned in order until the scans have cost as much
 * as building a hash table, and only then is one built.
 *
 * A query's first lookup fetches the newest few indexes, which are often all. If there are more, a lookup
 * that does not find its call here asks the shelf for that call. Usually that settles it, so a query with few
 * misses pays nothing for the size of the store. If the shelf cannot search the large segments, all their
 * indexes are fetched. A query that keeps missing also fetches some more with each miss, until all are here
 * and a miss asks the shelf nothing.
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
    uint32_t version; /* the number of that fingerprint, once it has been needed */
    VECTOR(struct listed_segment) segments;
    VECTOR(uint32_t) hashes;

    struct segment_range large, small; /* not yet fetched; `before` is 0 if there is none */
    uint64_t newest;
    bool is_current; /* clear it, and the next miss asks for what has been committed since */
    size_t misses;   /* that the shelf has settled by itself */

    uint64_t *slots; /* a hash in the upper half, and in the lower its place in `hashes` plus 1 */
    size_t capacity, slotted, scanned;
};

void call_index_clear(struct call_index *index);

static inline bool call_index_is_empty(const struct call_index *index)
{
    return index->hashes.count == 0 && index->large.before == 0 && index->small.before == 0;
}

/* Fetches the newest indexes, unless it is current. */
void call_index_refresh(struct call_index *index, struct shelf *shelf);

/* Takes a segment and a table's number in it. True ends the search. It may set `is_gone`, and may raise. */
typedef bool candidate_function(void *context, struct listed_segment *segment, size_t number);

bool call_index_search(struct call_index *index, struct shelf *shelf, uint32_t hash,
                       candidate_function *try_it, void *context);

#endif
