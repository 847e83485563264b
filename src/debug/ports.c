/* What the tracer does as a goal is called, exits, is tried again, fails or raises. */
#include "chr/program.h"
#include "compile/goal_map.h"
#include "debug/debugger.h"
#include "debug/report.h"
#include "term/require.h"
#include "vm/query.h"

/* The slots of the frame under a traced call. They are plain terms, since a continuation may capture them. */
enum {
    TRACED_GOAL,
    TRACED_DEPTH,
    TRACED_IS_SPIED,
    TRACED_FRAME_SIZE,
};

struct passage {
    enum port port;
    const char *name;
    size_t depth;
    bool is_spied;
    term goal;
};

/* Where the machine goes after a port: into a predicate, or else back or to its continuation. */
struct sequel {
    struct predicate *predicate;
    bool fails;
};

static struct passage passage_of(enum port port, const struct frame *frame)
{
    static const char *const names[] = {"Call", "Exit", "Redo", "Fail", "Exception"};
    return (struct passage){port, names[port], (size_t)small_value(frame->slots[TRACED_DEPTH]),
                            frame->slots[TRACED_IS_SPIED] == ATOM_TRUE, frame->slots[TRACED_GOAL]};
}

static bool is_looking(const struct tracer *tracer, bool is_spied)
{
    return (tracer->creeps || (is_spied && tracer->is_debugging)) && tracer->skip_depth == 0 &&
           !tracer->is_cut_off;
}

/* Notes that a goal has passed a port, and says whether that is to be shown. */
static bool pass(struct tracer *tracer, struct passage passage)
{
    bool is_entering = passage.port == PORT_CALL || passage.port == PORT_REDO;
    tracer->depth = passage.depth - !is_entering;
    if (passage.depth <= tracer->skip_depth && !is_entering)
        tracer->skip_depth = 0;
    return is_looking(tracer, passage.is_spied) && (tracer->visible & (1U << passage.port));
}

static const code *go_on(struct machine *machine, struct sequel sequel)
{
    machine->level = machine->choice;
    if (sequel.predicate)
        return sequel.predicate->entry;
    return sequel.fails ? go_fail(machine) : go_return(machine);
}

static const code *resume(struct engine *engine, void *data)
{
    struct tracer *tracer = data;
    struct sequel sequel = *(struct sequel *)retry_state(engine);
    retry_leave(engine);
    tracer->pause.is_on = false;
    poll_interrupt(engine);
    return go_on(machine_of(engine), sequel);
}

static bool may_pause(struct engine *engine)
{
    return machine_of(engine)->query == tracer_of(engine)->query && !machine_of(engine)->outer_exception;
}

/* Keeps the line of a port at which the tracer pauses. The host shows it with its prompt, not as output. */
static enum status hold_line(struct engine *engine, void *data)
{
    const struct buffer *line = data;
    struct pause *pause = &tracer_of(engine)->pause;
    pause->line.count = 0;
    vector_reserve(engine, &pause->line, line->count);
    memcpy(pause->line.items, line->items, line->count);
    pause->line.count = line->count;
    return STATUS_SUCCESS;
}

static bool waits_at(struct engine *engine, enum port port)
{
    const struct tracer *tracer = tracer_of(engine);
    return tracer->waits_at_ports && (tracer->leashed & (1U << port)) && port != PORT_EXCEPTION &&
           may_pause(engine);
}

/* The goal of PORT_CHR is Label-Constraints, each of them Goal-Identifier. */
static void write_chr_event(struct engine *engine, struct buffer *line, term event)
{
    if (argument_of(event, 0) != ATOM_NIL) {
        write_briefly(engine, line, argument_of(event, 0));
        buffer_add_text(engine, line, text_of(" @ "));
    }
    for (term rest = argument_of(event, 1); is_pair(rest); rest = argument_of(rest, 1)) {
        term constraint = argument_of(rest, 0);
        write_briefly(engine, line, argument_of(constraint, 0));
        buffer_add_format(engine, line, " # <%lld>%s", (long long)small_value(argument_of(constraint, 1)),
                          is_pair(argument_of(rest, 1)) ? ", " : "");
    }
}

