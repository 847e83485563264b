/* The first call of a predicate or a clause, and calls of built-ins that are not in line. */
#include "compile/compiler.h"
#include "compile/module.h"
#include "term/error.h"
#include "term/unify.h"
#include "vm/internal.h"

/* A fact is unified with a copy of itself this many times before it is worth compiling. */
#define UNCOMPILED_RUNS_MAX 8
#define SHARED_RUNS_PER_COMPILATION 4093

static enum status run_builtin(struct machine *machine, const struct builtin *builtin, term *arguments)
{
    for (size_t i = 0; i < builtin->arity; i++)
        arguments[i] = deref(arguments[i]);
    machine->origin = machine->continuation;
    machine->builtin = builtin;
    machine->engine.effects |= builtin->flags & BUILTIN_EFFECTS;
    return builtin->function(&machine->engine, arguments);
}

static const code *call_builtin(struct engine *engine, void *data)
{
    struct machine *machine = machine_of(engine);
    const struct builtin *builtin = ((const struct predicate *)data)->builtin;
    term arguments[BUILTIN_ARITY_MAX];
    memcpy(arguments, machine->x, sizeof arguments);
    bool succeeded = run_builtin(machine, builtin, arguments) == STATUS_SUCCESS;
    for (size_t i = builtin->arity - builtin->results; succeeded && i < builtin->arity; i++)
        succeeded = unify(engine, machine->x[i], arguments[i]);
    return succeeded ? go_return(machine) : go_fail(machine);
}

const code *retry_builtin(struct engine *engine, void *data)
{
    (void)data;
    struct machine *machine = machine_of(engine);
    poll_interrupt(engine);
    machine->keeps_choice = false;
    const struct builtin *builtin = *(const struct builtin **)choice_state(machine->choice);
    enum status status = run_builtin(machine, builtin, machine->choice->arguments);
    if (!machine->keeps_choice)
        choice_pop(machine);
    return status == STATUS_SUCCESS ? go_return(machine) : go_fail(machine);
}

static const code *call_nondeterministic(struct engine *engine, void *data)
{
    struct machine *machine = machine_of(engine);
    const struct builtin *builtin = ((const struct predicate *)data)->builtin;
    for (size_t i = 0; i < BUILTIN_STATE_CELLS; i++)
        machine->x[builtin->arity + i] = make_small(0);
    struct choice *choice =
        choice_push(machine, machine->retry_builtin, builtin->arity + BUILTIN_STATE_CELLS, sizeof(void *));
    *(const struct builtin **)choice_state(choice) = builtin;
    return retry_builtin(engine, NULL);
}

static const code *call_control(struct engine *engine, void *data)
{
    const struct builtin *builtin = ((const struct predicate *)data)->builtin;
    machine_of(engine)->origin = machine_of(engine)->continuation;
    machine_of(engine)->builtin = builtin;
    engine->effects |= builtin->flags & BUILTIN_EFFECTS;
    return builtin->control(engine, data);
}

const code *call_unknown(struct machine *machine, term functor, term module)
{
    struct engine *engine = &machine->engine;
    if (engine->flags.unknown != ATOM_ERROR)
        return go_fail(machine);
    term library = module == ATOM_SYSTEM ? NO_TERM : unread_library_with(engine, functor);
    if (library != NO_TERM) {
        machine->x[0] = make_term(engine, ATOM_COLON, module, goal_in_registers(machine, functor));
        machine->x[1] = library;
        return go_call(machine, library_predicate(engine, "$call_on_demand", 2));
    }
    machine->origin = machine->continuation;
    machine->builtin = NULL;
    term indicator = qualify_if_named(engine, module, make_indicator(engine, functor));
    term formal = make_named(engine, "existence_error", atom_named(engine, "procedure"), indicator);
    raise_ball(engine, make_term(engine, ATOM_ERROR, formal, indicator));
}

const code *call_in_context(struct machine *machine, const struct predicate *callee, term module)
{
    struct engine *engine = &machine->engine;
    machine->x[0] =
        make_term(engine, ATOM_COLON, callee->module, goal_in_registers(machine, callee->functor));
    machine->x[1] = module;
    return go_call(machine, library_predicate(engine, "@", 2));
}

