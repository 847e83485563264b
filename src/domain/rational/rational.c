#include "domain/rational/rational.h"

#include "domain/rational/expression.h"
#include "domain/rational/journal.h"
#include "domain/rational/network.h"
#include "domain/rational/posting.h"
#include "domain/rational/projection.h"
#include "domain/rational/reals.h"
#include "domain/rational/zone.h"
#include "term/attribute.h"
#include "term/require.h"
#include "term/walk.h"

/* Every pivot leaves old rows behind, so a built-in that has made so many cells lets the collector run. */
#define CELLS_BETWEEN_PAUSES ((size_t)1 << 20)
#define FUNCTOR_PAUSED FUNCTOR(ATOM_TUPLE, 5)

static struct solver begin_pausable(struct engine *engine)
{
    struct solver solver = solver_begin(engine);
    solver.pause_at = engine->heap_top + CELLS_BETWEEN_PAUSES;
    return solver;
}

static struct unknown *require_unknown(struct engine *engine, term record)
{
    if (!has_functor(record, FUNCTOR_UNKNOWN))
        raise_expected(engine, "clpq_attribute", record);
    return unknown_at(record);
}

/* Gives [] for the work that is left, or a term for '$clpq_resume'/2. */
static enum status propagate(struct solver *solver, term *work)
{
    enum outcome outcome = solver_propagate(solver);
    *work = ATOM_NIL;
    if (outcome == OUTCOME_PAUSED)
        *work = make_term(solver->engine, ATOM_TUPLE, solver->suspects, solver->fixed, solver->woken,
                          solver->round, make_small(solver->pivots));
    return status_of(outcome != OUTCOME_IMPOSSIBLE);
}

/* '$clpq_post'(+Constraint, -Work) and '$clpr_post'/2 */
static enum status post(struct engine *engine, term *arguments, bool is_real)
{
    struct solver solver = begin_pausable(engine);
    return solver_post(&solver, arguments[0], is_real) ? propagate(&solver, &arguments[1]) : STATUS_FAILURE;
}

static enum status post_rational(struct engine *engine, term *arguments)
{
    return post(engine, arguments, false);
}

static enum status post_real(struct engine *engine, term *arguments)
{
    return post(engine, arguments, true);
}

/* '$clpr_declare'(+Term): its variables are real. */
static enum status declare_reals(struct engine *engine, term *arguments)
{
    term_vector variables = {0};
    term_variables(engine, arguments[0], &variables);
    vector_each (variable, &variables) {
        struct unknown *unknown = unknown_ensure(engine, deref(*variable));
        ensure_in_tableau(engine, unknown);
        unknown_set_flag(engine, unknown, FLAG_REAL, true);
    }
    scratch_free(engine, variables.items);
    return STATUS_SUCCESS;
}

/* '$clpr_among'(+List, -Reals) */
static enum status list_reals(struct engine *engine, term *arguments)
{
    term *link = &arguments[1];
    require_list(engine, arguments[0]);
    *link = ATOM_NIL;
    for (term list = arguments[0]; is_pair(list); list = argument_of(list, 1)) {
        const struct unknown *unknown = unknown_find(engine, argument_of(list, 0));
        if (unknown && has_flag(unknown, FLAG_REAL))
            link = append_item(engine, link, argument_of(list, 0));
    }
    return STATUS_SUCCESS;
}

/* '$clpr_is_rounding_error'(+Difference, +Expression) */
static enum status check_rounding_error(struct engine *engine, term *arguments)
{
    if (!is_rational(arguments[0]))
        raise_expected(engine, "rational", arguments[0]);
    return status_of(is_rounding_error(engine, arguments[0], arguments[1]));
}

/* '$clpq_unify'(+Attribute, +Value, -Work) */
static enum status follow_unification(struct engine *engine, term *arguments)
{
    struct solver solver = begin_pausable(engine);
    if (!solver_unify(&solver, require_unknown(engine, arguments[0]), arguments[1]))
        return STATUS_FAILURE;
    return propagate(&solver, &arguments[2]);
}

