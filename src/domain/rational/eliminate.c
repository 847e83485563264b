/* Removes the local dimensions of a system: by its equations where it can, then by Fourier and Motzkin. */
#include "domain/rational/system.h"

/*
 * An extra cost for eliminating a dimension that has been in an equation with a target, so that it goes
 * last. A delay is one such: it is in an equation with every clock. Eliminated last, it turns differences
 * into differences. Eliminated early, it makes many redundant constraints.
 */
#define COUPLING_PENALTY 32
/*
 * Redundant constraints are looked for once this many oblique ones (neither bounds nor differences) have
 * been made, if that is also at least half as many as the system has.
 */
#define PRUNING_INTERVAL_MIN 12

static size_t choose_subject(const struct system *system, const struct constraint *equation)
{
    const struct dimension *dimensions = system->dimensions.items;
    size_t best = equation->entries[equation->count - 1].dimension;
    for (size_t i = equation->count - 1; i-- > 0;) {
        const struct dimension *dimension = &dimensions[equation->entries[i].dimension];
        bool is_rarer = dimension->role >= ROLE_LOCAL && dimension->uses.count < dimensions[best].uses.count;
        if (dimension->role > dimensions[best].role || (dimension->role == dimensions[best].role && is_rarer))
            best = equation->entries[i].dimension;
    }
    return best;
}

static void solve(struct system *system, struct constraint *equation)
{
    struct dimension *dimensions = system->dimensions.items;
    size_t subject = choose_subject(system, equation);
    constraint_vector uses = system_uses(system, subject);
    vector_each (use, &uses) {
        if (*use == equation)
            continue;
        struct constraint *rewritten = constraint_cancel(system->engine, *use, equation, subject);
        rewritten->is_solved = (*use)->is_solved;
        system_drop(system, *use);
        system_add(system, rewritten);
    }
    equation->is_solved = true;
    if (dimensions[subject].role >= ROLE_LOCAL)
        system_drop(system, equation);
    if (dimensions[subject].role == ROLE_LOCAL &&
        dimensions[equation->entries[0].dimension].role == ROLE_TARGET)
        for (size_t i = 0; i < equation->count; i++)
            dimensions[equation->entries[i].dimension].is_coupled = true;
}

static bool limits(const struct constraint *constraint, size_t dimension, enum side side)
{
    return is_inequality(constraint) &&
           side_through(constraint_coefficient(constraint, dimension), SIDE_LOWER) == side;
}

/* The constraints that come of adding each lower bound of a dimension to each upper bound, to cancel it. */
static constraint_vector combine_bounds(struct system *system, size_t dimension)
{
    constraint_vector uses = system_uses(system, dimension), uppers = {0}, results = {0};
    vector_each (use, &uses)
        if (limits(*use, dimension, SIDE_UPPER))
            arena_push(system->engine, &uppers, *use);
    vector_each (lower, &uses) {
        if (!limits(*lower, dimension, SIDE_LOWER))
            continue;
        vector_each (upper, &uppers) {
            struct constraint *result = constraint_cancel(system->engine, *lower, *upper, dimension);
            if ((*upper)->relation == RELATION_ABOVE)
                result->relation = RELATION_ABOVE;
            arena_push(system->engine, &results, result);
        }
    }
    return results;
}

/*
 * If a dimension's bounds never meet, it has infinitely many values, and disequations cannot take them all.
 */
static bool keep_apart(struct system *system, constraint_vector combinations)
{
    vector_each (combination, &combinations) {
        if ((*combination)->relation == RELATION_ABOVE || (*combination)->count == 0)
            continue;
        (*combination)->relation = RELATION_ABOVE;
        if (!system_entails(system, *combination))
            return false;
    }
    return true;
}

static void eliminate(struct system *system, size_t index, bool is_exact)
{
    struct dimension *dimension = &system->dimensions.items[index];
    if (dimension->others > 0 && is_exact)
        system_prune(system);
    constraint_vector combinations = combine_bounds(system, index);
    if (dimension->others > 0 && is_exact && !keep_apart(system, combinations)) {
        dimension->role = ROLE_KEPT;
        return;
    }
    vector_each (use, &dimension->uses)
        system_drop(system, *use);
    vector_each (combination, &combinations)
        system_add(system, *combination);
}

/* About how many constraints the system would gain by losing a dimension. INT64_MAX if that is to stay. */
static int64_t cost_of(const struct dimension *dimension)
{
    if (dimension->role < ROLE_LOCAL || !is_used(dimension))
        return INT64_MAX;
    int64_t lower = (int64_t)dimension->bounds[SIDE_LOWER], upper = (int64_t)dimension->bounds[SIDE_UPPER];
    int64_t growth = lower * upper - lower - upper;
    return (growth > 0 ? growth : 0) + (dimension->is_coupled && lower * upper > 0 ? COUPLING_PENALTY : 0);
}

static int64_t least_cost(const struct system *system)
{
    int64_t least = INT64_MAX;
    vector_each (dimension, &system->dimensions)
        if (cost_of(dimension) < least)
            least = cost_of(dimension);
    return least;
}

void system_eliminate(struct system *system, bool is_exact)
{
    for (size_t i = 0; i < system->constraints.count; i++) {
        struct constraint *constraint = system->constraints.items[i];
        if (constraint->relation == RELATION_EQUAL && !constraint->is_dropped && !constraint->is_solved)
            solve(system, constraint);
    }
    system_sharpen(system);
    system->oblique = 0;
    for (int64_t least; (least = least_cost(system)) != INT64_MAX;) {
        for (size_t i = 0; i < system->dimensions.count; i++) {
            if (cost_of(&system->dimensions.items[i]) > least)
                continue;
            if (least > 0 && system->oblique >= PRUNING_INTERVAL_MIN && system->oblique >= system->live / 2)
                system_prune(system);
            eliminate(system, i, is_exact);
        }
    }
    system_sharpen(system);
}
