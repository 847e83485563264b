/* What the machine does at a safe moment: stopping, making room, and running woken and cleanup goals. */
#include "syntax/operator.h"
#include "term/error.h"
#include "vm/internal.h"

/* The least that the heap grows between collections. It is small enough to stay in the cache. */
#define NURSERY_CELLS ((size_t)1 << 17)
#define TRAIL_ENTRIES_MIN ((size_t)1 << 16)
#define RECLAIM_BYTES_MIN ((size_t)4 << 20)
#define RECLAIM_SHARE 8

static size_t heap_size(const struct engine *engine)
{
    return (size_t)(engine->heap_top - engine->heap_base);
}

static size_t trail_size(const struct engine *engine)
{
    return (size_t)(engine->trail_top - engine->trail_base);
}

static size_t stack_bytes(const struct machine *machine)
{
    return (size_t)(stack_end(machine) - stack_top(machine));
}

static size_t larger(size_t left, size_t right)
{
    return left > right ? left : right;
}

static size_t free_bytes(const struct engine *engine)
{
    return engine->memory.limit -
           (engine->memory.used < engine->memory.limit ? engine->memory.used : engine->memory.limit);
}

/*
 * The next collection comes when the heap has grown by as much as this one had to scan, or sooner if memory
 * is short.
 */
static void plan_collection(struct machine *machine)
{
    struct engine *engine = &machine->engine;
    size_t looked_at = heap_size(engine) + 2 * trail_size(engine) + stack_bytes(machine) / sizeof(term);
    size_t room = (free_bytes(engine) + engine->heap.charged) / sizeof(term);
    room = room > heap_size(engine) ? (room - heap_size(engine)) / 4 * 3 : 0;
    size_t growth = larger(looked_at < room ? looked_at : larger(room, looked_at / 8), NURSERY_CELLS);
#ifdef SLGD_COLLECT_ALWAYS
    /* Every chance while the state is small and the test is young, and often enough beyond that. */
    const size_t young = (size_t)1 << 24;
    static size_t looked_at_so_far;
    looked_at_so_far += looked_at;
    growth = (looked_at < 4096 ? 0 : looked_at / 8) + ((larger(looked_at_so_far, young) - young) >> 17);
#endif
    machine->collect_at = engine->heap_top + growth;
    machine->collect_trail_at = trail_size(engine) + larger(looked_at / 2, TRAIL_ENTRIES_MIN);
}

/*
 * The use of memory at which to reclaim next: when half of what is now free is used, but not before three
 * quarters of the limit. When almost nothing is free it is not worth trying again.
 */
static size_t next_pressure_mark(const struct engine *engine)
{
    size_t limit = engine->memory.limit;
    size_t headroom = free_bytes(engine) / 2;
    return headroom < limit / 64 ? SIZE_MAX : larger(limit / 4 * 3, limit - headroom);
}

/* Refunds what the stacks have charged and do not need for now. */
static void trim_stacks(struct machine *machine)
{
    struct engine *engine = &machine->engine;
    size_t planned = (size_t)(machine->collect_at - engine->heap_base) * sizeof(term);
    if (engine->heap.charged > 2 * planned || engine->memory.used > engine->memory.pressure_mark)
        heap_trim(engine);
    region_shrink(engine, &engine->trail, machine->collect_trail_at * sizeof(struct trail_entry));
    engine->trail_limit = (struct trail_entry *)(engine->trail.base + engine->trail.charged);
    size_t step = (size_t)1 << 20;
    size_t kept = (2 * stack_bytes(machine) / step + 1) * step;
    if (kept < machine->stack.charged) {
        pages_discard(machine->stack_limit, machine->stack.charged - kept);
        memory_refund(engine, machine->stack.charged - kept);
        machine->stack.charged = kept;
        machine->stack_limit = stack_end(machine) - kept;
    }
    if (engine->work.count == 0 && engine->work.capacity > NURSERY_CELLS)
        vector_free(engine, &engine->work);
    if (engine->forwarded.count == 0 && engine->forwarded.capacity > NURSERY_CELLS)
        vector_free(engine, &engine->forwarded);
}

