/* The index of a predicate's tables by their calls. */
#include "table/table.h"
#include "term/error.h"

static size_t home_of(const struct table_set *set, uint64_t slot)
{
    return (slot >> 32) & (set->capacity - 1);
}

static void place_slot(struct table_set *set, uint64_t slot)
{
    size_t index = home_of(set, slot);
    while (set->slots[index] != 0)
        index = (index + 1) & (set->capacity - 1);
    set->slots[index] = slot;
}

void table_set_reserve(struct engine *engine, struct table_set *set)
{
    vector_reserve(engine, &set->tables, 1);
    if (likely(set->tables.count * 2 < set->capacity) ||
        !memory_should_double(engine, set->tables.count, set->capacity, sizeof *set->slots))
        return;
    if (set->capacity > UINT32_MAX)
        raise_out_of_memory(engine);
    struct table_set old = *set;
    size_t capacity = old.capacity ? old.capacity * 2 : 4;
    set->slots = memory_allocate_zeroed(engine, capacity * sizeof *set->slots);
    set->capacity = capacity;
    for (size_t i = 0; i < old.capacity; i++)
        if (old.slots[i] != 0)
            place_slot(set, old.slots[i]);
    memory_free(engine, old.slots, old.capacity * sizeof *old.slots);
}

void table_set_add(struct table_set *set, struct table *table, size_t arity)
{
    set->tables.items[set->tables.count++] = table;
    place_slot(set, (uint64_t)table_probe_open(set, table->key, arity).hash << 32 | set->tables.count);
}

static size_t slot_of(const struct table_set *set, const struct table *table, size_t arity)
{
    size_t index = table_probe_open(set, table->key, arity).slot;
    while (set->tables.items[(uint32_t)set->slots[index] - 1] != table)
        index = (index + 1) & (set->capacity - 1);
    return index;
}

void table_set_remove(struct table_set *set, const struct table *table, size_t arity)
{
    size_t mask = set->capacity - 1;
    size_t hole = slot_of(set, table, arity);
    uint32_t place = (uint32_t)set->slots[hole];
    struct table *last = *vector_top(&set->tables);
    uint64_t *moved = &set->slots[slot_of(set, last, arity)];
    *moved = (*moved >> 32) << 32 | place;
    set->tables.items[place - 1] = last;
    set->tables.count--;
    for (size_t index = (hole + 1) & mask; set->slots[index] != 0; index = (index + 1) & mask) {
        if (((index - home_of(set, set->slots[index])) & mask) >= ((index - hole) & mask)) {
            set->slots[hole] = set->slots[index];
            hole = index;
        }
    }
    set->slots[hole] = 0;
}

void table_set_free(struct engine *engine, struct table_set *set)
{
    vector_free(engine, &set->tables);
    memory_free(engine, set->slots, set->capacity * sizeof *set->slots);
    *set = (struct table_set){0};
}
