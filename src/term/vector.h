/*
 * Growable arrays. A zeroed one is empty. Use the vector_ macros on one that lasts and the scratch_ macros
 * on one that lives for a single C call (see memory.h); never both. Growing moves the items.
 */
#ifndef SLGD_TERM_VECTOR_H
#define SLGD_TERM_VECTOR_H

#include "term/memory.h"

#define VECTOR(type)            \
    struct {                    \
        type *items;            \
        size_t count, capacity; \
    }

typedef VECTOR(term) term_vector;

void *vector_grow(struct engine *engine, void *items, size_t *capacity, size_t needed, size_t item_size);
void *scratch_vector_grow(struct engine *engine, void *items, size_t *capacity, size_t needed,
                          size_t item_size);

#define vector_reserve_with(grow, engine, vector, extra)                                       \
    (unlikely((vector)->capacity - (vector)->count < (size_t)(extra))                          \
         ? (void)((vector)->items = grow(engine, (vector)->items, &(vector)->capacity,         \
                                         (vector)->count + (extra), sizeof(*(vector)->items))) \
         : (void)0)

#define vector_push_with(grow, engine, vector, ...)             \
    do {                                                        \
        __typeof__(*(vector)->items) pushed_item = __VA_ARGS__; \
        vector_reserve_with(grow, engine, vector, 1);           \
        (vector)->items[(vector)->count++] = pushed_item;       \
    } while (0)

#define vector_reserve(engine, vector, extra) vector_reserve_with(vector_grow, engine, vector, extra)
#define vector_push(engine, vector, ...) vector_push_with(vector_grow, engine, vector, __VA_ARGS__)
#define scratch_reserve(engine, vector, extra) vector_reserve_with(scratch_vector_grow, engine, vector, extra)
#define scratch_push(engine, vector, ...) vector_push_with(scratch_vector_grow, engine, vector, __VA_ARGS__)

#define vector_pop(vector) ((vector)->items[--(vector)->count])
#define vector_top(vector) (&(vector)->items[(vector)->count - 1])

/* Walks a pointer over the items. The vector must not grow meanwhile. */
#define vector_each(item, vector)                              \
    for (__typeof__(&*(vector)->items) item = (vector)->items; \
         (item) && (item) < (vector)->items + (vector)->count; (item)++)

#define vector_free(engine, vector)                                                          \
    do {                                                                                     \
        memory_free(engine, (vector)->items, (vector)->capacity * sizeof(*(vector)->items)); \
        (vector)->items = NULL;                                                              \
        (vector)->count = (vector)->capacity = 0;                                            \
    } while (0)

#endif
