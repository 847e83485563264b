/*
 * catch/3, throw/1 and cleanup goals.
 *
 * A catch/3 is a choice point. If its goal exits and leaves choices, that choice point must stay, but must
 * not catch. So the exit binds a variable that disables it, and backtracking into the goal unbinds that.
 */
#include "vm/exception.h"

#include "term/error.h"
#include "term/unify.h"
#include "vm/internal.h"

/* The arguments of the two kinds of choice point. */
enum {
    CATCH_CATCHER,
    CATCH_RECOVERY,
    CATCH_EXITED,
    CATCH_ARITY,
};

enum {
    CLEANUP_GOAL,
    CLEANUP_DONE,
    CLEANUP_ARITY,
};

void catch_enter(struct machine *machine, term catcher, term recovery)
{
    machine->x[CATCH_CATCHER] = catcher;
    machine->x[CATCH_RECOVERY] = recovery;
    machine->x[CATCH_EXITED] = make_variable(&machine->engine);
    struct choice *choice = choice_push(machine, machine->catch_alternative, CATCH_ARITY, sizeof(size_t));
    *(size_t *)choice_state(choice) = machine->bags.count;
    struct frame *frame = frame_push(machine, CATCH_FRAME_SIZE);
    frame->slots[CATCH_FRAME_EXITED] = machine->x[CATCH_EXITED];
    frame->slots[CATCH_FRAME_CATCHER] = catcher;
    machine->continuation = &machine->catch_exit.words[1];
}

static const code *catch_goal(struct engine *engine, void *data)
{
    (void)data;
    struct machine *machine = machine_of(engine);
    term goal = machine->x[0];
    catch_enter(machine, machine->x[1], machine->x[2]);
    machine->x[0] = goal;
    return go_call(machine, machine->call);
}

static inline void catch_end(struct machine *machine)
{
    term exited = machine->frame->slots[CATCH_FRAME_EXITED];
    const struct choice *newest = machine->choice;
    if (newest->alternative == machine->catch_alternative && newest->arguments[CATCH_EXITED] == exited)
        choice_pop(machine);
    else
        bind_plain(&machine->engine, exited, ATOM_TRUE);
}

term catch_suspend(struct machine *machine)
{
    const struct choice *choice = machine->choice;
    while (choice->alternative != machine->catch_alternative ||
           choice->arguments[CATCH_EXITED] != machine->frame->slots[CATCH_FRAME_EXITED])
        choice = choice->previous;
    term recovery = choice->arguments[CATCH_RECOVERY];
    catch_end(machine);
    return recovery;
}

static const code *catch_exit(struct engine *engine, void *data)
{
    (void)data;
    struct machine *machine = machine_of(engine);
    catch_end(machine);
    frame_pop(machine);
    return machine->continuation;
}

static const code *discard_catch(struct engine *engine, void *data)
{
    (void)data;
    choice_pop(machine_of(engine));
    return go_fail(machine_of(engine));
}

static enum status throw_ball(struct engine *engine, term *arguments)
{
    if (is_variable(arguments[0]))
        raise_instantiation(engine);
    machine_of(engine)->builtin = NULL;
    raise_ball(engine, arguments[0]);
}

static struct choice **older_cleanup(struct choice *cleanup)
{
    return choice_state(cleanup);
}

/*
 * '$cleanup_open'(Goal, Done): Goal is due when this choice point is cut, tried or unwound. If an exception
 * unwinds it, Goal finds Done bound to exception(Ball).
 */
static const code *cleanup_open(struct engine *engine, void *data)
{
    (void)data;
    struct machine *machine = machine_of(engine);
    struct choice *choice = choice_push(machine, machine->cleanup_alternative, CLEANUP_ARITY, sizeof(void *));
    *older_cleanup(choice) = machine->cleanup;
    machine->cleanup = choice;
    return go_return(machine);
}

/*
 * '$cleanup_exit'(Done): if no choice is left since '$cleanup_open', removes its choice point without making
 * the cleanup goal due. Otherwise it fails.
 */
static enum status cleanup_exit(struct engine *engine, term *arguments)
{
    struct machine *machine = machine_of(engine);
    struct choice *newest = machine->choice;
    if (newest != machine->cleanup || deref(newest->arguments[CLEANUP_DONE]) != arguments[0])
        return STATUS_FAILURE;
    machine->cleanup = *older_cleanup(newest);
    choice_pop(machine);
    return STATUS_SUCCESS;
}

