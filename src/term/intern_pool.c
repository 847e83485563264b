#include "term/intern_pool.h"

#include "term/bits.h"
#include "term/error.h"

#define CELLS_MAX ((size_t)1 << 32)
#define CAPACITY_MIN ((size_t)256)
#define CAPACITY_MAX ((size_t)1 << (64 - INTERN_HASH_SHIFT))

static term slot_term(const struct intern_pool *pool, uint64_t slot)
{
    return tag_pointer(intern_slot_cells(pool, slot),
                       (slot & 3) == INTERN_BOX_KIND ? TAG_BOX : (enum tag)(slot & 3));
}

bool intern_pool_reserve(struct intern_pool *pool, size_t memory_limit)
{
    size_t most = CELLS_MAX * sizeof(term);
    return region_reserve(&pool->region, memory_limit < most ? memory_limit : most);
}

static void place_slot(uint64_t *slots, size_t capacity, uint64_t slot)
{
    size_t index = (slot >> INTERN_HASH_SHIFT) & (capacity - 1);
    while (slots[index])
        index = (index + 1) & (capacity - 1);
    slots[index] = slot;
}

static void resize_slots(struct engine *engine, struct intern_pool *pool, size_t capacity)
{
    if (capacity > CAPACITY_MAX)
        raise_out_of_memory(engine);
    uint64_t *slots = memory_allocate_zeroed(engine, capacity * sizeof *slots);
    for (size_t i = 0; i < pool->capacity; i++)
        if (pool->slots[i])
            place_slot(slots, capacity, pool->slots[i]);
    memory_free(engine, pool->slots, pool->capacity * sizeof *slots);
    pool->slots = slots;
    pool->capacity = capacity;
}

/*
 * Each term is charged to the memory limit while it lives, and gaps in the region are not. So evicting a
 * table frees memory for any other use.
 */
static size_t allocate_cells(struct engine *engine, struct intern_pool *pool, size_t size)
{
    const size_t gap_fit_max = 16;
    if ((pool->top + size) * sizeof(term) > pool->region.reserved || pool->top + size > CELLS_MAX)
        raise_out_of_memory(engine);
    memory_charge(engine, size * sizeof(term));
    pool->bytes += size * sizeof(term);
    engine_note_reclaimable(engine, size * sizeof(term));
    /* A gap too short for a small term is left until the next sweep. */
    while (pool->gaps.count > 0 && size <= gap_fit_max && vector_top(&pool->gaps)->size < size)
        pool->gaps.count--;
    if (pool->gaps.count > 0 && vector_top(&pool->gaps)->size >= size) {
        struct intern_gap *gap = vector_top(&pool->gaps);
        gap->size -= size;
        gap->offset += size;
        return gap->offset - size;
    }
    pool->top += size;
    return pool->top - size;
}

void intern_pool_open(struct engine *engine, struct intern_pool *pool)
{
    resize_slots(engine, pool, CAPACITY_MIN);
}

term intern_pool_insert(struct engine *engine, struct intern_pool *pool, enum tag tag, const term *cells,
                        size_t size, uint64_t hash)
{
    if (unlikely(pool->count * 2 >= pool->capacity) &&
        memory_should_double(engine, pool->count, pool->capacity, sizeof *pool->slots))
        resize_slots(engine, pool, pool->capacity * 2);
    size_t offset = allocate_cells(engine, pool, 1 + size) + 1;
    term *copy = (term *)pool->region.base + offset;
    copy[-1] = hash;
    cells_copy(copy, cells, size);
    place_slot(pool->slots, pool->capacity, intern_slot(hash, offset, tag));
    pool->count++;
    return tag_pointer(copy, tag);
}

term intern_pool_add(struct engine *engine, struct intern_pool *pool, enum tag tag, const term *cells,
                     size_t size)
{
    uint64_t mixed = HASH_SEED;
    for (size_t i = 0; i < size; i++)
        mixed = hash_mix(mixed, tag != TAG_BOX && is_pointer(cells[i]) ? interned_hash(cells[i]) : cells[i]);
    return intern_pool_add_hashed(engine, pool, tag, cells, size, intern_hash_finish(mixed));
}

/* Closes the hole at `hole`, by moving up the slots whose probes passed it. */
static void remove_slot(struct intern_pool *pool, size_t hole)
{
    size_t mask = pool->capacity - 1;
    for (size_t index = (hole + 1) & mask; pool->slots[index]; index = (index + 1) & mask) {
        size_t home = (pool->slots[index] >> INTERN_HASH_SHIFT) & mask;
        if (((index - home) & mask) >= ((index - hole) & mask)) {
            pool->slots[hole] = pool->slots[index];
            hole = index;
        }
    }
    pool->slots[hole] = 0;
    pool->count--;
}

/* The cells that a term takes in the pool, including the one for its hash. */
static size_t term_size(term interned)
{
    return 1 + (is_pair(interned) ? 2 : 1 + header_size(*cells_of(interned)));
}

static void find_gaps(struct engine *engine, struct intern_pool *pool, const uint64_t *used)
{
    size_t old_end = align_up(pool->top * sizeof(term), GRANULE);
    while (pool->top > 0 && !bit_test(used, pool->top - 1))
        pool->top--;
    size_t end = align_up(pool->top * sizeof(term), GRANULE);
    pages_discard(pool->region.base + end, old_end - end);
    for (size_t offset = pool->top; offset > 0; offset--) {
        size_t gap_end = offset;
        while (offset > 0 && !bit_test(used, offset - 1))
            offset--;
        if (gap_end - offset >= 3)
            vector_push(engine, &pool->gaps, {offset, gap_end - offset});
        if (offset == 0)
            break;
    }
}

void intern_pool_sweep(struct engine *engine, struct intern_pool *pool, uint64_t *marks)
{
    size_t count_before = pool->count;
    for (size_t i = 0; i < pool->capacity; i++) {
        while (pool->slots[i] &&
               !bit_test(marks, intern_pool_offset(pool, slot_term(pool, pool->slots[i])))) {
            size_t bytes = term_size(slot_term(pool, pool->slots[i])) * sizeof(term);
            memory_refund(engine, bytes);
            pool->bytes -= bytes;
            remove_slot(pool, i);
        }
    }
    if (pool->count == count_before)
        return;
    for (size_t i = 0; i < pool->capacity; i++) {
        term live = slot_term(pool, pool->slots[i]);
        for (size_t cell = pool->slots[i] ? term_size(live) : 0; cell-- > 0;)
            bit_set(marks, intern_pool_offset(pool, live) - 1 + cell);
    }
    vector_free(engine, &pool->gaps);
    find_gaps(engine, pool, marks);
    size_t capacity = pool->capacity;
    while (capacity > CAPACITY_MIN && pool->count * 8 < capacity)
        capacity /= 2;
    if (capacity < pool->capacity)
        resize_slots(engine, pool, capacity);
}