static enum status show_passage(struct engine *engine, void *data)
{
    const struct passage *passage = data;
    struct buffer line = {0};
    buffer_add_format(engine, &line, " %c %s: (%zu) ", passage->is_spied ? '*' : ' ', passage->name,
                      passage->depth);
    if (passage->port == PORT_CHR)
        write_chr_event(engine, &line, passage->goal);
    else
        write_briefly(engine, &line, passage->goal);
    if (waits_at(engine, passage->port))
        return hold_line(engine, &line);
    trace_write(engine, buffer_text(&line));
    return STATUS_SUCCESS;
}

static const code *show_and_go_on(struct engine *engine, struct passage passage, struct sequel sequel)
{
    struct tracer *tracer = tracer_of(engine);
    run_aside(engine, show_passage, &passage);
    bool waits = waits_at(engine, passage.port);
    if (!waits && !(may_pause(engine) && trace_output_is_due(engine)))
        return go_on(machine_of(engine), sequel);
    size_t arity = sequel.predicate ? functor_arity(sequel.predicate->functor) : 0;
    *(struct sequel *)retry_push(engine, tracer->resume, arity, sizeof sequel) = sequel;
    tracer->pause = (struct pause){true, waits, passage.port, passage.depth, .line = tracer->pause.line};
    return machine_of(engine)->stop_success;
}

static const code *pass_and_go_on(struct engine *engine, struct passage passage, struct sequel sequel)
{
    return pass(tracer_of(engine), passage) ? show_and_go_on(engine, passage, sequel)
                                            : go_on(machine_of(engine), sequel);
}

static const code *exit_port(struct engine *engine, void *data)
{
    struct tracer *tracer = data;
    struct machine *machine = machine_of(engine);
    struct passage passage = passage_of(PORT_EXIT, machine->frame);
    if (machine->choice->alternative == tracer->fail && machine->choice->frame == machine->frame)
        choice_pop(machine);
    else if (machine->observer.sees_every_call &&
             (const char *)machine->choice < (const char *)machine->frame)
        choice_push(machine, tracer->redo, 0, 0);
    frame_pop(machine);
    return pass_and_go_on(engine, passage, (struct sequel){0});
}

static const code *redo_port(struct engine *engine, void *unused)
{
    (void)unused;
    retry_pop(engine);
    return pass_and_go_on(engine, passage_of(PORT_REDO, machine_of(engine)->frame),
                          (struct sequel){.fails = true});
}

static const code *fail_port(struct engine *engine, void *data)
{
    struct tracer *tracer = data;
    struct passage passage = passage_of(PORT_FAIL, machine_of(engine)->frame);
    passage.name = tracer->has_waited ? "Wait" : passage.name;
    tracer->has_waited = false;
    retry_pop(engine);
    return pass_and_go_on(engine, passage, (struct sequel){.fails = true});
}

/* The block of a goal with control constructs that the program, and not the library, has called as a term. */
static const struct code_block *program_goal_at(const struct machine *machine, const code *site)
{
    for (size_t i = 0; i < machine->compiled_goals.capacity; i++) {
        const struct word_map_entry *entry = &machine->compiled_goals.entries[i];
        const struct code_block *block = (const struct code_block *)entry->value;
        if (!block || !code_block_holds(block, site))
            continue;
        for (size_t cell = 0; cell < box_size(entry->key); cell++)
            if (cells_of(entry->key)[cell] == ATOM_SYSTEM)
                return NULL;
        return block;
    }
    return NULL;
}

static bool is_written_in_program(struct engine *engine, const struct predicate *callee)
{
    const struct machine *machine = machine_of(engine);
    const code *site = machine->event_site;
    if (!site)
        return (const char *)machine->frame == stack_end(machine) && is_callable(query_goal(engine)) &&
               functor_of(query_goal(engine)) == callee->functor && callee != machine->call;
    struct code_map *map = &debugger_of(engine)->code_map;
    code_map_refresh(engine, map);
    const struct code_block *block = code_map_find(map, site);
    block = block ? block : program_goal_at(machine, site);
    const struct goal_mark *mark = block ? goal_mark_at(block, site) : NULL;
    return mark && mark->functor == callee->functor;
}