/* '$clpq_resume'(+Work, -Rest) */
static enum status resume(struct engine *engine, term *arguments)
{
    term work = arguments[0];
    if (!has_functor(work, FUNCTOR_PAUSED))
        raise_expected(engine, "clpq_work", work);
    struct solver solver = begin_pausable(engine);
    solver.suspects = argument_of(work, 0);
    solver.fixed = argument_of(work, 1);
    solver.woken = argument_of(work, 2);
    solver.round = argument_of(work, 3);
    solver.pivots = small_value(argument_of(work, 4));
    return propagate(&solver, &arguments[1]);
}

/* '$clpq_has_waiting': some non-linear constraint waits. */
static enum status any_waits(struct engine *engine, term *arguments)
{
    (void)arguments;
    return status_of(has_waiting(all_waiting(engine)));
}

static term waiting_on(struct engine *engine, term variable)
{
    const struct unknown *unknown = unknown_find(engine, variable);
    return unknown ? unknown->waiting : ATOM_NIL;
}

/* '$clpq_has_waiting'(+Variable) */
static enum status variable_waits(struct engine *engine, term *arguments)
{
    return status_of(has_waiting(waiting_on(engine, arguments[0])));
}

/* '$clpq_drop_waiting'(+Variable) */
static enum status drop_waiting(struct engine *engine, term *arguments)
{
    for (term list = waiting_on(engine, arguments[0]); list != ATOM_NIL; list = cells_of(list)[1])
        assign(engine, &delayed_at(cells_of(list)[0])->constraint, NONE);
    return STATUS_SUCCESS;
}

/* '$clpq_objective'(+Expression, -Objective): the atom nonlinear, or a slack that equals the expression. */
static enum status make_objective(struct engine *engine, term *arguments)
{
    struct solver solver = solver_begin(engine);
    struct sum sum;
    enum reading_result result = read_expression(&solver, arguments[0], &sum);
    if (result != READ_LINEAR) {
        arguments[1] = atom_named(engine, "nonlinear");
        return status_of(result == READ_NONLINEAR);
    }
    tableau_expand(&solver, &sum);
    struct unknown *objective = tableau_add_slack(&solver);
    unknown_set_flag(engine, objective, FLAG_OBJECTIVE, true);
    arguments[1] = unknown_term(objective);
    return STATUS_SUCCESS;
}

/*
 * '$clpq_descend'(+Objective, +Watched, -Least) minimises the objective. Least is [] if it has paused for
 * the collector, and it fails if there is no least value. If Watched is [], some rows are left out of date,
 * so the caller must backtrack afterwards.
 */
static enum status descend(struct engine *engine, term *arguments)
{
    struct solver solver = begin_pausable(engine);
    const struct unknown *objective = require_unknown(engine, arguments[0]);
    solver.is_throwaway = arguments[1] == ATOM_NIL;
    enum outcome outcome = simplex_minimize(&solver, objective);
    arguments[2] = outcome == OUTCOME_DONE ? unknown_value(engine, objective).real : ATOM_NIL;
    return status_of(outcome != OUTCOME_IMPOSSIBLE);
}

/* '$clpq_value'(+Expression, -Value): at the point where the tableau stands. */
static enum status current_value(struct engine *engine, term *arguments)
{
    struct solver solver = solver_begin(engine);
    struct sum sum;
    if (read_expression(&solver, arguments[0], &sum) != READ_LINEAR)
        raise_type(engine, "linear_expression", arguments[0]);
    arguments[1] = sum.constant;
    vector_each (monomial, &sum)
        arguments[1] = fraction_add_product(engine, arguments[1], monomial->coefficient,
                                            unknown_value(engine, unknown_at(monomial->unknown)).real);
    return STATUS_SUCCESS;
}

static enum purpose require_purpose(struct engine *engine, term name)
{
    static const char *const names[] = {"call", "answer", "show", "dump"};
    for (enum purpose purpose = PURPOSE_CALL; purpose <= PURPOSE_DUMP; purpose++)
        if (is_atom_named(engine, name, names[purpose]))
            return purpose;
    raise_domain(engine, "projection_purpose", name);
}