struct census {
    struct marker *marker;
    struct engine *engine;
    address_set in_use;
};

static void mark_slot(void *context, term *slot)
{
    marker_mark(((struct census *)context)->marker, *slot);
}

static void note_address(void *context, const void *address)
{
    struct census *census = context;
    address_set_add(census->engine, &census->in_use, address);
}

static void mark_machine(struct machine *machine, struct marker *marker, size_t arity)
{
    struct engine *engine = &machine->engine;
    marker_mark_cells(marker, engine->heap_base, heap_size(engine));
    marker_mark_cells(marker, machine->x, arity);
    for (const struct trail_entry *entry = engine->trail_base; entry < engine->trail_top; entry++)
        marker_mark(marker, entry->old);
    marker_mark_cells(marker, machine->bag_cells.items, machine->bag_cells.count);
    marker_mark_record(marker, machine->exception);
    marker_mark_record(marker, machine->outer_exception);
    vector_each (cleanup, &machine->cleanups)
        marker_mark_record(marker, *cleanup);
}

/*
 * Frees the code, clauses, tables, interned terms and atoms that nothing needs. The heap was just collected.
 */
static void reclaim(struct machine *machine, size_t arity, bool under_pressure)
{
    struct engine *engine = &machine->engine;
    struct marker marker = marker_open(engine);
    struct census census = {&marker, engine};
    stack_visit(machine, &(struct stack_visitor){mark_slot, note_address, &census});
    vector_each (extension, &machine->extensions)
        if ((*extension)->list_code)
            (*extension)->list_code(engine, &census.in_use);
    database_list_journaled(engine, &census.in_use);
    address_set_sort(&census.in_use);
    vector_each (extension, &machine->extensions)
        if ((*extension)->reclaim)
            (*extension)->reclaim(engine, &census.in_use, under_pressure);
    compiled_goals_retire(machine);
    database_reclaim(engine, &census.in_use);
    scratch_free(engine, census.in_use.items);

    mark_machine(machine, &marker, arity);
    operators_mark(&marker);
    database_mark(&marker);
    vector_each (extension, &machine->extensions)
        if ((*extension)->mark)
            (*extension)->mark(&marker);
    marker_sweep(&marker);
    engine->reclaimable = 0;
    engine->reclaim_threshold =
        larger(2 * marker.cells_seen * sizeof(term) + engine->atoms.bytes, RECLAIM_BYTES_MIN);
#ifdef SLGD_COLLECT_ALWAYS
    engine->reclaim_threshold = marker.cells_seen / 64;
#endif
}

void request_tidying(struct machine *machine)
{
    machine->engine.memory.pressure_mark = 0;
    engine_request_event(&machine->engine);
}

bool is_about_to_evict(const struct engine *engine)
{
    return engine->memory.used > engine->memory.pressure_mark &&
           engine->memory.used > engine->memory.limit / 2;
}

void machine_attend(struct engine *engine)
{
    vector_each (extension, &machine_of(engine)->extensions)
        if ((*extension)->attend)
            (*extension)->attend(engine);
}

/* Reclaiming looks at all that the session holds, and that may have grown since the threshold was set. */
static bool is_worth_reclaiming(struct engine *engine)
{
#ifndef SLGD_COLLECT_ALWAYS
    if (engine->reclaimable > engine->reclaim_threshold)
        engine->reclaim_threshold = larger(engine->reclaim_threshold, engine->memory.used / RECLAIM_SHARE);
#endif
    return engine->reclaimable > engine->reclaim_threshold;
}

void tidy_if_due(struct machine *machine, size_t arity)
{
    struct engine *engine = &machine->engine;
    bool under_pressure = engine->memory.used > engine->memory.pressure_mark;
    bool should_reclaim = under_pressure || is_worth_reclaiming(engine);
    bool has_shrunk = !machine->query &&
                      engine->heap.charged + machine->stack.charged > 4 * RECLAIM_BYTES_MIN &&
                      engine->heap.charged + machine->stack.charged > 4 * heap_size(engine) * sizeof(term);
    if (!should_reclaim && !has_shrunk && engine->heap_top < machine->collect_at &&
        trail_size(engine) < machine->collect_trail_at)
        return;
    engine->memory.unlimited = true;
    collect_heap(machine, arity);
    plan_collection(machine);
    trim_stacks(machine);
    if (should_reclaim) {
        reclaim(machine, arity, is_about_to_evict(engine));
        /* If routine reclaiming could raise the mark, memory might fill up without ever passing it. */
        if (under_pressure || next_pressure_mark(engine) < engine->memory.pressure_mark)
            engine->memory.pressure_mark = next_pressure_mark(engine);
    }
    engine->memory.unlimited = false;
    engine_request_event(engine);
}

