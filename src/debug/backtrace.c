#include "debug/backtrace.h"

#include "chr/action.h"
#include "compile/goal_map.h"
#include "debug/debugger.h"
#include "debug/goal_place.h"
#include "debug/report.h"
#include "debug/stack.h"
#include "table/dependency.h"
#include "vm/query.h"

/* The most steps of the stack to look at, not counting those that repeat the step before. */
#define STEPS_MAX 100000
#define LINE_BYTES_MAX 2000

struct tracing_back {
    struct engine *engine;
    const struct code_map *code_map;
    backtrace frames;
    const code *last_address;
    bool is_in_program; /* the last step was in the program's code */
    size_t steps;
};

static bool is_rule_of_program(const struct code_block *block)
{
    return block && block->goal_mark_count > 0;
}

/* Code may outlast a reload, in a monotonic table or an open query. Its clause may then have moved. */
static const struct clause *present_form(struct engine *engine, const struct predicate *predicate,
                                         const struct clause *clause)
{
    if (!clause || !clause->is_rule || !clause_is_erased(clause))
        return clause;
    vector_each (member, &predicate->clauses->members)
        if ((*member)->is_rule && !clause_is_erased(*member) && clauses_are_variants(engine, *member, clause))
            return *member;
    return clause;
}

static bool add_table(struct tracing_back *trace, const struct table *table)
{
    backtrace *frames = &trace->frames;
    const struct predicate *predicate = table->scope->tabled->predicate;
    trace->last_address = NULL;
    trace->is_in_program = !(predicate->flags & PREDICATE_LIBRARY);
    if (!trace->is_in_program || (table->flags & TABLE_DERIVED))
        return true;
    size_t count = frames->count;
    bool is_newest = count > 0 && vector_top(frames)->predicate == predicate && !vector_top(frames)->table;
    if (!is_newest)
        add_last_calls(trace->engine, frames, predicate);
    if (!is_newest && frames->count == count)
        scratch_push(trace->engine, frames, {predicate});
    vector_top(frames)->table = table;
    return frames->count < BACKTRACE_FRAMES_MAX;
}

static bool add_step(void *context, struct stack_step step)
{
    struct tracing_back *trace = context;
    struct engine *engine = trace->engine;
    if (step.table)
        return add_table(trace, step.table);
    if (step.is_last_call && trace->is_in_program)
        return true;
    if (step.address == trace->last_address) {
        if (trace->is_in_program)
            vector_top(&trace->frames)->repeats++;
        return true;
    }
    const struct code_block *block = code_map_find(trace->code_map, step.address);
    trace->last_address = step.address;
    trace->is_in_program = is_rule_of_program(block);
    if (trace->is_in_program) {
        const struct clause *clause = clause_of_order(engine, block->predicate, block->clause_order);
        struct call_frame frame = {block->predicate, present_form(engine, block->predicate, clause)};
        frame.goal = frame.clause ? goal_at(engine, frame.clause, block, step.address) : NULL;
        const struct predicate *callee = frame_callee(engine, &frame);
        if (callee && trace->frames.count > 0 && vector_top(&trace->frames)->predicate != callee)
            add_last_calls(engine, &trace->frames, callee);
        scratch_push(engine, &trace->frames, frame);
    }
    return trace->frames.count < BACKTRACE_FRAMES_MAX && ++trace->steps < STEPS_MAX;
}

/* `inner` is the instruction that is running, if the machine's continuation does not already show it. */
static backtrace trace_back(struct engine *engine, const code *inner, const code *continuation,
                            const struct frame *frame)
{
    struct tracing_back trace = {engine, &debugger_of(engine)->code_map};
    const struct action *action = engine->chr->running;
    if (action && action->use.constraint) {
        scratch_push(engine, &trace.frames,
                     {action->use.constraint,
                      clause_of_order(engine, action->use.constraint, action->use.rule_order)});
        trace.is_in_program = true;
    }
    if (inner)
        add_step(&trace, (struct stack_step){inner});
    stack_walk(engine, continuation, frame, add_step, &trace);
    if (trace.frames.count < BACKTRACE_FRAMES_MAX && trace.steps < STEPS_MAX)
        add_last_calls_of_goal(engine, &trace.frames, query_goal(engine));
    return trace.frames;
}

backtrace backtrace_of_call(struct engine *engine)
{
    const struct machine *machine = machine_of(engine);
    const code *site = machine->event_site;
    code_map_refresh(engine, &debugger_of(engine)->code_map);
    const struct code_block *block = code_map_find(&debugger_of(engine)->code_map, site);
    /*
     * Unless the call is a last call, the continuation already points just after it, so it is not added
     * twice.
     */
    bool is_shown = block && code_block_holds(block, machine->continuation) &&
                    goal_mark_at(block, site) == goal_mark_at(block, machine->continuation - 1);
    return trace_back(engine, is_shown ? NULL : site, machine->continuation, machine->frame);
}

backtrace backtrace_of_exception(struct engine *engine)
{
    const struct machine *machine = machine_of(engine);
    const struct frame *frame = machine->frame;
    if (machine->event_site || machine->origin == machine->continuation)
        return backtrace_of_call(engine);
    /*
     * Any instruction may find that memory has run out, and most of them do not note that they are running.
     */
    const code *origin = machine->lacks_memory ? NULL : machine->origin;
    code_map_refresh(engine, &debugger_of(engine)->code_map);
    const struct code_block *block = code_map_find(&debugger_of(engine)->code_map, origin);
    /*
     * Once a clause has pushed its frame, machine->continuation is out of date, and the frame holds the true
     * one.
     */
    bool is_in_frame = (const char *)frame != stack_end(machine) &&
                       (is_rule_of_program(block) ? goal_mark_at(block, origin)->has_frame
                                                  : block && machine->continuation == frame->continuation);
    return is_in_frame ? trace_back(engine, origin, frame->continuation, frame->parent)
                       : trace_back(engine, origin, machine->continuation, frame);
}

static void report_place(struct engine *engine, term_vector *members, const struct call_frame *frame)
{
    struct goal_place place = goal_place(engine, frame->clause, frame->goal);
    if (place.line == 0)
        return;
    report_add(engine, members, "source", make_string(engine, atom_text(engine, frame->clause->source)));
    report_add_count(engine, members, "line", place.line);
    if (place.column > 0)
        report_add_count(engine, members, "column", place.column);
    if (place.column > 0 && place.text.length <= LINE_BYTES_MAX)
        report_add(engine, members, "text", make_string(engine, place.text));
}

static term frame_report(struct engine *engine, const struct call_frame *frame)
{
    term_vector members = {0};
    report_add(engine, &members, "predicate", shown_indicator(engine, frame->predicate));
    if (frame->clause)
        report_place(engine, &members, frame);
    if (frame->clause && !frame->clause->is_rule) {
        struct buffer name = {0};
        write_rule_name(engine, &name, frame->clause);
        report_add(engine, &members, "rule", report_string(engine, &name));
    }
    if (frame->table) {
        struct buffer call = {0};
        write_call_briefly(engine, &call, frame->table, NULL);
        report_add(engine, &members, "table", report_string(engine, &call));
    }
    if (frame->repeats > 0)
        report_add_count(engine, &members, "times", frame->repeats + 1);
    return report_finish(engine, &members);
}

term backtrace_report(struct engine *engine, const backtrace *frames)
{
    term list = ATOM_NIL;
    for (size_t i = frames->count < BACKTRACE_FRAMES_MAX ? frames->count : BACKTRACE_FRAMES_MAX; i-- > 0;)
        list = make_pair(engine, frame_report(engine, &frames->items[i]), list);
    return list;
}
