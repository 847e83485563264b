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
#define INTERN_BOX_KIND 3

/* Tags a hash as a small integer, so that it can be stored among terms. */
static inline uint64_t intern_hash_finish(uint64_t mixed)
{
    return (mixed & ~(uint64_t)7) | TAG_SMALL;
}

static inline uint64_t interned_hash(term interned)
{
    return cells_of(interned)[-1];
}

static inline size_t intern_pool_home(const struct intern_pool *pool, uint64_t hash)
{
    return (hash >> INTERN_HASH_SHIFT) & (pool->capacity - 1);
}

static inline uint64_t intern_slot(uint64_t hash, size_t offset, enum tag tag)
{
    return hash >> INTERN_HASH_SHIFT << INTERN_HASH_SHIFT | offset << 2 |
           (tag == TAG_BOX ? INTERN_BOX_KIND : tag);
}

static inline term *intern_slot_cells(const struct intern_pool *pool, uint64_t slot)
{
    return (term *)pool->region.base + (uint32_t)(slot >> 2);
}

bool intern_pool_reserve(struct intern_pool *pool, size_t memory_limit);
void intern_pool_open(struct engine *engine, struct intern_pool *pool);
/* The pair, structure or box with these cells. */
term intern_pool_add(struct engine *engine, struct intern_pool *pool, enum tag tag, const term *cells,
                     size_t size);
/* Like intern_pool_add, for a term that the caller knows is not in the pool. */
term intern_pool_insert(struct engine *engine, struct intern_pool *pool, enum tag tag, const term *cells,
                        size_t size, uint64_t hash);

specialised term intern_pool_add_hashed(struct engine *engine, struct intern_pool *pool, enum tag tag,
                                        const term *cells, size_t size, uint64_t hash)
{
    const uint64_t offset_bits = (uint64_t)UINT32_MAX << 2;
    uint64_t signature = intern_slot(hash, 0, tag);
    for (size_t index = intern_pool_home(pool, hash); pool->slots[index] != 0;
         index = (index + 1) & (pool->capacity - 1)) {
        uint64_t slot = pool->slots[index];
        if ((slot & ~offset_bits) == signature && cells_equal(intern_slot_cells(pool, slot), cells, size))
            return tag_pointer(intern_slot_cells(pool, slot), tag);
    }
    return intern_pool_insert(engine, pool, tag, cells, size, hash);
}

/* Frees the terms whose first cell has no mark. `marks` has a bit for each cell, and is overwritten. */
void intern_pool_sweep(struct engine *engine, struct intern_pool *pool, uint64_t *marks);

#endif