/* Once a query is stopped no more of the program runs, not even its cleanup goals. */
static bool is_query_stopped(const struct engine *engine)
{
    return engine->interrupt && engine->interrupt != INTERRUPT_ALARM;
}

void cleanups_schedule(struct machine *machine, const struct choice *kept)
{
    struct engine *engine = &machine->engine;
    while (machine->cleanup < kept) {
        struct choice *due = machine->cleanup;
        machine->cleanup = *older_cleanup(due);
        if (is_query_stopped(engine))
            continue;
        vector_reserve(engine, &machine->cleanups, 1);
        vector_push(engine, &machine->cleanups,
                    record_create(engine, due->arguments[CLEANUP_GOAL], COPY_ATTRIBUTES));
        engine_request_event(engine);
    }
}

static const code *fail_after_cleanups(struct engine *engine, void *data)
{
    (void)data;
    return go_fail(machine_of(engine));
}

static const code *cleanup_on_failure(struct engine *engine, void *data)
{
    (void)data;
    struct machine *machine = machine_of(engine);
    cut_to(machine, machine->choice->previous);
    frame_push(machine, 0);
    machine->continuation = &machine->after_cleanups.words[1];
    return go_return(machine);
}

/* Wraps a cleanup goal so that its exceptions are ignored, since the one that is unwinding comes first. */
static term quietly(struct engine *engine, term goal)
{
    return make_named(engine, "catch", goal, make_variable(engine), ATOM_TRUE);
}

/*
 * Tabling gives up an attempt by raising '$abandoned'/1, which a program that catches everything must not
 * see.
 */
static bool is_private(struct engine *engine, const struct record *exception)
{
    term ball = exception->cells[0];
    return is_structure(ball) && is_atom_named(engine, name_of(ball), "$abandoned");
}

static void prepare_cleanup(struct engine *engine, struct choice *cleanup, const struct record *exception)
{
    cleanup->arguments[CLEANUP_GOAL] = quietly(engine, cleanup->arguments[CLEANUP_GOAL]);
    if (!exception)
        return;
    term ball = is_private(engine, exception) ? make_variable(engine) : record_instantiate(engine, exception);
    unify(engine, cleanup->arguments[CLEANUP_DONE], make_named(engine, "exception", ball));
}

static void unwind_for(struct machine *machine, const struct record *exception, struct choice *choice,
                       size_t bag_count)
{
    time_limits_unwind(machine, choice);
    vector_each (extension, &machine->extensions)
        if ((*extension)->unwind)
            (*extension)->unwind(&machine->engine, choice);
    machine->lacks_memory = false;
    bags_keep(machine, bag_count);
    /* A cleanup goal sees none of the bindings made after its setup. */
    while (machine->cleanup < choice) {
        choice_reset(machine, machine->cleanup);
        backtrack(machine);
        if (!is_query_stopped(&machine->engine))
            prepare_cleanup(&machine->engine, machine->choice, exception);
        cleanups_schedule(machine, machine->choice->previous);
    }
    choice_reset(machine, choice);
    backtrack(machine);
}

void unwind_to(struct machine *machine, struct choice *choice, size_t bag_count)
{
    unwind_for(machine, NULL, choice, bag_count);
}

/* If the ball is error(_, Context) with Context unbound, binds that to name the built-in that raised it. */
static void add_context(struct machine *machine, term ball)
{
    struct engine *engine = &machine->engine;
    const struct builtin *builtin = machine->builtin;
    if (!builtin || builtin->name[0] == '$' || !has_functor(ball, FUNCTOR(ATOM_ERROR, 2)))
        return;
    term indicator = make_indicator(engine, FUNCTOR(atom_named(engine, builtin->name), builtin->arity));
    term qualified = make_term(engine, ATOM_COLON, ATOM_SYSTEM, indicator);
    unify(engine, arguments_of(ball)[1], make_term(engine, ATOM_CONTEXT, qualified, make_variable(engine)));
}

/* Gives NULL for an interrupt. */
static struct record *record_ball(struct machine *machine)
{
    struct engine *engine = &machine->engine;
    if (engine->ball == NO_TERM && engine->interrupt)
        return NULL;
    if (engine->ball != NO_TERM) {
        add_context(machine, deref(engine->ball));
        return record_create(engine, engine->ball, COPY_ATTRIBUTES);
    }
    engine->memory.unlimited = true;
    term formal = make_named(engine, "resource_error", atom_named(engine, "memory"));
    return record_create(engine, make_term(engine, ATOM_ERROR, formal, make_variable(engine)), COPY_PLAIN);
}

