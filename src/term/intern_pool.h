/*
 * A set of terms in which each is held once, so that equal terms are equal cells. The terms lie in one
 * region, in the layout of the heap, and never move. Their arguments are atoms, small integers and other
 * interned terms.
 */
#ifndef SLGD_TERM_INTERN_POOL_H
#define SLGD_TERM_INTERN_POOL_H

#include "term/vector.h"

struct intern_pool {
    struct region region;
    size_t top; /* in cells */
    /* Open addressing. A slot is | hash: 30 | cell offset: 32 | kind: 2 |, or 0. */
    uint64_t *slots;
    size_t count, capacity;
    size_t bytes;
    VECTOR(struct intern_gap) gaps; /* free runs below the top; the last one is used first */
};

struct intern_gap {
    size_t offset, size;
};

static inline bool is_interned(const struct intern_pool *pool, term pointer)
{
    return pointer - (term)pool->region.base < pool->region.reserved;
}

static inline size_t intern_pool_offset(const struct intern_pool *pool, term pointer)
{
    return (size_t)(cells_of(pointer) - (term *)pool->region.base);
}

bool intern_pool_open(struct intern_pool *pool, size_t memory_limit);
/* The pair, structure or box with these cells. They are read before anything is allocated on the heap. */
term intern_pool_add(struct engine *engine, struct intern_pool *pool, enum tag tag, const term *cells,
                     size_t size);
/* Frees the terms whose first cell has no mark. `marks` has a bit for each cell, and is overwritten. */
void intern_pool_sweep(struct engine *engine, struct intern_pool *pool, uint64_t *marks);

#endif
