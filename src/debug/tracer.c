/* The tracer's settings, as the program and the host change them. */
#include "chr/program.h"
#include "debug/backtrace.h"
#include "debug/debugger.h"
#include "debug/report.h"
#include "term/require.h"
#include "vm/query.h"

#define ALL_PORTS ((1U << PORT_COUNT) - 1)

bool tracer_spies_on(const struct tracer *tracer, term functor)
{
    const uint64_t *is_spied = word_map_find(&tracer->spies, functor);
    return is_spied && *is_spied;
}

/* Puts the settings into force. A tracer that is off leaves no hook behind. */
static void apply_settings(struct engine *engine)
{
    const struct tracer *tracer = tracer_of(engine);
    bool is_on = tracer->is_tracing || (tracer->is_debugging && tracer->spy_count > 0);
    database_call_every_goal(engine, is_on);
    chr_set_tracer(engine, CHR_TRACER_GENERAL, is_on);
    engine->tabling->note_event = is_on ? tracer_table_event : NULL;
    machine_of(engine)->observer.sees_every_call = is_on;
    debugger_observe(engine);
}

void tracer_begin_request(struct engine *engine)
{
    struct tracer *tracer = tracer_of(engine);
    tracer->query = NULL;
    tracer->bytes_written = 0;
    tracer->is_cut_off = false;
}

void tracer_begin_query(struct engine *engine)
{
    struct tracer *tracer = tracer_of(engine);
    tracer->creeps = tracer->is_tracing;
    tracer->depth = tracer->skip_depth = 0;
}

static void take_step(struct engine *engine, enum trace_step step)
{
    struct tracer *tracer = tracer_of(engine);
    const struct pause *pause = &tracer->pause;
    tracer->creeps = step != TRACE_LEAP && step != TRACE_NODEBUG;
    if (step == TRACE_SKIP && (pause->port == PORT_CALL || pause->port == PORT_REDO))
        tracer->skip_depth = pause->depth;
    if (step == TRACE_UP) {
        tracer->skip_depth = pause->depth - (pause->port != PORT_CHR);
        tracer->creeps = tracer->skip_depth > 0;
    }
    if (step == TRACE_NODEBUG) {
        tracer->is_tracing = tracer->is_debugging = false;
        apply_settings(engine);
    }
}

void tracer_step(struct engine *engine, enum trace_step step)
{
    struct tracer *tracer = tracer_of(engine);
    tracer->query = machine_of(engine)->query;
    tracer->waits_at_ports = step != TRACE_RUN;
    if (tracer->pause.is_on && tracer->pause.is_at_port && step != TRACE_RUN)
        take_step(engine, step);
}

bool tracer_is_paused(struct engine *engine)
{
    return tracer_of(engine)->pause.is_on;
}

term tracer_port_report(struct engine *engine)
{
    const struct pause *pause = &tracer_of(engine)->pause;
    if (!pause->is_on || !pause->is_at_port)
        return NO_TERM;
    term_vector members = {0};
    backtrace frames = backtrace_of_call(engine);
    report_add(engine, &members, "text",
               make_string(engine, (struct text){pause->line.items, pause->line.count}));
    report_add_count(engine, &members, "depth", pause->depth);
    report_add(engine, &members, "backtrace", backtrace_report(engine, &frames));
    return report_finish(engine, &members);
}

/* A paused query is cancelled and run once more, since only an exception makes unfinished tables clean up. */
void tracer_end_query(struct engine *engine)
{
    struct tracer *tracer = tracer_of(engine);
    tracer->query = NULL;
    if (!tracer->pause.is_on)
        return;
    engine_interrupt(engine, INTERRUPT_CANCEL);
    query_next(engine);
    engine->interrupt = INTERRUPT_NONE;
    pulse_deliver_stop(engine);
}

/* tracer_switch(+Setting, +Value): tracing or debugging. */
static enum status switch_setting(struct engine *engine, term *arguments)
{
    struct tracer *tracer = tracer_of(engine);
    bool is_on = arguments[1] == ATOM_TRUE;
    if (is_atom_named(engine, arguments[0], "tracing"))
        tracer->creeps = tracer->is_tracing = is_on;
    else
        tracer->is_debugging = is_on;
    apply_settings(engine);
    return STATUS_SUCCESS;
}

/* tracer_is_on(+Setting) */
static enum status is_on(struct engine *engine, term *arguments)
{
    const struct tracer *tracer = tracer_of(engine);
    return status_of(is_atom_named(engine, arguments[0], "tracing") ? tracer->creeps : tracer->is_debugging);
}

/* tracer_spy(+Name/Arity, +Value) */
static enum status set_spy(struct engine *engine, term *arguments)
{
    struct tracer *tracer = tracer_of(engine);
    uint64_t *is_spied = word_map_insert(engine, &tracer->spies, require_indicator(engine, arguments[0]));
    tracer->spy_count -= *is_spied;
    *is_spied = arguments[1] == ATOM_TRUE;
    tracer->spy_count += *is_spied;
    apply_settings(engine);
    return STATUS_SUCCESS;
}

/* tracer_spies(-Indicators) */
static enum status list_spies(struct engine *engine, term *arguments)
{
    const struct word_map *spies = &tracer_of(engine)->spies;
    arguments[0] = ATOM_NIL;
    for (size_t i = 0; i < spies->capacity; i++)
        if (spies->entries[i].key && spies->entries[i].value)
            arguments[0] = make_pair(engine, make_indicator(engine, spies->entries[i].key), arguments[0]);
    return STATUS_SUCCESS;
}

/* tracer_ports(+Set, +Removed, +Added): Set is leash or visible, and the others have a bit for each port. */
static enum status change_ports(struct engine *engine, term *arguments)
{
    struct tracer *tracer = tracer_of(engine);
    unsigned *ports = is_atom_named(engine, arguments[0], "leash") ? &tracer->leashed : &tracer->visible;
    *ports = (*ports & ~(unsigned)require_size(engine, arguments[1])) |
             (unsigned)require_size(engine, arguments[2]);
    return STATUS_SUCCESS;
}

void tracer_mark(struct marker *marker)
{
    const struct word_map *spies = &tracer_of(marker->engine)->spies;
    for (size_t i = 0; i < spies->capacity; i++)
        if (spies->entries[i].key)
            marker_mark(marker, functor_name(spies->entries[i].key));
}

void tracer_open(struct engine *engine)
{
    static const struct builtin builtins[] = {
        {"tracer_switch", 2, switch_setting, BUILTIN_IMPURE},
        {"tracer_is_on", 1, is_on, BUILTIN_IMPURE | BUILTIN_TEST},
        {"tracer_spy", 2, set_spy, BUILTIN_IMPURE},
        {"tracer_spies", 1, list_spies, BUILTIN_IMPURE, .results = 1},
        {"tracer_ports", 3, change_ports, BUILTIN_IMPURE},
        {0},
    };
    struct tracer *tracer = tracer_of(engine);
    tracer->visible = tracer->leashed = ALL_PORTS;
    tracer->spies.lasting = true;
    private_builtins_define(engine, builtins);
    ports_open(engine);
}
