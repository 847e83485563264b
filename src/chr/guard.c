#include "chr/guard.h"

#include "chr/action.h"
#include "chr/goals.h"
#include "chr/store.h"
#include "term/error.h"
#include "term/walk.h"
#include "vm/machine.h"

#define INLINE_TESTS_MAX 64
/*
 * A guard fails after this many solutions that bind a head's variable. Without a limit, length(List, N) with
 * List unbound would be retried for ever.
 */
#define REJECTED_SOLUTIONS_MAX 1000

unsigned comparison_orders(term goal)
{
    static const struct {
        term name;
        unsigned orders;
    } comparisons[] = {
        {ATOM_LESS, ORDER_LESS},       {ATOM_AT_MOST, ORDER_LESS | ORDER_EQUAL},
        {ATOM_EQUAL, ORDER_EQUAL},     {ATOM_AT_LEAST, ORDER_EQUAL | ORDER_GREATER},
        {ATOM_GREATER, ORDER_GREATER}, {ATOM_UNEQUAL, ORDER_LESS | ORDER_GREATER},
    };
    for (size_t i = 0; i < count_of(comparisons); i++)
        if (has_functor(goal, FUNCTOR(comparisons[i].name, 2)))
            return comparisons[i].orders;
    return 0;
}

static bool is_named_among(struct engine *engine, term name, const char *const *names)
{
    while (*names && !is_atom_named(engine, name, *names))
        names++;
    return *names != NULL;
}

bool test_is_total(struct engine *engine, term test)
{
    static const char *const unary[] = {"var",    "nonvar",   "atom",     "number", "integer", "float",
                                        "atomic", "compound", "callable", "string", "ground",  NULL};
    static const char *const binary[] = {"==", "\\==", "@<", "@>", "@=<", "@>=", NULL};
    size_t arity = arity_of(test);
    return (arity == 1 || arity == 2) && is_named_among(engine, name_of(test), arity == 1 ? unary : binary);
}

static bool is_test(struct engine *engine, term goal, term module)
{
    if (!is_compound(goal))
        return goal == ATOM_TRUE || goal == ATOM_FAIL;
    const struct predicate *predicate = predicate_link(engine, functor_of(goal), module);
    /* The tests that run in line are compiled in user. */
    if (!(predicate->flags & PREDICATE_LIBRARY) ||
        predicate != predicate_link(engine, functor_of(goal), ATOM_USER))
        return false;
    const struct builtin *builtin = predicate->builtin;
    if (builtin && (builtin->flags & ~(unsigned)BUILTIN_ISO) == BUILTIN_TEST && builtin->results == 0)
        return true;
    return comparison_orders(goal) != 0 || test_is_total(engine, goal);
}

/* Whether control constructs hold nothing but tests. */
static bool is_pure(struct engine *engine, term goal, term module)
{
    size_t base = engine->work.count;
    bool pure = true;
    vector_push(engine, &engine->work, goal);
    while (pure && engine->work.count > base) {
        goal = deref(vector_pop(&engine->work));
        if (is_compound(goal) && is_control_functor(functor_of(goal)))
            work_push_cells(engine, arguments_of(goal), arity_of(goal));
        else
            pure = is_test(engine, goal, module);
    }
    engine->work.count = base;
    return pure;
}

/* The goal as one of the tests of struct guard, or NO_TERM. */
static term as_inline_test(struct engine *engine, term goal, term module, const struct word_map *known)
{
    if (has_functor(goal, FUNCTOR(ATOM_UNIFY, 2))) {
        for (size_t side = 0; side < 2; side++)
            if (variables_cover(engine, known, argument_of(goal, side)))
                return make_term(engine, ATOM_MATCH, argument_of(goal, side), argument_of(goal, 1 - side));
        return NO_TERM;
    }
    if (has_functor(goal, FUNCTOR(ATOM_IS, 2)) && variables_cover(engine, known, argument_of(goal, 1)))
        return goal;
    return is_test(engine, goal, module) && variables_cover(engine, known, goal) ? goal : NO_TERM;
}

struct guard guard_read(struct engine *engine, term goal, struct word_map *known)
{
    struct guard guard = {.module = ATOM_USER};
    guard.rest = strip_modules(engine, goal, &guard.module);
    while (guard.rest != ATOM_TRUE && guard.tests.count < INLINE_TESTS_MAX) {
        bool has_more = has_functor(guard.rest, FUNCTOR(ATOM_COMMA, 2));
        term test =
            as_inline_test(engine, has_more ? argument_of(guard.rest, 0) : guard.rest, guard.module, known);
        if (test == NO_TERM)
            break;
        scratch_push(engine, &guard.tests, test);
        variables_note(engine, known, test);
        guard.rest = has_more ? argument_of(guard.rest, 1) : ATOM_TRUE;
    }
    guard.is_pure = is_pure(engine, guard.rest, guard.module);
    if (guard.rest != ATOM_TRUE && guard.module != ATOM_USER)
        guard.rest = make_term(engine, ATOM_COLON, guard.module, guard.rest);
    return guard;
}