static bool has_rules(const struct predicate *predicate)
{
    for (size_t i = 0; predicate->clauses && i < predicate->clauses->members.count; i++)
        if (predicate->clauses->members.items[i]->is_rule &&
            !clause_is_erased(predicate->clauses->members.items[i]))
            return true;
    return false;
}

static const code *select_by_code(struct engine *engine, struct predicate *predicate)
{
    const code *selection = compile_selection(engine, predicate);
    if ((predicate->flags & PREDICATE_LIBRARY) || has_rules(predicate))
        return selection;
    predicate->stub[0] = instruction(engine, OP_NOTE_FACTS);
    predicate->stub[1].predicate = predicate;
    predicate->stub[2].target = selection;
    return predicate->stub;
}

static const code *make_selection(struct engine *engine, struct predicate *predicate)
{
    const struct builtin *builtin = predicate->builtin;
    if (builtin) {
        native_function *caller =
            builtin->flags & BUILTIN_NONDETERMINISTIC ? call_nondeterministic : call_builtin;
        return native_assemble(engine, predicate->stub, builtin->control ? call_control : caller, predicate);
    }
    if (!(predicate->flags & PREDICATE_DYNAMIC) &&
        (!predicate->clauses || predicate->clauses->live <= SELECTION_CLAUSES_MAX))
        return select_by_code(engine, predicate);
    predicate->stub[0] = instruction(engine, OP_SELECT);
    predicate->stub[1].predicate = predicate;
    return predicate->stub;
}

void predicate_prepare(struct engine *engine, struct predicate *predicate)
{
    bool is_prepared =
        predicate->selection != predicate->stub || predicate->stub[1].native != prepare_predicate;
    if (is_prepared || !(predicate->flags & PREDICATE_DEFINED))
        return;
    predicate_select_with(predicate, make_selection(engine, predicate));
    predicate->entry_for_pair = code_for_first_pair(engine, predicate->entry);
}

/* Calls an undefined predicate, whose name may yet mean another module's, or the library's. */
static const code *call_undefined(struct engine *engine, struct predicate *predicate)
{
    struct predicate *meant = predicate_reach(engine, predicate->functor, predicate->module);
    if (!meant)
        return call_unknown(machine_of(engine), predicate->functor, predicate->module);
    if (arguments_to_qualify(meant, predicate->module) == 0 && !needs_context(meant, predicate->module))
        predicate_forward(engine, predicate, meant);
    return go_call_from(machine_of(engine), meant, predicate->module);
}

const code *prepare_predicate(struct engine *engine, void *data)
{
    struct predicate *predicate = data;
    if (!(predicate->flags & PREDICATE_DEFINED))
        return predicate->wrapper ? engine->database->fail : call_undefined(engine, predicate);
    predicate_prepare(engine, predicate);
    return predicate->selection;
}

/*
 * A fact may lie in a page shared with other processes, which writing its count would copy. So one in every
 * few thousand runs of such facts compiles its fact, which in time finds those that run often.
 */
static bool is_worth_compiling(struct database *database, struct clause *fact)
{
    if ((uint64_t)(fact->order < 0 ? -fact->order : fact->order) <= database->shared_generation)
        return ++database->shared_runs % SHARED_RUNS_PER_COMPILATION == 0;
    return ++fact->uncompiled_runs > UNCOMPILED_RUNS_MAX;
}

const code *enter_uncompiled(struct machine *machine, struct predicate *predicate, struct clause *clause)
{
    struct engine *engine = &machine->engine;
    if (clause->is_rule || is_worth_compiling(engine->database, clause)) {
        compile_clause(engine, predicate, clause);
        return clause->code->words;
    }
    term head = clause_instantiate(engine, clause);
    for (size_t i = 0; i < arity_of(head); i++)
        if (!unify(engine, machine->x[i], arguments_of(head)[i]))
            return go_fail(machine);
    return go_return(machine);
}
