/* Clocks, the seed of random numbers, and the engine's own figures. */
#include "arithmetic/impure.h"
#include "builtin/builtins.h"
#include "term/number.h"
#include "term/require.h"
#include "term/walk.h"
#include "vm/machine.h"

#define NAP_SECONDS 0.05

static enum status get_time(struct engine *engine, term *arguments)
{
    arguments[0] = make_float(engine, clock_seconds(CLOCK_REALTIME));
    return STATUS_SUCCESS;
}

static enum status session_time(struct engine *engine, term *arguments)
{
    arguments[0] = make_float(engine, clock_seconds(CLOCK_MONOTONIC) - engine->builtins->start_time);
    return STATUS_SUCCESS;
}

/* Does nothing. Being flagged impure, it keeps the table that runs it out of the store. */
static enum status taint(struct engine *engine, term *arguments)
{
    (void)engine;
    (void)arguments;
    return STATUS_SUCCESS;
}

/* Sleeps in short naps, since an interrupt that comes just before a nap would not end it. */
static enum status sleep_for(struct engine *engine, term *arguments)
{
    if (!is_number(arguments[0]))
        raise_expected(engine, "float", arguments[0]);
    double end = clock_seconds(CLOCK_MONOTONIC) + number_to_double(arguments[0]);
    for (double left; (left = end - clock_seconds(CLOCK_MONOTONIC)) > 0;) {
        machine_attend(engine);
        poll_interrupt(engine);
        nanosleep(&(struct timespec){0, (long)(1e9 * (left < NAP_SECONDS ? left : NAP_SECONDS))}, NULL);
    }
    return STATUS_SUCCESS;
}

/* Sizes are in bytes. */
static enum status read_gauge(struct engine *engine, term *arguments)
{
    const struct machine *machine = machine_of(engine);
    const struct {
        const char *name;
        size_t value;
    } gauges[] = {
        {"globalused", (size_t)(engine->heap_top - engine->heap_base) * sizeof(term)},
        {"trailused", (size_t)(engine->trail_top - engine->trail_base) * sizeof(struct trail_entry)},
        {"localused", (size_t)(stack_end(machine) - stack_top(machine))},
        {"heapused", engine->memory.used},
        {"stack_limit", engine->memory.limit},
        {"atom_space", engine->atoms.bytes},
        {"atoms", engine->atoms.entries.count},
        {"predicates", engine->database->predicates.count},
        {"collections", machine->collections},
    };
    for (size_t i = 0; i < count_of(gauges); i++) {
        if (is_atom_named(engine, arguments[0], gauges[i].name)) {
            arguments[1] = make_integer(engine, (int64_t)gauges[i].value);
            return STATUS_SUCCESS;
        }
    }
    return STATUS_FAILURE;
}

/* Both take effect at the next call or return. */
static enum status collect_garbage(struct engine *engine, term *arguments)
{
    (void)arguments;
    machine_of(engine)->collect_at = engine->heap_top;
    engine_request_event(engine);
    return STATUS_SUCCESS;
}

static enum status collect_atoms(struct engine *engine, term *arguments)
{
    (void)arguments;
    engine_note_reclaimable(engine, engine->reclaim_threshold + engine->memory.used);
    return STATUS_SUCCESS;
}

static enum status seed_random(struct engine *engine, term *arguments)
{
    uint64_t seed;
    if (!is_atomic(arguments[0]))
        raise_expected(engine, "seed", arguments[0]);
    term_hash(engine, arguments[0], 1, &seed);
    random_seed(engine, seed);
    return STATUS_SUCCESS;
}

const struct builtin system_builtins[] = {
    {"get_time", 1, get_time, BUILTIN_IMPURE | BUILTIN_TEST, .results = 1},
    {"$session_time", 1, session_time, BUILTIN_IMPURE | BUILTIN_TEST, .results = 1},
    {"$gauge", 2, read_gauge, BUILTIN_IMPURE | BUILTIN_TEST, .results = 1},
    {"$taint", 0, taint, BUILTIN_IMPURE},
    {"sleep", 1, sleep_for, BUILTIN_TEST},
    {"garbage_collect", 0, collect_garbage},
    {"garbage_collect_atoms", 0, collect_atoms},
    {"$seed_random", 1, seed_random, BUILTIN_IMPURE},
    {0},
};
