/*
 * The hash by which a segment's index lists a call. It depends only on the terms, so it is the same in every
 * process. Each subterm is hashed once: the calls on all the tails of a list cost no more than the list.
 */
#ifndef SLGD_TABLE_STORED_CALL_HASH_H
#define SLGD_TABLE_STORED_CALL_HASH_H

#include "table/stored/format.h"
#include "table/stored/term_map.h"

/* A zeroed one is ready, once it has its engine. */
struct call_hasher {
    struct engine *engine;
    struct term_map known;
    byte_vector bytes;
};

uint32_t call_hash(struct call_hasher *hasher, const term *key, size_t size);
/* Call when terms may be reclaimed. It frees all that the hasher holds. */
void call_hasher_clear(struct call_hasher *hasher);

#endif
