/*
 * Finds what a system entails, with a tableau of its own in which each constraint is a slack. A constraint
 * is redundant if the tableau has no solution when that slack's bound is turned round.
 */
#include "domain/rational/simplex.h"
#include "domain/rational/system.h"

struct probe {
    struct solver solver;
    struct unknown **unknowns; /* by dimension */
    struct unknown **slacks;   /* by constraint */
};

static struct unknown *add_slack(struct probe *probe, const struct constraint *constraint)
{
    struct engine *engine = probe->solver.engine;
    struct sum sum = {.constant = constraint->constant};
    for (size_t i = 0; i < constraint->count; i++) {
        const struct entry *entry = &constraint->entries[i];
        arena_push(engine, &sum, {unknown_term(probe->unknowns[entry->dimension]), entry->coefficient});
    }
    tableau_expand(&probe->solver, &sum);
    return tableau_add_slack(&probe->solver);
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
                          arena_allocate(engine, system->constraints.count * sizeof *probe.slacks)};
    /* The store's own solution is a solution here too, or misses by an infinitesimal. */
    for (size_t i = 0; i < system->dimensions.count; i++) {
        probe.unknowns[i] = unknown_create(engine, NONE);
        probe.unknowns[i]->value = unknown_value(engine, system->dimensions.items[i].unknown);
    }
    for (size_t i = 0; i < system->constraints.count; i++) {
        const struct constraint *constraint = system->constraints.items[i];
        if (!is_restriction(constraint))
            continue;
        probe.slacks[i] = add_slack(&probe, constraint);
        if (is_inequality(constraint))
            simplex_bound(&probe.solver, probe.slacks[i], SIDE_LOWER, ZERO,
                          constraint->relation == RELATION_ABOVE);
        else
            unknown_set_flag(engine, probe.slacks[i], FLAG_NONZERO, true);
    }
    simplex_settle(&probe.solver);
    return probe;
}

static void release(struct engine *engine, struct unknown *slack)
{
    assign(engine, &slack->bounds[SIDE_LOWER], NONE);
    assign(engine, &slack->flags, ZERO);
}

/* Whether the others force the slack into a relation with zero. It leaves no trace. */
static bool is_forced(const struct probe *probe, struct unknown *slack, enum relation relation)
{
    struct solver solver = probe->solver;
    struct engine *engine = solver.engine;
    term *heap_top = engine->heap_top;
    struct trial trial = trial_begin(engine);
    solver.is_throwaway = true;
    release(engine, slack);
    struct monomial alone = {unknown_term(slack), ONE};
    bool can_fail = relation == RELATION_DIFFERENT
                        ? simplex_add(&solver, &(struct sum){&alone, 1, .constant = ZERO}, RELATION_EQUAL)
                        : simplex_bound(&solver, slack, SIDE_UPPER, ZERO, relation == RELATION_AT_LEAST);
    can_fail = can_fail && simplex_settle(&solver) == OUTCOME_DONE;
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

void system_prune(struct system *system)
{
    struct engine *engine = system->engine;
    term *heap_top = engine->heap_top;
    struct probe probe = {0};
    /* Where either of two would do, an inequality stays rather than a disequation. */
    for (int inequalities = 0; inequalities < 2; inequalities++) {
        for (size_t i = system->constraints.count; i-- > 0;) {
            struct constraint *constraint = system->constraints.items[i];
            if (!is_restriction(constraint) || is_inequality(constraint) != inequalities ||
                is_plainly_needed(system, constraint))
                continue;
            if (!probe.slacks)
                probe = probe_open(system);
            if (is_forced(&probe, probe.slacks[i], constraint->relation)) {
                release(engine, probe.slacks[i]);
                system_drop(system, constraint);
            }
        }
    }
    system->oblique = 0;
    engine->heap_top = heap_top;
}

bool system_entails(struct system *system, const struct constraint *inequality)
{
    term *heap_top = system->engine->heap_top;
    struct probe probe = probe_open(system);
    struct unknown *slack = add_slack(&probe, inequality);
    bool is_entailed = is_forced(&probe, slack, inequality->relation);
    system->engine->heap_top = heap_top;
    return is_entailed;
}
