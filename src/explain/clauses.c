/* The program's predicates and clauses, as library/explain/interpreter.pl reads them. */
#include "compile/goal_map.h"
#include "explain/explainer.h"
#include "load/change.h"
#include "term/require.h"
#include "term/walk.h"

/* The traits of a predicate with so few clauses are found anew each time, which is cheaper than caching. */
#define FEW_CLAUSES 4

static const char *kind_of(const struct engine *engine, const struct predicate *predicate)
{
    if (tabled_of(predicate))
        return "tabled";
    if (predicate->wrapper)
        return "constraint";
    if (module_of_clauses(predicate) != ATOM_SYSTEM)
        return "program";
    struct text name = atom_text(engine, functor_name(predicate->functor));
    return name.length > 1 && name.bytes[0] == '$' ? "internal" : "library";
}

/*
 * '$callee'(+Module, +Goal, -Kind, -Owner, -Given): Kind is program, tabled, constraint, library or internal.
 * Given is the goal as the predicate receives it. Fails if there is no such predicate, or if it
 * belongs to a library that is read on demand.
 */
static enum status callee(struct engine *engine, term *arguments)
{
    term module = require_atom(engine, arguments[0]), goal = arguments[1];
    const struct predicate *predicate =
        is_callable(goal) ? predicate_reach(engine, functor_of(goal), module) : NULL;
    if (!predicate || word_map_find(&engine->database->on_demand_modules, predicate->module))
        return STATUS_FAILURE;
    unsigned qualified = predicate->module == ATOM_SYSTEM ? 0 : arguments_to_qualify(predicate, module);
    if (qualified != 0 || predicate->functor != functor_of(goal))
        goal = make_goal(engine, functor_name(predicate->functor), arity_of(goal), arguments_of(goal));
    for (size_t i = 0; qualified >> i != 0; i++)
        if (qualified >> i & 1)
            arguments_of(goal)[i] = qualify(engine, module, argument_of(goal, i));
    arguments[2] = atom_named(engine, kind_of(engine, predicate));
    arguments[3] = predicate->module;
    arguments[4] = goal;
    return STATUS_SUCCESS;
}

/* Whether a body has a cut that cuts its clause, and not just a condition or a meta-call. */
static bool has_cut(struct engine *engine, term body)
{
    size_t base = engine->work.count;
    bool is_found = false;
    vector_push(engine, &engine->work, body);
    while (engine->work.count > base && !is_found) {
        term goal = deref(vector_pop(&engine->work));
        poll_interrupt(engine);
        is_found = goal == ATOM_CUT;
        if (!is_compound(goal) || arity_of(goal) != 2 || !is_control_construct(goal))
            continue;
        bool only_second = name_of(goal) == ATOM_ARROW || name_of(goal) == ATOM_SOFT_ARROW;
        work_push_cells(engine, arguments_of(goal) + only_second, 2 - only_second);
    }
    engine->work.count = base;
    return is_found;
}

static enum status body_has_cut(struct engine *engine, term *arguments)
{
    return status_of(has_cut(engine, arguments[0]));
}

enum clause_trait {
    HAS_RULES = 1,
    HAS_CUTS = 2,
    ALL_TRAITS = 3,
};

static unsigned find_traits(struct engine *engine, const struct clause_set *set)
{
    unsigned traits = 0;
    vector_each (clause, &set->members)
        if ((*clause)->is_rule && traits != ALL_TRAITS)
            traits |= has_cut(engine, clause_body(*clause)) ? ALL_TRAITS : HAS_RULES;
    return traits;
}

/* Whether a predicate has rules, and cuts, as bits. Erased clauses count too. */
static unsigned traits_of(struct engine *engine, const struct predicate *predicate)
{
    const struct clause_set *set = predicate->clauses;
    if (!set || set->members.count <= FEW_CLAUSES)
        return set ? find_traits(engine, set) : 0;
    uint64_t state = hash_mix(set->serial, set->members.count) & ~(uint64_t)ALL_TRAITS;
    uint64_t *known = word_map_insert(engine, &explainer_of(engine)->traits, (uintptr_t)predicate);
    if ((*known & ~(uint64_t)ALL_TRAITS) != state)
        *known = state | find_traits(engine, set);
    return *known & ALL_TRAITS;
}

static const struct predicate *predicate_of(struct engine *engine, term module, term head)
{
    return predicate_find(engine, functor_of(require_callable(engine, head)), require_atom(engine, module));
}

/* '$has_rules'(+Module, +Head) */
static enum status has_rules(struct engine *engine, term *arguments)
{
    const struct predicate *predicate = predicate_of(engine, arguments[0], arguments[1]);
    return status_of(predicate && (traits_of(engine, predicate) & HAS_RULES));
}

/* A search is a choice point with these arguments, and a cursor. */
enum {
    SEARCH_MODULE,
    SEARCH_HEAD,
    SEARCH_AIM,
    SEARCH_BODY,
    SEARCH_PLACE,
    SEARCH_ARITY,
};

const code *try_aimed_clause(struct engine *engine, void *data)
{
    (void)data;
    const term *arguments = retry_arguments(engine);
    struct clause_cursor *cursor = retry_state(engine);
    const struct clause *clause = cursor_next(cursor);
    term aim = deref(arguments[SEARCH_AIM]);
    poll_interrupt(engine);
    if (!cursor_has_next(cursor))
        retry_pop(engine);
    bool is_match = clause_unify(engine, clause, arguments[SEARCH_HEAD], arguments[SEARCH_BODY]) &&
                    (!is_compound(aim) || can_unify(engine, argument_of(aim, 0), argument_of(aim, 1))) &&
                    unify(engine, arguments[SEARCH_PLACE], clause_place(engine, clause));
    return is_match ? control_succeed(engine) : control_fail(engine);
}

/*
 * '$aimed_clause'(+Module, +Head, +Aim, -Body, -Place): each clause that can lead to the aim. Place is
 * Source:Line, or []. If a clause has a cut the aim is ignored, since that clause might hide the others.
 */
static const code *aimed_clause(struct engine *engine, void *data)
{
    (void)data;
    term *arguments = control_registers(engine);
    term head = deref(arguments[SEARCH_HEAD]);
    const struct predicate *predicate = predicate_of(engine, deref(arguments[SEARCH_MODULE]), head);
    if (!predicate || !predicate->clauses)
        return control_fail(engine);
    if (is_compound(deref(arguments[SEARCH_AIM])) && (traits_of(engine, predicate) & HAS_CUTS))
        arguments[SEARCH_AIM] = ATOM_NIL;
    struct clause_cursor cursor = {0};
    struct trial trial = trial_begin(engine);
    if (aim_apply(engine, deref(arguments[SEARCH_AIM])))
        cursor_open(engine, &cursor, predicate->clauses, arguments_of(head), arity_of(head));
    trial_undo(engine, trial);
    if (!cursor_has_next(&cursor))
        return control_fail(engine);
    const code *next = explainer_of(engine)->next_clause;
    *(struct clause_cursor *)retry_push(engine, next, SEARCH_ARITY, sizeof cursor) = cursor;
    return next;
}

const struct builtin explained_clause_builtins[] = {
    {"$callee", 5, callee, BUILTIN_READS_PROGRAM | BUILTIN_TEST, .results = 3},
    {"$has_rules", 2, has_rules, BUILTIN_READS_PROGRAM | BUILTIN_TEST},
    {"$has_cut", 1, body_has_cut, BUILTIN_TEST},
    {"$aimed_clause", 5, .flags = BUILTIN_READS_PROGRAM, .control = aimed_clause},
    {0},
};