static bool is_active_catch(const struct machine *machine, const struct choice *choice)
{
    return choice->alternative == machine->catch_alternative &&
           is_variable(deref(choice->arguments[CATCH_EXITED]));
}

static bool may_catch(struct machine *machine, const struct choice *choice)
{
    return !is_private(&machine->engine, machine->exception) ||
           !is_variable(deref(choice->arguments[CATCH_CATCHER]));
}

static bool asks_for_explanation(struct machine *machine, const struct choice *catch)
{
    term recovery = strip_modules(&machine->engine, catch->arguments[CATCH_RECOVERY], &(term){ATOM_USER});
    return has_functor(recovery, machine->observer.explaining_recovery);
}

/*
 * Whether the exception needs a backtrace: no catch/3 is found for it, or the one found asks for one. A
 * catcher that unifies with the ball now will still do so once bindings have been undone.
 */
static bool needs_explaining(struct machine *machine, const struct choice *newest)
{
    struct engine *engine = &machine->engine;
    term ball = engine->ball;
    for (const struct choice *choice = newest; ball != NO_TERM && choice != machine->query;
         choice = choice->previous) {
        if (!is_active_catch(machine, choice) || !may_catch(machine, choice))
            continue;
        term catcher = deref(choice->arguments[CATCH_CATCHER]);
        if (is_variable(catcher) || can_unify(engine, catcher, ball))
            return asks_for_explanation(machine, choice);
    }
    return true;
}

const code *handle_exception(struct machine *machine)
{
    struct engine *engine = &machine->engine;
    /*
     * A time limit skips any catch/3 inside its goal. One that caught it could let a table complete with
     * answers missing.
     */
    struct choice *limit = engine->ball == NO_TERM ? time_limit_take_ended(machine) : NULL;
    struct choice *newest = limit ? limit : machine->choice;
    if (limit) {
        engine->memory.unlimited = true;
        engine->ball = atom_named(engine, "time_limit_exceeded");
    }
    machine->lacks_memory = engine->ball == NO_TERM && !engine->interrupt;
    record_free(engine, machine->exception);
    machine->exception = NULL;
    machine->exception = record_ball(machine);
    /* What a cleanup goal raises after the query's own exception is not reported. */
    if (machine->observer.before_unwinding && !machine->outer_exception && needs_explaining(machine, newest))
        machine->observer.before_unwinding(engine);
    machine->builtin = NULL;
    machine->event_site = NULL;
    if (machine->lacks_memory) {
        request_tidying(machine);
        /* A table that catches this depends on the session's memory limit, so it is tainted. */
        engine->effects |= EFFECT_IMPURE;
    }
    for (struct choice *choice = newest; choice != machine->query; choice = choice->previous) {
        if (!machine->exception || !is_active_catch(machine, choice) || !may_catch(machine, choice))
            continue;
        unwind_for(machine, machine->exception, choice, *(size_t *)choice_state(choice));
        if (unify(engine, choice->arguments[CATCH_CATCHER], record_instantiate(engine, machine->exception))) {
            engine->memory.unlimited = false;
            machine->x[0] = choice->arguments[CATCH_RECOVERY];
            choice_pop(machine);
            return go_call(machine, machine->call);
        }
    }
    unwind_for(machine, machine->exception, machine->query,
               ((const struct query_state *)choice_state(machine->query))->bag_count);
    engine->memory.unlimited = false;
    return NULL;
}

void exceptions_open(struct machine *machine)
{
    struct engine *engine = &machine->engine;
    native_assemble(engine, machine->catch_alternative, discard_catch, NULL);
    native_assemble(engine, machine->cleanup_alternative, cleanup_on_failure, NULL);
    native_return_assemble(engine, &machine->catch_exit, CATCH_FRAME_SIZE, catch_exit, NULL);
    native_return_assemble(engine, &machine->after_cleanups, 0, fail_after_cleanups, NULL);
}

const struct builtin exception_builtins[] = {
    {"catch", 3, .flags = BUILTIN_ISO, .control = catch_goal},
    {"throw", 1, throw_ball, BUILTIN_ISO | BUILTIN_TEST},
    {"$cleanup_open", 2, .control = cleanup_open},
    {"$cleanup_exit", 1, cleanup_exit, BUILTIN_TEST},
    {0},
};
