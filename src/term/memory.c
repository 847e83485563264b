#include "term/memory.h"

#include <stdlib.h>
#include <string.h>

#include "term/engine.h"
#include "term/error.h"

#define MAPPED_BLOCK_MIN MEGABYTE
#define CHUNK_MIN GRANULE
#define CHUNK_MAX (8 * MEGABYTE)
/* Small pages at both ends of a region keep an idle session small, whichever way the region grows. */
#define REGION_MARGIN (256 * KILOBYTE)

/* Size classes are a word apart up to FINE_SIZE_MAX. Above it there are four for each power of two. */
#define FINE_SIZE_BITS 8
#define FINE_SIZE_MAX ((size_t)1 << FINE_SIZE_BITS)

/* A sanitizer sees only what malloc hands out, so under one nothing is pooled. */
#ifdef SLGD_SANITIZE
#define POOLED_MAX 0
#else
#define POOLED_MAX MAPPED_BLOCK_MIN
#endif

static void ring_insert_after(struct memory_block *previous, struct memory_block *block)
{
    block->previous = previous;
    block->next = previous->next;
    block->next->previous = block;
    previous->next = block;
}

/* The header of a mapped block lies in the margin before it. */
static struct memory_block *system_allocate(size_t size)
{
    if (size < MAPPED_BLOCK_MIN)
        return malloc(sizeof(struct memory_block) + size);
    struct memory_block *start = pages_map(size, GRANULE);
    return start ? start - 1 : NULL;
}

static void system_free(struct memory_block *block)
{
    if (block->size < MAPPED_BLOCK_MIN)
        free(block);
    else
        pages_unmap(block + 1, block->size, GRANULE);
}

static struct memory_block *system_resize(struct memory_block *block, size_t size)
{
    if (block->size < MAPPED_BLOCK_MIN && size < MAPPED_BLOCK_MIN)
        return realloc(block, sizeof *block + size);
    bool stays_mapped = block->size >= MAPPED_BLOCK_MIN && size >= MAPPED_BLOCK_MIN;
    if (stays_mapped && align_up(block->size, HUGE_PAGE) == align_up(size, HUGE_PAGE))
        return block;
    struct memory_block *copy = system_allocate(size);
    if (!copy)
        return NULL;
    *copy = *block;
    if (!stays_mapped || !pages_move(block + 1, block->size, copy + 1, size, GRANULE)) {
        memcpy(copy + 1, block + 1, size < block->size ? size : block->size);
        system_free(block);
    }
    return copy;
}

static void *block_allocate(struct engine *engine, struct memory_block *ring, size_t size, size_t charge)
{
    memory_charge(engine, charge);
    struct memory_block *block = system_allocate(size);
    if (!block) {
        memory_refund(engine, charge);
        raise_out_of_memory(engine);
    }
    block->size = size;
    block->serial = engine->memory.next_serial++;
    ring_insert_after(ring->previous, block);
    return block + 1;
}

static void block_free(struct engine *engine, void *pointer)
{
    struct memory_block *block = (struct memory_block *)pointer - 1;
    memory_refund(engine, block->size);
    block->previous->next = block->next;
    block->next->previous = block->previous;
    system_free(block);
}

static void *block_resize(struct engine *engine, void *pointer, size_t size)
{
    struct memory_block *block = (struct memory_block *)pointer - 1;
    size_t old_size = block->size;
    size_t growth = size > old_size ? size - old_size : 0;
    if (growth > 0)
        memory_charge(engine, growth);
    block = system_resize(block, size);
    if (!block) {
        memory_refund(engine, growth);
        raise_out_of_memory(engine);
    }
    memory_refund(engine, old_size + growth - size);
    block->size = size;
    block->previous->next = block;
    block->next->previous = block;
    return block + 1;
}

void memory_open(struct memory *memory, size_t limit)
{
    *memory = (struct memory){.limit = limit, .pressure_mark = limit, .chunk_size = CHUNK_MIN};
    memory->lasting.previous = memory->lasting.next = &memory->lasting;
    memory->scratch.previous = memory->scratch.next = &memory->scratch;
}

static void ring_free(struct memory_block *ring)
{
    for (struct memory_block *block = ring->next, *next; block != ring; block = next) {
        next = block->next;
        system_free(block);
    }
}

void memory_close(struct memory *memory)
{
    ring_free(&memory->lasting);
    ring_free(&memory->scratch);
}

