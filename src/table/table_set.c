/* The index of a predicate's tables by their calls. */
#include "table/table.h"
#include "term/error.h"

static size_t home_of(const struct table_set *set, uint64_t slot)
{
    return (slot >> 32) & (set->capacity - 1);
}

static size_t next_slot(const struct table_set *set, size_t index)
{
    return (index + TABLE_PROBE_STEP) & (set->capacity - 1);
}

/* The number of steps from one slot to another. */
static size_t distance(const struct table_set *set, size_t from, size_t to)
{
    const uint32_t inverse_of_step = 0x38e38e39;
    _Static_assert((uint32_t)(0x38e38e39U * TABLE_PROBE_STEP) == 1, "the inverse is that of the step");
    return (to - from) * inverse_of_step & (set->capacity - 1);
}

/* Slots with the same hash are kept in the order of their tables in `tables`. */
static inline void place_slot(struct table_set *set, uint64_t slot)
{
    size_t index = home_of(set, slot);
    for (uint64_t other; (other = set->slots[index]) != 0; index = next_slot(set, index)) {
        if (unlikely(other >> 32 == slot >> 32) && other > slot) {
            set->slots[index] = slot;
            slot = other;
        }
    }
    set->slots[index] = slot;
}

void table_set_grow(struct engine *engine, struct table_set *set)
{
    vector_reserve(engine, &set->tables, 1);
    if (set->tables.count * 2 < set->capacity ||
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
    struct table_probe probe = arity == 1   ? table_probe_open(set, table->key, 1)
                               : arity == 2 ? table_probe_open(set, table->key, 2)
                               : arity == 3 ? table_probe_open(set, table->key, 3)
                                            : table_probe_open(set, table->key, arity);
    place_slot(set, (uint64_t)probe.hash << 32 | set->tables.count);
}

static size_t slot_of(const struct table_set *set, const struct table *table, size_t arity)
{
    size_t index = table_probe_open(set, table->key, arity).slot;
    while (set->tables.items[(uint32_t)set->slots[index] - 1] != table)
        index = next_slot(set, index);
    return index;
}

void table_set_remove(struct table_set *set, const struct table *table, size_t arity)
{
    size_t hole = slot_of(set, table, arity);
    uint32_t place = (uint32_t)set->slots[hole];
    struct table *last = *vector_top(&set->tables);
    uint64_t *moved = &set->slots[slot_of(set, last, arity)];
    *moved = (*moved >> 32) << 32 | place;
    set->tables.items[place - 1] = last;
    set->tables.count--;
    for (size_t index = next_slot(set, hole); set->slots[index] != 0; index = next_slot(set, index)) {
        if (distance(set, home_of(set, set->slots[index]), index) >= distance(set, hole, index)) {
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