term guard_rest(struct engine *engine, const struct guard *guard, term suspension, term active)
{
    if (guard->is_pure)
        return guard->rest;
    term verdict = make_variable(engine);
    term solved = both(engine, guard->rest, library_goal(engine, "chr_asked", verdict));
    return both(engine, library_goal(engine, "chr_ask", suspension, active),
                make_term(engine, ATOM_ARROW, solved, make_term(engine, ATOM_IDENTICAL, verdict, ATOM_TRUE)));
}

/*
 * The arguments of the tuple in ROOT_GUARD. It may hold the address of a choice point, because a guard runs
 * as a condition, and no computation is saved from inside one.
 */
enum {
    ASKING_CHOICE,
    ASKING_REJECTED,
    ASKING_SUSPENSION,
    ASKING_ACTIVE,
    ASKING_LAST_IDENTIFIER, /* when the guard began */
    ASKING_OUTER,           /* the guard that has called this rule's solver, or [] */
};

static enum status ask(struct engine *engine, term *arguments)
{
    root_set(engine, ROOT_GUARD,
             make_term(engine, ATOM_TUPLE, make_address(machine_of(engine)->choice), make_small(0),
                       arguments[0], arguments[1], make_small(engine->chr->last_identifier),
                       root_get(engine, ROOT_GUARD)));
    return STATUS_SUCCESS;
}

static _Noreturn void raise_posted(struct engine *engine, const struct constraint *constraint,
                                   const char *reason)
{
    raise_explained(engine,
                    make_named(engine, "permission_error", atom_named(engine, "post"),
                               atom_named(engine, "chr_constraint"),
                               predicate_indicator(engine, constraint->predicate)),
                    reason);
}

void guards_check_call(struct engine *engine, const struct constraint *constraint)
{
    for (term asking = root_get(engine, ROOT_GUARD); asking != ATOM_NIL;
         asking = argument_of(asking, ASKING_OUTER)) {
        term module = ATOM_USER;
        strip_owner(engine, argument_of(asking, ASKING_ACTIVE), &module);
        if (module == constraint->predicate->module)
            raise_posted(engine, constraint,
                         "a guard may only ask; post the constraint from the body of the rule");
    }
}

int64_t guard_last_identifier(const struct engine *engine)
{
    term asking = root_get(engine, ROOT_GUARD);
    return asking == ATOM_NIL ? -1 : small_value(argument_of(asking, ASKING_LAST_IDENTIFIER));
}

/*
 * Raises if the guard has left a constraint in the store. Groups are newest first, so one look at each will
 * do.
 */
static void require_nothing_left(struct engine *engine)
{
    int64_t last = guard_last_identifier(engine);
    for (size_t number = 0; engine->chr->last_identifier != last && number < chr_store_group_count(engine);
         number++) {
        term *group = chr_store_group(engine, number);
        term list = group ? list_trim(engine, &group[GROUP_ALL]) : ATOM_NIL;
        if (list != ATOM_NIL && suspension_identifier(cells_of(list)[0]) > last)
            raise_posted(engine, constraint_numbered(engine, number),
                         "a solver that a guard calls must leave no constraint behind");
    }
}

/*
 * Whether the guard has bound a variable older than its choice point, as all those of the heads are. Such a
 * binding is always on the trail.
 */
static bool has_bound_older(const struct engine *engine, const struct choice *choice)
{
    for (const struct trail_entry *entry = choice->trail_top; entry < engine->trail_top; entry++) {
        if (entry->cell >= choice->heap_top || !is_variable(entry->old) ||
            cells_of(entry->old) != entry->cell)
            continue;
        /* Giving a variable its first attribute binds it to a new one. */
        term value = deref(*entry->cell);
        if (!is_variable(value) || cells_of(value) < choice->heap_top)
            return true;
    }
    return false;
}

/*
 * Judges a solution of the guard, and gives true if it bound no older variable. Otherwise it fails, so that
 * the guard tries its next solution, or gives false after REJECTED_SOLUTIONS_MAX of those.
 */
static enum status asked(struct engine *engine, term *arguments)
{
    term *asking = arguments_of(root_get(engine, ROOT_GUARD));
    if (!has_bound_older(engine, address_value(asking[ASKING_CHOICE]))) {
        require_nothing_left(engine);
        root_set(engine, ROOT_GUARD, asking[ASKING_OUTER]);
        arguments[0] = ATOM_TRUE;
        return STATUS_SUCCESS;
    }
    asking[ASKING_REJECTED] = make_small(small_value(asking[ASKING_REJECTED]) + 1);
    arguments[0] = ATOM_FALSE;
    return status_of(small_value(asking[ASKING_REJECTED]) >= REJECTED_SOLUTIONS_MAX);
}

static enum status unstored_active(struct engine *engine, term *arguments)
{
    term asking = root_get(engine, ROOT_GUARD);
    if (asking == ATOM_NIL || arguments_of(asking)[ASKING_SUSPENSION] != ATOM_NIL)
        return STATUS_FAILURE;
    arguments[0] = arguments_of(asking)[ASKING_ACTIVE];
    return STATUS_SUCCESS;
}

const struct builtin chr_guard_builtins[] = {
    {"chr_unstored_active", 1, unstored_active, BUILTIN_TEST, 1},
    {"chr_ask", 2, ask},
    {"chr_asked", 1, asked, .results = 1},
    {0},
};