void memory_require(struct engine *engine, size_t size)
{
    const struct memory *memory = &engine->memory;
    if (!memory->unlimited && (memory->used > memory->limit || size > memory->limit - memory->used))
        raise_out_of_memory(engine);
}

void memory_charge(struct engine *engine, size_t size)
{
    struct memory *memory = &engine->memory;
    if (unlikely(memory->allocations_to_fail) && !memory->unlimited && --memory->allocations_to_fail == 0)
        raise_out_of_memory(engine);
    /* Poll here, since any code that builds something large allocates, and is ready for a raise. */
    if (unlikely(size >= MEGABYTE) && !memory->unlimited)
        poll_interrupt(engine);
    memory_require(engine, size);
    memory->used += size;
    if (unlikely(memory->used > memory->pressure_mark))
        engine_request_event(engine);
}

bool memory_should_double(struct engine *engine, size_t count, size_t capacity, size_t slot_size)
{
    struct memory *memory = &engine->memory;
    if (count * 4 >= capacity * 3 || memory->used + 2 * capacity * slot_size <= memory->limit)
        return true;
    if (count * 2 == capacity) {
        memory->pressure_mark = 0;
        engine_request_event(engine);
    }
    return false;
}

void memory_refund(struct engine *engine, size_t size)
{
    engine->memory.used -= size;
}

static bool is_pooled(size_t size)
{
    return size <= POOLED_MAX && POOLED_MAX > 0;
}

struct size_class {
    size_t number, size;
};

static inline struct size_class size_class(size_t size)
{
    if (likely(size <= FINE_SIZE_MAX)) {
        size_t words = size == 0 ? 1 : (size + sizeof(term) - 1) / sizeof(term);
        return (struct size_class){words, words * sizeof(term)};
    }
    size_t bits = 63 - (size_t)__builtin_clzll(size - 1);
    size_t quarters = ((size - 1) >> (bits - 2)) + 1;
    return (struct size_class){FINE_SIZE_MAX / sizeof(term) + (bits - FINE_SIZE_BITS) * 4 + quarters - 4,
                               quarters << (bits - 2)};
}

/* Chunks are not charged: what is cut from them is. Two small ones come before the huge pages. */
static void chunk_add(struct engine *engine, size_t needed)
{
    struct memory *memory = &engine->memory;
    if (memory->chunk_size > 2 * CHUNK_MIN || memory->chunk_size < needed)
        memory->chunk_size = align_up(memory->chunk_size, HUGE_PAGE);
    memory->chunk_next = block_allocate(engine, &memory->lasting, memory->chunk_size, 0);
    memory->chunk_end = memory->chunk_next + memory->chunk_size;
    if (memory->chunk_size < CHUNK_MAX)
        memory->chunk_size *= 2;
}

void memory_start_small(struct engine *engine)
{
    engine->memory.chunk_next = engine->memory.chunk_end = NULL;
    engine->memory.chunk_size = CHUNK_MIN;
}

/* Reuses a freed block of this class, or else cuts one from the chunk, which must then have room. */
static inline void *take_pooled(struct memory *memory, struct size_class class)
{
    void **recycled = memory->free_lists[class.number];
    if (recycled) {
        memory->free_lists[class.number] = *recycled;
        return recycled;
    }
    memory->chunk_next += class.size;
    return memory->chunk_next - class.size;
}

__attribute__((noinline)) static void *allocate_anyhow(struct engine *engine, size_t size)
{
    struct memory *memory = &engine->memory;
    if (!is_pooled(size))
        return block_allocate(engine, &memory->lasting, size, size);
    struct size_class class = size_class(size);
    void **recycled = memory->free_lists[class.number];
    if (!recycled && (size_t)(memory->chunk_end - memory->chunk_next) < class.size)
        chunk_add(engine, class.size);
    memory_charge(engine, class.size);
    return take_pooled(memory, class);
}

/* A fast path for small blocks far from any limit, as most tables, consumers and clauses are. */
void *memory_allocate(struct engine *engine, size_t size)
{
    struct memory *memory = &engine->memory;
    if (size > FINE_SIZE_MAX || !is_pooled(size))
        return allocate_anyhow(engine, size);
    struct size_class class = size_class(size);
    size_t used = memory->used + class.size;
    void **recycled = memory->free_lists[class.number];
    if (unlikely(used > memory->pressure_mark || used > memory->limit || memory->allocations_to_fail ||
                 (!recycled && (size_t)(memory->chunk_end - memory->chunk_next) < class.size)))
        return allocate_anyhow(engine, size);
    memory->used = used;
    return take_pooled(memory, class);
}

