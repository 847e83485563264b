/*
 * Finds what a system entails, with a tableau of its own in which each constraint is one condition on one
 * unknown. A constraint is redundant if the tableau has no solution when its condition is turned round.
 */
#include "domain/rational/simplex.h"
#include "domain/rational/system.h"

struct condition {
    struct unknown *unknown;
    enum relation relation;
    enum side side; /* of an inequality's bound */
    term bound;
};

struct probe {
    struct solver solver;
    struct unknown **unknowns;    /* by dimension */
    struct condition *conditions; /* by constraint */
};

/* A constraint as a condition on a new slack. The condition is not yet imposed. */
static struct condition slack_condition(struct probe *probe, const struct constraint *constraint)
{
    struct engine *engine = probe->solver.engine;
    struct sum sum = {.constant = constraint->constant};
    for (size_t i = 0; i < constraint->count; i++) {
        const struct entry *entry = &constraint->entries[i];
        arena_push(engine, &sum, {unknown_term(probe->unknowns[entry->dimension]), entry->coefficient});
    }
    tableau_expand(&probe->solver, &sum);
    return (struct condition){tableau_add_slack(&probe->solver), constraint->relation, SIDE_LOWER, ZERO};
}

static bool is_simple_bound(const struct constraint *constraint)
{
    return constraint->count == 1 && is_inequality(constraint);
}

static struct condition impose(struct probe *probe, const struct constraint *constraint)
{
    struct engine *engine = probe->solver.engine;
    const struct entry *first = constraint->entries;
    struct condition condition;
    if (is_simple_bound(constraint))
        condition = (struct condition){
            probe->unknowns[first->dimension], constraint->relation,
            side_through(first->coefficient, SIDE_LOWER),
            fraction_multiply(engine, constraint->constant, fraction_negate(engine, first->coefficient))};
    else
        condition = slack_condition(probe, constraint);
    if (is_inequality(constraint))
        simplex_bound(&probe->solver, condition.unknown, condition.side, condition.bound,
                      condition.relation == RELATION_ABOVE);
    else
        unknown_set_flag(engine, condition.unknown, FLAG_NONZERO, true);
    return condition;
}

static void lift(struct solver *solver, const struct condition *condition)
{
    if (condition->relation == RELATION_DIFFERENT)
        unknown_set_flag(solver->engine, condition->unknown, FLAG_NONZERO, false);
    else
        tableau_set_bound(solver, condition->unknown, condition->side, NONE, false);
}

static bool impose_opposite(struct solver *solver, const struct condition *condition)
{
    struct monomial alone = {unknown_term(condition->unknown), ONE};
    if (condition->relation == RELATION_DIFFERENT)
        return simplex_add(solver, &(struct sum){&alone, 1, .constant = ZERO}, RELATION_EQUAL);
    return simplex_bound(solver, condition->unknown, !condition->side, condition->bound,
                         condition->relation == RELATION_AT_LEAST);
}

/* A solved equation only names a sum, and so restricts nothing. */
static bool is_restriction(const struct constraint *constraint)
{
    return !constraint->is_dropped && constraint->relation != RELATION_EQUAL;
}

static struct probe probe_open(const struct system *system)
{
    struct engine *engine = system->engine;
    struct probe probe = {solver_begin(engine),
                          arena_allocate(engine, system->dimensions.count * sizeof *probe.unknowns),
                          arena_allocate(engine, system->constraints.count * sizeof *probe.conditions)};
    /* The store's own solution is a solution here too, or misses by an infinitesimal. */
    for (size_t i = 0; i < system->dimensions.count; i++) {
        probe.unknowns[i] = unknown_create(engine, NONE);
        probe.unknowns[i]->value = unknown_value(engine, system->dimensions.items[i].unknown);
    }
    for (size_t i = 0; i < system->constraints.count; i++)
        if (is_restriction(system->constraints.items[i]))
            probe.conditions[i] = impose(&probe, system->constraints.items[i]);
    simplex_settle(&probe.solver);
    return probe;
}

/* Whether a condition follows from the others. It leaves no trace. */
static bool is_forced(const struct probe *probe, const struct condition *condition)
{
    struct solver solver = probe->solver;
    struct engine *engine = solver.engine;
    term *heap_top = engine->heap_top;
    struct trial trial = trial_begin(engine);
    solver.is_throwaway = true;
    lift(&solver, condition);
    bool can_fail = impose_opposite(&solver, condition) && simplex_settle(&solver) == OUTCOME_DONE;
    trial_undo(engine, trial);
    engine->heap_top = heap_top;
    return !can_fail;
}

/* The only limit on one side of a dimension is needed: nothing else stops the dimension going that way. */
static bool is_plainly_needed(const struct system *system, const struct constraint *constraint)
{
    for (size_t i = 0; i < constraint->count; i++) {
        const struct dimension *dimension = &system->dimensions.items[constraint->entries[i].dimension];
        enum side side = side_through(constraint->entries[i].coefficient, SIDE_LOWER);
        if (is_inequality(constraint) && dimension->bounds[side] == 1)
            return true;
    }
    return false;
}

static void drop_if_redundant(struct system *system, struct probe *probe, size_t index)
{
    struct constraint *constraint = system->constraints.items[index];
    if (!is_restriction(constraint) || is_plainly_needed(system, constraint))
        return;
    if (!probe->conditions)
        *probe = probe_open(system);
    if (!is_forced(probe, &probe->conditions[index]))
        return;
    system_drop(system, constraint);
    /*
     * A redundant bound that is not strict follows from the constraints that stay. So it can be left in the
     * tableau, where it shortens later proofs.
     */
    if (!is_simple_bound(constraint) || constraint->relation == RELATION_ABOVE)
        lift(&probe->solver, &probe->conditions[index]);
}

void system_prune(struct system *system)
{
    term *heap_top = system->engine->heap_top;
    struct probe probe = {0};
    /* Where either of two would do, an inequality stays rather than a disequation. */
    for (int inequalities = 0; inequalities < 2; inequalities++)
        for (size_t i = system->constraints.count; i-- > 0;)
            if (is_inequality(system->constraints.items[i]) == inequalities)
                drop_if_redundant(system, &probe, i);
    system->oblique = 0;
    system->engine->heap_top = heap_top;
}

bool system_entails(struct system *system, const struct constraint *inequality)
{
    term *heap_top = system->engine->heap_top;
    struct probe probe = probe_open(system);
    struct condition condition = slack_condition(&probe, inequality);
    bool is_entailed = is_forced(&probe, &condition);
    system->engine->heap_top = heap_top;
    return is_entailed;
}
