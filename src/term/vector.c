#include "term/vector.h"

/* Large vectors grow by less, so that the last growth before the limit wastes little. */
static size_t next_capacity(size_t capacity, size_t needed, size_t least)
{
    size_t grown = capacity == 0                  ? least
                   : capacity < ((size_t)1 << 20) ? capacity * 2
                                                  : capacity + capacity / 2;
    return grown > needed ? grown : needed;
}

void *vector_grow(struct engine *engine, void *items, size_t *capacity, size_t needed, size_t item_size)
{
    size_t grown = next_capacity(*capacity, needed, 2);
    items = memory_resize(engine, items, *capacity * item_size, grown * item_size);
    *capacity = grown;
    return items;
}

void *scratch_vector_grow(struct engine *engine, void *items, size_t *capacity, size_t needed,
                          size_t item_size)
{
    size_t grown = next_capacity(*capacity, needed, 16);
    items = scratch_resize(engine, items, grown * item_size);
    *capacity = grown;
    return items;
}
