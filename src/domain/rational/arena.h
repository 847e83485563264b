/*
 * Working memory for one built-in, cut from the top of the heap. No term leads to it, so the next
 * backtrack or collection frees it, and the many small arrays of a solver cost a pointer bump each.
 */
#ifndef SLGD_DOMAIN_RATIONAL_ARENA_H
#define SLGD_DOMAIN_RATIONAL_ARENA_H

#include "term/heap.h"

static inline void *arena_allocate(struct engine *engine, size_t size)
{
    return heap_allocate(engine, (size + sizeof(term) - 1) / sizeof(term));
}

static inline void *arena_grow(struct engine *engine, void *items, size_t *capacity, size_t needed,
                               size_t item_size)
{
    size_t larger = needed < 8 ? 8 : 2 * needed;
    void *moved = arena_allocate(engine, larger * item_size);
    if (items)
        memcpy(moved, items, *capacity * item_size);
    *capacity = larger;
    return moved;
}

/* For the vectors of term/vector.h. */
#define arena_push(engine, vector, ...) vector_push_with(arena_grow, engine, vector, __VA_ARGS__)

#endif