/* Of the library, only what the program itself calls is shown. */
static bool is_shown(struct engine *engine, const struct predicate *callee)
{
    term name = functor_name(callee->functor);
    if (!(callee->flags & PREDICATE_LIBRARY))
        return predicate_is_defined(callee) || !predicate_resolve(engine, callee->functor, callee->module);
    bool is_switch = functor_arity(callee->functor) == 0 &&
                     (is_atom_named(engine, name, "trace") || is_atom_named(engine, name, "notrace") ||
                      is_atom_named(engine, name, "nodebug"));
    return !(callee->flags & PREDICATE_PRIVATE) && atom_text(engine, name).bytes[0] != '$' && !is_switch &&
           is_written_in_program(engine, callee);
}

static const code *call_port(struct engine *engine, struct predicate *predicate, bool is_spied)
{
    struct tracer *tracer = tracer_of(engine);
    struct machine *machine = machine_of(engine);
    term goal = shown_goal(engine, predicate, machine->x);
    term *slots = return_push(engine, &tracer->exit, TRACED_FRAME_SIZE);
    slots[TRACED_GOAL] = goal;
    slots[TRACED_DEPTH] = make_small((int64_t)tracer->depth + 1);
    slots[TRACED_IS_SPIED] = is_spied ? ATOM_TRUE : ATOM_FALSE;
    choice_push(machine, tracer->fail, 0, 0);
    tracer->has_waited = false;
    const code *next =
        pass_and_go_on(engine, passage_of(PORT_CALL, machine->frame), (struct sequel){predicate});
    if (predicate == tracer->notrace)
        tracer->skip_depth = tracer->depth;
    return next;
}

struct table_news {
    const char *name;
    const struct table *table;
    const term *columns; /* of an answer; NULL for the call */
    const char *remark;  /* NULL to count the answers */
};

static enum status show_table_news(struct engine *engine, void *data)
{
    const struct table_news *news = data;
    struct buffer line = {0};
    buffer_add_format(engine, &line, "   %s: ", news->name);
    write_call_briefly(engine, &line, news->table, news->columns);
    if (news->remark)
        buffer_add_text(engine, &line, text_of(news->remark));
    else
        buffer_add_format(engine, &line, " with %u answer%s", news->table->count,
                          news->table->count == 1 ? "" : "s");
    trace_write(engine, buffer_text(&line));
    return STATUS_SUCCESS;
}

static void tell_of_table(struct engine *engine, struct table_news news)
{
    const struct tracer *tracer = tracer_of(engine);
    bool is_spied = tracer_spies_on(tracer, table_owner(news.table)->predicate->functor);
    if (is_looking(tracer, is_spied) && (tracer->visible & (1U << PORT_TABLE)) &&
        !(news.table->flags & TABLE_DERIVED))
        run_aside(engine, show_table_news, &news);
}

void tracer_table_event(struct engine *engine, enum table_event event, const struct table *table)
{
    static const struct table_news forms[] = {
        [TABLE_BEGUN] = {"New table", .remark = ""},
        [TABLE_RESUMED] = {"Resume", .remark = ""},
        [TABLE_DELAYED] = {"Delay", .remark = ", negated"},
        [TABLE_COMPLETED] = {"Complete"},
        [TABLE_REUSED] = {"Reuse"},
    };
    if (event == TABLE_AWAITED) {
        tracer_of(engine)->has_waited = true;
        return;
    }
    if (event == TABLE_REUSED && !(table->flags & TABLE_COMPLETE))
        return;
    struct table_news news = forms[event];
    news.table = table;
    /* A table that has just come from the store has never been used. */
    news.name = event == TABLE_REUSED && table->last_use == 0 ? "From the store" : news.name;
    tell_of_table(engine, news);
}