static void *zeroed(void *pointer, size_t size)
{
    return size <= MAPPED_BLOCK_MIN ? memset(pointer, 0, size) : pointer;
}

void *memory_allocate_zeroed(struct engine *engine, size_t size)
{
    return zeroed(memory_allocate(engine, size), size);
}

void *memory_resize(struct engine *engine, void *pointer, size_t old_size, size_t size)
{
    if (pointer && !is_pooled(old_size) && !is_pooled(size))
        return block_resize(engine, pointer, size);
    void *copy = memory_allocate(engine, size);
    if (pointer)
        memcpy(copy, pointer, size < old_size ? size : old_size);
    memory_free(engine, pointer, old_size);
    return copy;
}

void memory_trim(void *pointer, size_t size)
{
    if (size > MAPPED_BLOCK_MIN)
        pages_discard((char *)pointer + align_up(size, GRANULE),
                      align_up(size, HUGE_PAGE) - align_up(size, GRANULE));
}

void memory_free(struct engine *engine, void *pointer, size_t size)
{
    if (!pointer)
        return;
    if (!is_pooled(size)) {
        block_free(engine, pointer);
        return;
    }
    struct size_class class = size_class(size);
    memory_refund(engine, class.size);
    *(void **)pointer = engine->memory.free_lists[class.number];
    engine->memory.free_lists[class.number] = pointer;
}

void *scratch_allocate(struct engine *engine, size_t size)
{
    return block_allocate(engine, &engine->memory.scratch, size, size);
}

void *scratch_allocate_zeroed(struct engine *engine, size_t size)
{
    return zeroed(scratch_allocate(engine, size), size);
}

void *scratch_resize(struct engine *engine, void *pointer, size_t size)
{
    return pointer ? block_resize(engine, pointer, size) : scratch_allocate(engine, size);
}

void *scratch_resize_regardless(struct engine *engine, void *pointer, size_t size)
{
    struct protection *protection = engine->protection;
    bool was_unlimited = engine->memory.unlimited;
    engine->protection = NULL;
    engine->memory.unlimited = true;
    pointer = scratch_resize(engine, pointer, size);
    engine->memory.unlimited = was_unlimited;
    engine->protection = protection;
    return pointer;
}

void scratch_free(struct engine *engine, void *pointer)
{
    if (pointer)
        block_free(engine, pointer);
}

void scratch_release(struct engine *engine, uint64_t serial)
{
    struct memory_block *ring = &engine->memory.scratch;
    for (struct memory_block *block = ring->previous, *older; block != ring; block = older) {
        if (block->serial < serial)
            break;
        older = block->previous;
        block_free(engine, block + 1);
    }
}

bool region_reserve(struct region *region, size_t size)
{
    size = align_up(size, HUGE_PAGE) + 4 * HUGE_PAGE;
    char *start = pages_map(size, REGION_MARGIN);
    if (start)
        *region = (struct region){.base = start - REGION_MARGIN, .reserved = size + 2 * REGION_MARGIN};
    return start != NULL;
}

void region_close(struct region *region)
{
    if (region->base)
        pages_unmap(region->base + REGION_MARGIN, region->reserved - 2 * REGION_MARGIN, REGION_MARGIN);
}

void region_grow(struct engine *engine, struct region *region, size_t size)
{
    if (size <= region->charged)
        return;
    if (size > region->reserved - 2 * HUGE_PAGE)
        raise_out_of_memory(engine);
    size = align_up(size + (size < 8 * MEGABYTE ? size / 8 : MEGABYTE), GRANULE);
    memory_charge(engine, size - region->charged);
    region->charged = size;
}

void region_shrink(struct engine *engine, struct region *region, size_t size)
{
    size = align_up(size, GRANULE);
    if (size >= region->charged)
        return;
    /* Discard only whole huge pages: discarding part of one would split it into small pages for good. */
    size_t start = REGION_MARGIN + align_up(size > REGION_MARGIN ? size - REGION_MARGIN : 0, HUGE_PAGE);
    if (start < region->charged)
        pages_discard(region->base + start, align_up(region->charged - start, HUGE_PAGE));
    memory_refund(engine, region->charged - size);
    region->charged = size;
}
