#include "debug/debugger.h"

#include "chr/program.h"
#include "debug/backtrace.h"
#include "debug/runaway.h"
#include "load/loader.h"
#include "term/error.h"
#include "term/unify.h"

void run_aside(struct engine *engine, enum status (*work)(struct engine *engine, void *data), void *data)
{
    term ball = engine->ball;
    term *heap_top = engine->heap_top;
    bool was_unlimited = engine->memory.unlimited;
    uint64_t serial = engine->memory.next_serial;
    bool was_holding = engine->tabling->pulse.is_saving;
    sig_atomic_t interrupt = __atomic_exchange_n(&engine->interrupt, INTERRUPT_NONE, __ATOMIC_SEQ_CST);
    /* Or else each pulse would deliver a stop again. */
    pulse_hold_stop(engine);
    engine->memory.unlimited = true;
    engine_protect(engine, work, data);
    scratch_release(engine, serial);
    engine->memory.unlimited = was_unlimited;
    engine->heap_top = heap_top;
    engine->ball = ball;
    if (!was_holding)
        pulse_release_stop(engine);
    /* A cancel or a timeout that has come meanwhile outranks an alarm. */
    if (interrupt && (interrupt != INTERRUPT_ALARM || !engine->interrupt))
        engine_interrupt(engine, (enum interrupt)interrupt);
}

static void forget(struct engine *engine, struct record **record)
{
    record_free(engine, *record);
    *record = NULL;
}

void debug_begin_request(struct engine *engine)
{
    struct debugger *debugger = debugger_of(engine);
    forget(engine, &debugger->backtrace);
    forget(engine, &debugger->stop_texts);
    debugger->request_began = engine->clock;
    tracer_begin_request(engine);
}

static bool is_resource_error(const struct engine *engine, term ball)
{
    term formal = has_functor(ball, FUNCTOR(ATOM_ERROR, 2)) ? argument_of(ball, 0) : ATOM_NIL;
    return is_structure(formal) && is_atom_named(engine, name_of(formal), "resource_error");
}

static enum status explain_exception(struct engine *engine, void *unused)
{
    (void)unused;
    struct debugger *debugger = debugger_of(engine);
    bool is_stop = engine->ball == NO_TERM || is_resource_error(engine, deref(engine->ball));
    /*
     * A load raises a stop again at each of its nested steps. Keep the first report, which shows the cause.
     */
    if (is_stop && engine->loader->load && debugger->stop_texts)
        return STATUS_SUCCESS;
    forget(engine, &debugger->backtrace);
    backtrace frames = backtrace_of_exception(engine);
    debugger->backtrace = record_create(engine, backtrace_report(engine, &frames), COPY_PLAIN);
    if (is_stop) {
        forget(engine, &debugger->stop_texts);
        runaway_note(engine, &frames);
    }
    return STATUS_SUCCESS;
}

static void before_unwinding(struct engine *engine)
{
    run_aside(engine, explain_exception, NULL);
}

term debug_backtrace(struct engine *engine)
{
    const struct record *record = debugger_of(engine)->backtrace;
    return record ? record_instantiate(engine, record) : ATOM_NIL;
}

/* '$caught_backtrace'(-Frames): for a recovery goal that is wrapped in '$explained'/1. */
static enum status caught_backtrace(struct engine *engine, term *arguments)
{
    arguments[0] = debug_backtrace(engine);
    return STATUS_SUCCESS;
}

/* '$current_backtrace'(-Frames) */
static const code *current_backtrace(struct engine *engine, void *unused)
{
    (void)unused;
    uint64_t serial = engine->memory.next_serial;
    backtrace frames = backtrace_of_call(engine);
    term report = backtrace_report(engine, &frames);
    scratch_release(engine, serial);
    struct machine *machine = machine_of(engine);
    return unify(engine, machine->x[0], report) ? go_return(machine) : go_fail(machine);
}

static const code *at_event(struct engine *engine, struct predicate *predicate)
{
    const struct machine *machine = machine_of(engine);
    profiler_at_event(engine);
    if (machine->observer.sees_every_call)
        return tracer_at_event(engine, predicate);
    return predicate ? predicate->entry : machine->continuation;
}

void debugger_observe(struct engine *engine)
{
    struct observer *observer = &machine_of(engine)->observer;
    observer->at_event =
        observer->sees_every_call || debugger_of(engine)->profiler.is_sampling ? at_event : NULL;
    engine_request_event(engine);
}

void private_builtins_define(struct engine *engine, const struct builtin *builtins)
{
    builtins_define(engine, builtins);
    for (; builtins->name; builtins++)
        library_predicate(engine, builtins->name, builtins->arity)->flags |= PREDICATE_PRIVATE;
}

/* Tally the samples now, since they point into code that is about to be freed. */
static void before_reclaiming(struct engine *engine, address_set *in_use)
{
    (void)in_use;
    profiler_digest(engine);
}

static void mark(struct marker *marker)
{
    const struct debugger *debugger = debugger_of(marker->engine);
    marker_mark_record(marker, debugger->backtrace);
    marker_mark_record(marker, debugger->stop_texts);
    tracer_mark(marker);
}

static void unwind(struct engine *engine, const struct choice *kept)
{
    tracer_unwind(engine, kept);
    engine->chr->running = NULL;
}

void debug_open(struct engine *engine)
{
    static const struct extension extension = {
        .list_code = before_reclaiming, .mark = mark, .unwind = unwind};
    /* Lines are no part of a fingerprint, so a table that has seen one must not be stored. */
    static const struct builtin builtins[] = {
        {"$caught_backtrace", 1, caught_backtrace, BUILTIN_IMPURE, .results = 1},
        {"$current_backtrace", 1, .flags = BUILTIN_IMPURE, .control = current_backtrace},
        {0},
    };
    machine_of(engine)->observer = (struct observer){
        .debugger = memory_allocate_zeroed(engine, sizeof(struct debugger)),
        .before_unwinding = before_unwinding,
        .explaining_recovery = FUNCTOR(atom_named(engine, "$explained"), 1),
    };
    machine_extend(engine, &extension);
    builtins_define(engine, builtins);
    tracer_open(engine);
    profiler_install();
}