void machine_set_memory_limit(struct engine *engine, size_t limit)
{
    engine->memory.limit = limit;
    engine->memory.pressure_mark = next_pressure_mark(engine);
    plan_collection(machine_of(engine));
    engine_request_event(engine);
}

static const code *after_wake(struct engine *engine, void *data)
{
    (void)data;
    struct machine *machine = machine_of(engine);
    struct predicate *predicate = address_value(machine->frame->slots[WAKE_PREDICATE]);
    term goal = machine->frame->slots[WAKE_ARGUMENTS];
    frame_pop(machine);
    for (size_t i = 0; i < arity_of(goal); i++)
        machine->x[i] = arguments_of(goal)[i];
    return go_call(machine, predicate);
}

static term take_cleanups(struct machine *machine)
{
    struct engine *engine = &machine->engine;
    term goals = ATOM_NIL;
    while (machine->cleanups.count > 0) {
        goals = make_pair(engine, record_instantiate(engine, *vector_top(&machine->cleanups)), goals);
        record_free(engine, vector_pop(&machine->cleanups));
    }
    return goals;
}

static const code *run_woken(struct machine *machine, struct predicate *predicate, size_t arity)
{
    struct engine *engine = &machine->engine;
    if (predicate && predicate != machine->succeed) {
        term goal = make_goal(engine, ATOM_TUPLE, arity, machine->x);
        struct frame *frame = frame_push(machine, WAKE_FRAME_SIZE);
        frame->slots[WAKE_PREDICATE] = make_address(predicate);
        frame->slots[WAKE_ARGUMENTS] = goal;
        machine->continuation = &machine->after_wake.words[1];
    }
    machine->x[0] = engine->wakes;
    machine->x[1] = take_cleanups(machine);
    engine->wakes = ATOM_NIL;
    machine->level = machine->choice;
    return machine->wake->entry;
}

const code *handle_event(struct machine *machine, struct predicate *predicate)
{
    struct engine *engine = &machine->engine;
    size_t arity = predicate ? functor_arity(predicate->functor) : 0;
    machine->builtin = NULL;
    poll_interrupt(engine);
    machine_attend(engine);
    tidy_if_due(machine, arity);
    if (engine->heap_top >= engine->heap_limit)
        heap_grow(engine, 1);
    if (engine->trail_top > engine->trail_limit)
        trail_grow(engine);
    engine->event_threshold =
        machine->collect_at < engine->heap_limit ? machine->collect_at : engine->heap_limit;
    /* Checked after the threshold is set, since that would overwrite the request of a signal just before. */
    if (engine->interrupt) {
        engine_request_event(engine);
        raise_ball(engine, NO_TERM);
    }
    if (unlikely(machine->observer.sees_every_call))
        engine_request_event(engine);
    if (engine->wakes != ATOM_NIL || machine->cleanups.count > 0)
        return run_woken(machine, predicate, arity);
    if (unlikely(machine->observer.at_event != NULL))
        return machine->observer.at_event(engine, predicate);
    return predicate ? predicate->entry : machine->continuation;
}

const code *handle_event_at(struct machine *machine, struct predicate *predicate, const code *site)
{
    machine->event_site = site;
    const code *next = handle_event(machine, predicate);
    machine->event_site = NULL;
    return next;
}

void events_open(struct machine *machine)
{
    native_return_assemble(&machine->engine, &machine->after_wake, WAKE_FRAME_SIZE, after_wake, NULL);
    machine->engine.reclaim_threshold = RECLAIM_BYTES_MIN;
    machine_set_memory_limit(&machine->engine, machine->engine.memory.limit);
}
