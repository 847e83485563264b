#include "load/clauses.h"

#include "load/load.h"
#include "term/require.h"
#include "term/unify.h"
#include "vm/machine.h"

struct loader {
    code retry_clause[NATIVE_SIZE], retry_retract[NATIVE_SIZE];
};

/* The predicate that a program's clause for this functor belongs to. */
static struct predicate *predicate_to_change(struct engine *engine, term functor)
{
    struct predicate *predicate = predicate_resolve(engine, functor, NAMESPACE_PROGRAM);
    if (predicate && (predicate->flags & PREDICATE_PROTECTED) && !(predicate->flags & PREDICATE_DYNAMIC))
        raise_permission(engine, "modify", "static_procedure", make_indicator(engine, functor));
    if (predicate && namespace_of_clauses(predicate) == NAMESPACE_PROGRAM)
        return predicate;
    return predicate_ensure(engine, functor, NAMESPACE_PROGRAM);
}

static struct predicate *dynamic_predicate(struct engine *engine, term functor)
{
    struct predicate *predicate = predicate_to_change(engine, functor);
    if (predicate->flags & PREDICATE_DYNAMIC)
        return predicate;
    if (predicate->clauses && predicate->clauses->live > 0)
        raise_permission(engine, "modify", "static_procedure", make_indicator(engine, functor));
    predicate_set_flags(engine, predicate, predicate->flags | PREDICATE_DEFINED | PREDICATE_DYNAMIC);
    return predicate;
}

struct clause_parts {
    term head, body;
};

static struct clause_parts split_clause(struct engine *engine, term clause)
{
    enum namespace space;
    struct clause_parts parts = {strip_modules(engine, clause, &space), ATOM_TRUE};
    if (has_functor(parts.head, FUNCTOR(ATOM_NECK, 2))) {
        parts.body = argument_of(parts.head, 1);
        parts.head = strip_modules(engine, arguments_of(parts.head)[0], &space);
    }
    require_callable(engine, parts.head);
    return parts;
}

static term join_clause(struct engine *engine, struct clause_parts parts)
{
    return parts.body == ATOM_TRUE ? parts.head : make_term(engine, ATOM_NECK, parts.head, parts.body);
}

static enum status assert_clause(struct engine *engine, term clause, bool at_end)
{
    struct clause_parts parts = split_clause(engine, clause);
    predicate_add_clause(engine, dynamic_predicate(engine, functor_of(parts.head)),
                         join_clause(engine, parts), at_end, ATOM_NIL);
    return STATUS_SUCCESS;
}

static enum status assert_first(struct engine *engine, term *arguments)
{
    return assert_clause(engine, arguments[0], false);
}

static enum status assert_last(struct engine *engine, term *arguments)
{
    return assert_clause(engine, arguments[0], true);
}

/* '$add_clause'(Clause, Source) */
static enum status add_source_clause(struct engine *engine, term *arguments)
{
    struct clause_parts parts = split_clause(engine, arguments[0]);
    predicate_add_clause(engine, predicate_to_change(engine, functor_of(parts.head)),
                         join_clause(engine, parts), true, require_atom(engine, arguments[1]));
    return STATUS_SUCCESS;
}

static enum status declare_dynamic(struct engine *engine, term *arguments)
{
    struct predicate *predicate = predicate_to_change(engine, require_indicator(engine, arguments[0]));
    predicate_set_flags(engine, predicate, predicate->flags | PREDICATE_DEFINED | PREDICATE_DYNAMIC);
    return STATUS_SUCCESS;
}

/* The state of a choice point whose arguments are a head and a body. */
struct clause_search {
    struct clause_cursor cursor;
    struct predicate *predicate;
};

static bool unify_clause(struct engine *engine, term head, term body, const struct clause *clause)
{
    if (clause->is_row)
        return unify(engine, head, clause_head(clause)) && unify(engine, body, ATOM_TRUE);
    term copy = clause_instantiate(engine, clause);
    if (!clause->is_rule)
        return unify(engine, head, copy) && unify(engine, body, ATOM_TRUE);
    return unify(engine, head, arguments_of(copy)[0]) && unify(engine, body, arguments_of(copy)[1]);
}