const code *tracer_at_event(struct engine *engine, struct predicate *predicate)
{
    const struct tracer *tracer = tracer_of(engine);
    const struct tabling *tabling = engine->tabling;
    if (!predicate) {
        if (returns_to(engine, &tabling->new_answer))
            tell_of_table(engine,
                          (struct table_news){"Answer", evaluation_at(tabling, tabling->current)->table,
                                              arguments_of(return_slots(engine)[ANSWER_FRAME_COLUMNS]), ""});
        return machine_of(engine)->continuation;
    }
    bool is_spied = tracer_spies_on(tracer, predicate->functor);
    bool needs_ports = predicate == tracer->notrace
                           ? tracer->skip_depth == 0
                           : is_looking(tracer, is_spied) && is_shown(engine, predicate);
    return needs_ports ? call_port(engine, predicate, is_spied) : predicate->entry;
}

void tracer_unwind(struct engine *engine, const struct choice *kept)
{
    struct tracer *tracer = tracer_of(engine);
    const struct machine *machine = machine_of(engine);
    if (!machine->observer.sees_every_call)
        return;
    /*
     * machine->continuation is out of date if a clause has pushed its frame since, so it cannot tell whether
     * the newest frame is a traced call's. Look for the choice point that goes back to that frame instead.
     */
    const struct frame *frame = machine->frame;
    bool is_traced = false;
    for (const struct choice *choice = machine->choice; choice && (const char *)choice < (const char *)frame;
         choice = choice->previous)
        is_traced |= choice->alternative == tracer->fail && choice->frame == frame;
    for (; (const char *)frame < (const char *)kept; frame = frame->parent) {
        struct passage passage = is_traced ? passage_of(PORT_EXCEPTION, frame) : (struct passage){0};
        if (is_traced && pass(tracer, passage) && machine->exception && !machine->lacks_memory)
            run_aside(engine, show_passage, &passage);
        is_traced = frame->continuation == return_address(&tracer->exit);
    }
}

static enum status show_chr_line(struct engine *engine, void *data)
{
    const struct passage *passage = data;
    struct buffer line = {0};
    buffer_add_format(engine, &line, "CHR: %s: ", passage->name);
    write_chr_event(engine, &line, passage->goal);
    trace_write(engine, buffer_text(&line));
    return STATUS_SUCCESS;
}

/*
 * trace_chr_event(+Port, +Label-Constraints) fails if the event is to be written as ordinary output. That is
 * what chr_trace/0 asks for, but a table must neither capture such output nor count as having written it.
 */
static const code *chr_event(struct engine *engine, void *unused)
{
    (void)unused;
    struct machine *machine = machine_of(engine);
    const struct tracer *tracer = tracer_of(engine);
    struct passage passage = {PORT_CHR, atom_text(engine, require_atom(engine, deref(machine->x[0]))).bytes,
                              tracer->depth, .goal = deref(machine->x[1])};
    if (is_looking(tracer, false) && (tracer->visible & (1U << PORT_CHR)))
        return show_and_go_on(engine, passage, (struct sequel){0});
    if (!(engine->chr->tracers & CHR_TRACER_OWN))
        return go_return(machine);
    if (engine->tabling->current == NO_POSITION)
        return go_fail(machine);
    run_aside(engine, show_chr_line, &passage);
    return go_return(machine);
}

void ports_open(struct engine *engine)
{
    static const struct builtin builtins[] = {{"trace_chr_event", 2, .control = chr_event}, {0}};
    struct tracer *tracer = tracer_of(engine);
    machine_of(engine)->observer.traced_return =
        native_return_assemble(engine, &tracer->exit, TRACED_FRAME_SIZE, exit_port, tracer);
    native_assemble(engine, tracer->fail, fail_port, tracer);
    native_assemble(engine, tracer->redo, redo_port, tracer);
    native_assemble(engine, tracer->resume, resume, tracer);
    tracer->notrace = library_predicate(engine, "notrace", 1);
    private_builtins_define(engine, builtins);
}