static term inner_goals(struct engine *engine, struct projection *projection)
{
    struct zone zone;
    bool is_linear = projection->nonlinear == ATOM_NIL;
    if (is_linear && zone_from_system(&zone, &projection->system))
        return zone_goals(engine, &zone);
    system_prune(&projection->system);
    if (is_linear && zone_from_system(&zone, &projection->system))
        return zone_goals(engine, &zone);
    term constraints = system_describe(&projection->system, projection->nonlinear);
    term list = list_variables(engine, constraints, ATOM_NIL);
    return make_pair(engine, make_named(engine, "$clpq_system", list, constraints), ATOM_NIL);
}

/* A projection for a table. */
static term project_inner(struct engine *engine, const term *variables, size_t count, enum purpose purpose)
{
    struct zone zone;
    if (!has_waiting(all_waiting(engine)) && network_project(engine, variables, count, &zone))
        return zone_goals(engine, &zone);
    struct projection projection = project(engine, make_list(engine, variables, count, ATOM_NIL), purpose);
    return inner_goals(engine, &projection);
}

/*
 * '$clpq_project'(+Purpose, +Variables, -Result): inner goals for call and answer, and otherwise constraints.
 */
static enum status project_store(struct engine *engine, term *arguments)
{
    enum purpose purpose = require_purpose(engine, arguments[0]);
    term_vector variables = require_items(engine, arguments[1]);
    if (purpose == PURPOSE_CALL || purpose == PURPOSE_ANSWER) {
        arguments[2] = project_inner(engine, variables.items, variables.count, purpose);
    } else {
        struct projection projection = project(engine, arguments[1], purpose);
        system_prune(&projection.system);
        arguments[2] = system_describe(&projection.system, projection.nonlinear);
    }
    scratch_free(engine, variables.items);
    return STATUS_SUCCESS;
}

bool has_only_rationals(struct engine *engine)
{
    for (term list = attributed_variables(engine); list != ATOM_NIL; list = argument_of(list, 1)) {
        term variable = argument_of(list, 0);
        if (has_attributes(variable) && (argument_of(attributes_of(variable), 0) != ATOM_CLPQ ||
                                         argument_of(attributes_of(variable), 2) != ATOM_NIL))
            return false;
    }
    return root_get(engine, ROOT_CHR) == ATOM_NIL && root_get(engine, ROOT_DELAYS) == ATOM_NIL;
}

bool rational_post_zone(struct engine *engine, term variables, term matrix)
{
    struct zone zone;
    zone_read(engine, &zone, variables, matrix);
    return network_found(engine, &zone, matrix);
}

term rational_parts(struct engine *engine, term goals)
{
    return goals == ATOM_NIL ? goals
                             : make_pair(engine, make_term(engine, ATOM_MINUS, ATOM_CLPQ, goals), ATOM_NIL);
}

term rational_answer_parts(struct engine *engine, term columns)
{
    term_vector variables = {0};
    term_variables(engine, columns, &variables);
    bool has_reals = false;
    vector_each (variable, &variables) {
        const struct unknown *unknown = unknown_find(engine, *variable);
        has_reals |= unknown && has_flag(unknown, FLAG_REAL);
    }
    term goals =
        has_reals ? NO_TERM : project_inner(engine, variables.items, variables.count, PURPOSE_ANSWER);
    scratch_free(engine, variables.items);
    return has_reals ? NO_TERM : rational_parts(engine, goals);
}

/* '$clpq_network_bounds'(+Variable, -Constraints) */
static enum status network_bounds(struct engine *engine, term *arguments)
{
    struct system system;
    if (!project_network(engine, arguments[0], &system))
        return STATUS_FAILURE;
    arguments[1] = system_describe(&system, ATOM_NIL);
    return STATUS_SUCCESS;
}

static bool post_difference(struct solver *solver, const struct zone *zone,
                            const struct constraint *difference)
{
    struct monomial monomials[2];
    struct sum sum = {monomials, .constant = difference->constant};
    for (const struct entry *entry = difference->entries; entry < difference->entries + difference->count;
         entry++) {
        term value = deref(zone->variables[entry->dimension + 1]);
        if (is_variable(value))
            monomials[sum.count++] =
                (struct monomial){unknown_term(unknown_ensure(solver->engine, value)), entry->coefficient};
        else if (is_rational(value))
            sum.constant = fraction_add_product(solver->engine, sum.constant, value, entry->coefficient);
        else
            raise_not_rational(solver->engine, value);
    }
    return solver_add(solver, &sum, difference->relation) && simplex_settle(solver) == OUTCOME_DONE;
}

