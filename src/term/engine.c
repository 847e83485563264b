#include "term/engine.h"

#include "term/error.h"
#include "term/heap.h"
#include "term/number.h"

/* Spare address space: the machine adds to the heap and trail between calls without checking for room. */
#define UNCHECKED_SLACK ((size_t)256 << 20)

static enum status populate(struct engine *engine, void *unused)
{
    (void)unused;
    atoms_open(engine);
    intern_pool_open(engine, &engine->ground);
    intern_pool_open(engine, &engine->patterns);
    term *roots = heap_allocate(engine, ROOT_COUNT);
    for (size_t i = 0; i < ROOT_COUNT; i++)
        roots[i] = ATOM_NIL;
    heap_freeze(engine);
    return STATUS_SUCCESS;
}

bool engine_open(struct engine *engine, size_t memory_limit)
{
    memory_open(&engine->memory, memory_limit);
    /* Binding every cell of a full heap takes twice its size in trail. */
    if (!region_reserve(&engine->heap, memory_limit + UNCHECKED_SLACK) ||
        !region_reserve(&engine->trail, 2 * memory_limit + UNCHECKED_SLACK) ||
        !intern_pool_reserve(&engine->ground, memory_limit) ||
        !intern_pool_reserve(&engine->patterns, memory_limit))
        return false;
    engine->heap_base = engine->heap_top = engine->heap_limit = (term *)engine->heap.base;
    engine->trail_base = engine->trail_top = engine->trail_limit = (struct trail_entry *)engine->trail.base;
    engine->wakes = ATOM_NIL;
    engine->flags =
        (struct flags){.double_quotes = ATOM_STRING, .back_quotes = ATOM_CODES, .unknown = ATOM_ERROR};
    numbers_open();
    return engine_protect(engine, populate, NULL) == STATUS_SUCCESS;
}

void engine_close(struct engine *engine)
{
    region_close(&engine->heap);
    region_close(&engine->trail);
    region_close(&engine->ground.region);
    region_close(&engine->patterns.region);
    memory_close(&engine->memory);
}