/* Its data is not NULL if it retracts. */
static const code *try_next_clause(struct engine *engine, void *retracts)
{
    struct machine *machine = machine_of(engine);
    struct choice *choice = machine->choice;
    struct clause_search *search = choice_state(choice);
    struct clause *clause = cursor_next(&search->cursor);
    if (!cursor_has_next(&search->cursor))
        choice_pop(machine);
    if ((retracts && clause_is_erased(clause)) ||
        !unify_clause(engine, choice->arguments[0], choice->arguments[1], clause))
        return go_fail(machine);
    if (retracts)
        predicate_erase_clause(engine, search->predicate, clause);
    return go_return(machine);
}

static const code *search_clauses(struct engine *engine, struct clause_parts parts, const code *retry)
{
    struct machine *machine = machine_of(engine);
    term functor = functor_of(parts.head);
    note_use(engine, functor, NAMESPACE_PROGRAM);
    struct clause_search search = {.predicate = predicate_resolve(engine, functor, NAMESPACE_PROGRAM)};
    if (!search.predicate)
        return go_fail(machine);
    bool retracts = retry == engine->loader->retry_retract;
    if (retracts ? !(search.predicate->flags & PREDICATE_DYNAMIC) : search.predicate->builtin != NULL)
        raise_permission(engine, "access", "private_procedure", make_indicator(engine, functor));
    cursor_open(engine, &search.cursor, search.predicate->clauses, arguments_of(parts.head),
                arity_of(parts.head));
    if (!cursor_has_next(&search.cursor))
        return go_fail(machine);
    machine->x[0] = parts.head;
    machine->x[1] = parts.body;
    *(struct clause_search *)choice_state(choice_push(machine, retry, 2, sizeof search)) = search;
    return retry;
}

static const code *find_clause(struct engine *engine, void *data)
{
    (void)data;
    enum namespace space;
    const term *arguments = machine_of(engine)->x;
    struct clause_parts parts = {require_callable(engine, strip_modules(engine, arguments[0], &space)),
                                 deref(arguments[1])};
    return search_clauses(engine, parts, engine->loader->retry_clause);
}

static const code *retract_clause(struct engine *engine, void *data)
{
    (void)data;
    return search_clauses(engine, split_clause(engine, machine_of(engine)->x[0]),
                          engine->loader->retry_retract);
}

static const struct builtin clause_builtins[] = {
    {"asserta", 1, assert_first, BUILTIN_ISO | BUILTIN_IMPURE | BUILTIN_TEST},
    {"assertz", 1, assert_last, BUILTIN_ISO | BUILTIN_IMPURE | BUILTIN_TEST},
    {"assert", 1, assert_last, BUILTIN_IMPURE | BUILTIN_TEST},
    {"$add_clause", 2, add_source_clause, BUILTIN_IMPURE | BUILTIN_TEST},
    {"$declare_dynamic", 1, declare_dynamic, BUILTIN_IMPURE | BUILTIN_TEST},
    {"clause", 2, .flags = BUILTIN_ISO, .control = find_clause},
    {"retract", 1, .flags = BUILTIN_ISO | BUILTIN_IMPURE, .control = retract_clause},
    {0},
};

void clauses_open(struct engine *engine)
{
    engine->loader = memory_allocate_zeroed(engine, sizeof *engine->loader);
    native_assemble(engine, engine->loader->retry_clause, try_next_clause, NULL);
    native_assemble(engine, engine->loader->retry_retract, try_next_clause, engine);
    builtins_define(engine, clause_builtins);
}

struct fact_counts facts_update(struct engine *engine, term add, term remove)
{
    if (remove != ATOM_NIL)
        raise_domain(engine, "empty_list", remove);
    term_vector facts = require_items(engine, add);
    vector_each (fact, &facts)
        assert_clause(engine, *fact, true);
    scratch_free(engine, facts.items);
    return (struct fact_counts){facts.count, 0};
}