/* '$clpq_zone'(+Variables, +Matrix) */
static enum status post_zone(struct engine *engine, term *arguments)
{
    struct zone zone;
    zone_read(engine, &zone, arguments[0], arguments[1]);
    if (network_found(engine, &zone, arguments[1]))
        return STATUS_SUCCESS;
    struct solver solver = solver_begin(engine);
    constraint_vector differences = zone_constraints(engine, &zone);
    vector_each (difference, &differences)
        if (!post_difference(&solver, &zone, *difference))
            return STATUS_FAILURE;
    return status_of(solver_propagate(&solver) == OUTCOME_DONE);
}

/* '$clpq_zone_constraints'(+Variables, +Matrix, -Constraints) */
static enum status describe_zone(struct engine *engine, term *arguments)
{
    arguments[2] = zone_describe(engine, arguments[0], arguments[1]);
    return STATUS_SUCCESS;
}

/* '$clpq_zone_within'(+Variables, +Matrix, +OuterVariables, +OuterMatrix) */
static enum status compare_zones(struct engine *engine, term *arguments)
{
    struct zone inner, outer;
    zone_read(engine, &inner, arguments[0], arguments[1]);
    zone_read(engine, &outer, arguments[2], arguments[3]);
    return status_of(zone_is_within(engine, &inner, &outer));
}

/* '$clpq_zone_union'(+Variables, +Matrix, +OtherVariables, +OtherMatrix, -Goals) */
static enum status unite_zones(struct engine *engine, term *arguments)
{
    struct zone left, right;
    zone_read(engine, &left, arguments[0], arguments[1]);
    zone_read(engine, &right, arguments[2], arguments[3]);
    if (!zone_unite(engine, &left, &right))
        return STATUS_FAILURE;
    arguments[4] = zone_goals(engine, &left);
    return STATUS_SUCCESS;
}

bool rational_rules_out(enum domain_question question, term goals, term others)
{
    if (!is_pair(goals) || !is_pair(others))
        return false;
    term first = argument_of(goals, 0), second = argument_of(others, 0);
    return arity_of(first) == 2 && has_functor(second, functor_of(first)) &&
           arguments_of(first)[0] == arguments_of(second)[0] && name_of(first) == ATOM_CLPQ_ZONE &&
           zone_rules_out(question, argument_of(first, 1), argument_of(second, 1));
}

const struct builtin rational_builtins[] = {
    {"$clpq_post", 2, post_rational, .results = 1},
    {"$clpr_post", 2, post_real, .results = 1},
    {"$clpr_declare", 1, declare_reals},
    {"$clpr_among", 2, list_reals, BUILTIN_TEST, .results = 1},
    {"$clpr_is_rounding_error", 2, check_rounding_error, BUILTIN_TEST},
    {"$clpq_unify", 3, follow_unification, .results = 1},
    {"$clpq_resume", 2, resume, .results = 1},
    {"$clpq_has_waiting", 0, any_waits, BUILTIN_TEST},
    {"$clpq_has_waiting", 1, variable_waits, BUILTIN_TEST},
    {"$clpq_drop_waiting", 1, drop_waiting},
    {"$clpq_objective", 2, make_objective, .results = 1},
    {"$clpq_descend", 3, descend, .results = 1},
    {"$clpq_value", 2, current_value, .results = 1},
    {"$clpq_project", 3, project_store, .results = 1},
    {"$clpq_network_bounds", 2, network_bounds, .results = 1},
    {"$clpq_zone", 2, post_zone},
    {"$clpq_zone_constraints", 3, describe_zone, BUILTIN_TEST, .results = 1},
    {"$clpq_zone_within", 4, compare_zones, BUILTIN_TEST},
    {"$clpq_zone_union", 5, unite_zones, BUILTIN_TEST, .results = 1},
    {0},
};
