/*
 * A set of terms in which each is held once, so that equal terms are equal cells. The terms lie in one
 * region, in the layout of the heap, and never move. Their arguments are atoms, small integers and other
 * interned terms. The cell before each holds its hash, which is made from those of its arguments, and so can
 * be known before any of them is looked up.
 */
#ifndef SLGD_TERM_INTERN_POOL_H
#define SLGD_TERM_INTERN_POOL_H

#include "term/hash.h"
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

#define INTERN_HASH_SHIFT 34

/* A hash is a small integer, so that it can lie among terms. */
static inline uint64_t intern_hash_finish(uint64_t mixed)
{
    return (hash_mix(mixed, 0) & ~(uint64_t)7) | TAG_SMALL;
}

static inline uint64_t interned_hash(term interned)
{
    return cells_of(interned)[-1];
}

static inline size_t intern_pool_home(const struct intern_pool *pool, uint64_t hash)
{
    return (hash >> INTERN_HASH_SHIFT) & (pool->capacity - 1);
}

static inline void intern_pool_prefetch(const struct intern_pool *pool, uint64_t hash)
{
    if (pool->slots)
        __builtin_prefetch(&pool->slots[intern_pool_home(pool, hash)]);
}

bool intern_pool_open(struct intern_pool *pool, size_t memory_limit);
/* The pair, structure or box with these cells. */
term intern_pool_add(struct engine *engine, struct intern_pool *pool, enum tag tag, const term *cells,
                     size_t size);
term intern_pool_add_hashed(struct engine *engine, struct intern_pool *pool, enum tag tag, const term *cells,
                            size_t size, uint64_t hash);
/* Starts to fetch the term that has this hash, if there is one. */
void intern_pool_prefetch_term(const struct intern_pool *pool, uint64_t hash);
/* Frees the terms whose first cell has no mark. `marks` has a bit for each cell, and is overwritten. */
void intern_pool_sweep(struct engine *engine, struct intern_pool *pool, uint64_t *marks);

#endif
