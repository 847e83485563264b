#include "vm/query.h"

#include "term/error.h"
#include "vm/internal.h"

/* The arguments of a query's base choice point. */
enum {
    QUERY_GOAL,
    QUERY_KEPT,
    QUERY_ARITY,
};

enum phase {
    PHASE_FRESH,
    PHASE_ANSWERED,
    PHASE_OVER,
};

enum entry {
    ENTER_GOAL,
    ENTER_RETRY,
    ENTER_CLEANUPS,
    ENTER_HANDLER,
};

static struct query_state *state_of(struct machine *machine)
{
    return choice_state(machine->query);
}

static const code *stop_with_answer(struct engine *engine, void *data)
{
    (void)data;
    return machine_of(engine)->stop_success;
}

void queries_open(struct machine *machine)
{
    machine->stop_failure[0] = machine->stop_success[0] = instruction(&machine->engine, OP_STOP);
    machine->stop_failure[1].number = STATUS_FAILURE;
    machine->stop_success[1].number = STATUS_SUCCESS;
    machine->continuation =
        native_return_assemble(&machine->engine, &machine->solved, 0, stop_with_answer, NULL);
}

void query_open(struct engine *engine, term goal, term kept)
{
    struct machine *machine = machine_of(engine);
    machine->x[QUERY_GOAL] = goal;
    machine->x[QUERY_KEPT] = kept;
    struct choice *base =
        choice_push(machine, machine->stop_failure, QUERY_ARITY, sizeof(struct query_state));
    *(struct query_state *)choice_state(base) =
        (struct query_state){machine->query, machine->bags.count, PHASE_FRESH};
    machine->query = base;
    machine->last_call = (struct last_call){0};
}

struct run {
    enum entry entry;
    bool is_uncaught;
};

static const code *start_of(struct machine *machine, enum entry entry)
{
    if (entry == ENTER_HANDLER)
        return handle_exception(machine);
    if (entry == ENTER_RETRY)
        return go_fail(machine);
    machine->frame = (struct frame *)stack_end(machine);
    machine->continuation = &machine->solved.words[1];
    if (entry == ENTER_CLEANUPS) {
        cut_to(machine, machine->query);
        return go_return(machine);
    }
    machine->x[0] = machine->query->arguments[QUERY_GOAL];
    return go_call(machine, machine->call);
}

static enum status run_protected(struct engine *engine, void *data)
{
    struct run *run = data;
    const code *start = start_of(machine_of(engine), run->entry);
    run->is_uncaught = start == NULL;
    return start ? machine_run(machine_of(engine), start, NULL) : STATUS_EXCEPTION;
}

static enum status run_from(struct machine *machine, enum entry entry)
{
    struct run run = {entry, false};
    enum status status;
    while ((status = engine_protect(&machine->engine, run_protected, &run)) == STATUS_EXCEPTION &&
           !run.is_uncaught)
        run.entry = ENTER_HANDLER;
    return status;
}

/* What a cleanup goal raises now has nowhere to go, and must not replace the query's own exception. */
static void run_cleanups(struct machine *machine)
{
    if (machine->cleanups.count == 0 && machine->cleanup > machine->query)
        return;
    machine->outer_exception = machine->exception;
    machine->exception = NULL;
    run_from(machine, ENTER_CLEANUPS);
    while (machine->cleanups.count > 0)
        record_free(&machine->engine, vector_pop(&machine->cleanups));
    record_free(&machine->engine, machine->exception);
    machine->exception = machine->outer_exception;
    machine->outer_exception = NULL;
}

enum status query_next(struct engine *engine)
{
    struct machine *machine = machine_of(engine);
    struct query_state *state = state_of(machine);
    if (state->phase == PHASE_OVER)
        return STATUS_FAILURE;
    enum status status = run_from(machine, state->phase == PHASE_FRESH ? ENTER_GOAL : ENTER_RETRY);
    state->phase = status == STATUS_SUCCESS ? PHASE_ANSWERED : PHASE_OVER;
    if (status != STATUS_SUCCESS)
        run_cleanups(machine);
    return status;
}

term query_goal(struct engine *engine)
{
    return deref(machine_of(engine)->query->arguments[QUERY_GOAL]);
}

term query_kept(struct engine *engine)
{
    return deref(machine_of(engine)->query->arguments[QUERY_KEPT]);
}

bool query_may_have_more(struct engine *engine)
{
    return machine_of(engine)->choice != machine_of(engine)->query;
}

term query_exception(struct engine *engine)
{
    const struct record *exception = machine_of(engine)->exception;
    return exception ? record_instantiate(engine, exception) : NO_TERM;
}

static enum status tidy(struct engine *engine, void *data)
{
    (void)data;
    tidy_if_due(machine_of(engine), 0);
    return STATUS_SUCCESS;
}

static void pop_query(struct machine *machine)
{
    struct choice *base = machine->query;
    machine->frame = base->frame;
    machine->continuation = base->continuation;
    machine->query = state_of(machine)->outer;
    choice_reset(machine, base->previous);
    engine_protect(&machine->engine, tidy, NULL);
}

void query_close(struct engine *engine)
{
    struct machine *machine = machine_of(engine);
    run_cleanups(machine);
    unwind_to(machine, machine->query, state_of(machine)->bag_count);
    pop_query(machine);
}

void query_commit(struct engine *engine)
{
    struct machine *machine = machine_of(engine);
    run_cleanups(machine);
    engine->heap_base[ROOT_DELAYS] = ATOM_NIL;
    engine->trail_top = machine->query->trail_top;
    heap_freeze(engine);
    pop_query(machine);
}
