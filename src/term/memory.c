#include "term/memory.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "term/engine.h"
#include "term/error.h"

#define KILOBYTE ((size_t)1024)
#define MEGABYTE (KILOBYTE * KILOBYTE)
#define GRANULE (64 * KILOBYTE) /* a multiple of every page size */
#define HUGE_PAGE (2 * MEGABYTE)
#define MAPPED_BLOCK_MIN MEGABYTE
#define CHUNK_MAX (8 * MEGABYTE)

/* A sanitizer sees only what malloc hands out, so under one nothing is pooled. */
#ifdef SLGD_SANITIZE
#define POOLED_MAX 0
#else
#define POOLED_MAX ((MEMORY_SIZE_CLASSES - 1) * sizeof(term))
#endif

static size_t round_up(size_t size, size_t unit)
{
    return (size + unit - 1) / unit * unit;
}

static void ring_insert_after(struct memory_block *previous, struct memory_block *block)
{
    block->previous = previous;
    block->next = previous->next;
    block->next->previous = block;
    previous->next = block;
}

static size_t mapped_size(size_t size)
{
    return round_up(sizeof(struct memory_block) + size, GRANULE);
}

/* Large blocks ask for huge pages: page faults would otherwise be much of the cost of a large table. */
static struct memory_block *system_allocate(size_t size)
{
    if (size < MAPPED_BLOCK_MIN)
        return malloc(sizeof(struct memory_block) + size);
    void *block = mmap(NULL, mapped_size(size), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (block == MAP_FAILED)
        return NULL;
    madvise(block, mapped_size(size), MADV_HUGEPAGE);
    return block;
}

static void system_free(struct memory_block *block)
{
    if (block->size < MAPPED_BLOCK_MIN)
        free(block);
    else
        munmap(block, mapped_size(block->size));
}

static struct memory_block *system_resize(struct memory_block *block, size_t size)
{
    if (block->size < MAPPED_BLOCK_MIN && size < MAPPED_BLOCK_MIN)
        return realloc(block, sizeof *block + size);
    if (block->size >= MAPPED_BLOCK_MIN && size >= MAPPED_BLOCK_MIN) {
        void *moved = mremap(block, mapped_size(block->size), mapped_size(size), MREMAP_MAYMOVE);
        return moved == MAP_FAILED ? NULL : moved;
    }
    struct memory_block *copy = system_allocate(size);
    if (copy) {
        memcpy(copy, block, sizeof *block + (size < block->size ? size : block->size));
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
    *memory = (struct memory){.limit = limit, .pressure_mark = limit, .chunk_size = GRANULE};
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
    memory_require(engine, size);
    memory->used += size;
    if (unlikely(memory->used > memory->pressure_mark))
        engine_request_event(engine);
}

void memory_refund(struct engine *engine, size_t size)
{
    engine->memory.used -= size;
}

static bool is_pooled(size_t size)
{
    return size <= POOLED_MAX && POOLED_MAX > 0;
}

static size_t size_class(size_t size)
{
    return size == 0 ? 1 : (size + sizeof(term) - 1) / sizeof(term);
}

/* Chunks are not charged: what is cut from them is. */
static void chunk_add(struct engine *engine)
{
    struct memory *memory = &engine->memory;
    size_t size = memory->chunk_size - sizeof(struct memory_block);
    memory->chunk_next = block_allocate(engine, &memory->lasting, size, 0);
    memory->chunk_end = memory->chunk_next + size;
    if (memory->chunk_size < CHUNK_MAX)
        memory->chunk_size *= 2;
}

void *memory_allocate(struct engine *engine, size_t size)
{
    struct memory *memory = &engine->memory;
    if (!is_pooled(size))
        return block_allocate(engine, &memory->lasting, size, size);
    size_t words = size_class(size);
    void **recycled = memory->free_lists[words];
    size = words * sizeof(term);
    if (!recycled && (size_t)(memory->chunk_end - memory->chunk_next) < size)
        chunk_add(engine);
    memory_charge(engine, size);
    if (recycled) {
        memory->free_lists[words] = *recycled;
        return recycled;
    }
    memory->chunk_next += size;
    return memory->chunk_next - size;
}

static void *zeroed(void *pointer, size_t size)
{
    return size < MAPPED_BLOCK_MIN ? memset(pointer, 0, size) : pointer;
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

void memory_free(struct engine *engine, void *pointer, size_t size)
{
    if (!pointer)
        return;
    if (!is_pooled(size)) {
        block_free(engine, pointer);
        return;
    }
    size_t words = size_class(size);
    memory_refund(engine, words * sizeof(term));
    *(void **)pointer = engine->memory.free_lists[words];
    engine->memory.free_lists[words] = pointer;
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
    size = round_up(size, HUGE_PAGE) + 4 * HUGE_PAGE;
    void *base = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (base == MAP_FAILED)
        return false;
    *region = (struct region){.base = base, .reserved = size};
    /* Small pages at both ends keep an idle session small, whichever way the region grows. */
    madvise(region->base + HUGE_PAGE, size - 2 * HUGE_PAGE, MADV_HUGEPAGE);
    return true;
}

void region_close(struct region *region)
{
    if (region->base)
        munmap(region->base, region->reserved);
}

void region_grow(struct engine *engine, struct region *region, size_t size)
{
    if (size <= region->charged)
        return;
    if (size > region->reserved - 2 * HUGE_PAGE)
        raise_out_of_memory(engine);
    size = round_up(size + (size < 8 * MEGABYTE ? size / 8 : MEGABYTE), GRANULE);
    memory_charge(engine, size - region->charged);
    region->charged = size;
}

void memory_discard(void *start, size_t size)
{
    madvise(start, size, MADV_DONTNEED);
}

void region_shrink(struct engine *engine, struct region *region, size_t size)
{
    size = round_up(size, GRANULE);
    if (size >= region->charged)
        return;
    memory_discard(region->base + size, region->charged - size);
    memory_refund(engine, region->charged - size);
    region->charged = size;
}
