#include "domain/rational/simplex.h"

#include "term/error.h"
#include "term/hash.h"

/* After so many pivots for one constraint, Bland's rule takes over, which cannot cycle. */
#define FREE_PIVOTS 200
#define SHORT_ROW 8

static const struct value origin = {TAG_SMALL, TAG_SMALL};

static void begin_round(struct solver *solver)
{
    solver->round = make_small(solver->engine->heap_top - solver->engine->heap_base);
    solver->pivots = 0;
}

/*
 * Chooses the parameter to solve an equation for: the one that the fewest rows have. Among equals, a short
 * equation prefers one without bounds, which needs no repair. A long one chooses by a hash. If it always
 * chose the running total in a chain of sums, each row would be longer than the last.
 */
static size_t choose_subject(const struct sum *sum)
{
    size_t best = 0;
    int64_t best_cost = INT64_MAX;
    for (size_t i = 0; i < sum->count; i++) {
        const struct unknown *parameter = unknown_at(sum->items[i].unknown);
        uint8_t handicap =
            sum->count <= SHORT_ROW ? is_bounded(parameter) : (uint8_t)hash_mix(sum->count << 20, i);
        int64_t cost = small_value(parameter->column_length) * (UINT8_MAX + 1) + handicap;
        if (cost < best_cost) {
            best = i;
            best_cost = cost;
        }
    }
    return best;
}

static bool holds(term constant, enum relation relation)
{
    if (constant == ZERO)
        return relation == RELATION_EQUAL || relation == RELATION_AT_LEAST;
    return relation == RELATION_DIFFERENT || (relation != RELATION_EQUAL && !fraction_is_negative(constant));
}

bool simplex_bound(struct solver *solver, struct unknown *unknown, enum side side, term bound, bool strict)
{
    struct engine *engine = solver->engine;
    if (unknown->bounds[side] != NONE) {
        int looser = toward(side, fraction_compare(bound, unknown->bounds[side]));
        if (looser > 0 || (looser == 0 && !strict))
            return true;
    }
    tableau_set_bound(solver, unknown, side, bound, strict);
    begin_round(solver);
    term opposite = unknown->bounds[!side];
    if (opposite != NONE && toward(side, fraction_compare(bound, opposite)) <= 0) {
        /* The bounds meet or cross. Fixing the unknown at one checks it against both. */
        struct monomial alone = {unknown_term(unknown), ONE};
        tableau_expand(solver, &(struct sum){&alone, 1, .constant = fraction_negate(engine, bound)});
        return solver->sum.count > 0 && tableau_solve(solver, choose_subject(&solver->sum));
    }
    if (is_basic(unknown)) {
        tableau_suspect(solver, unknown);
    } else if (is_past_limit(unknown, side, unknown->value)) {
        assign(engine, &unknown->moved, solver->round);
        tableau_move(solver, unknown, limit_of(unknown, side));
    }
    return true;
}

/* Takes a sum of one monomial. */
static bool bound_alone(struct solver *solver, const struct sum *sum, bool strict)
{
    term coefficient = sum->items[0].coefficient;
    term bound = fraction_divide(solver->engine, fraction_negate(solver->engine, sum->constant), coefficient);
    return simplex_bound(solver, unknown_at(sum->items[0].unknown), side_through(coefficient, SIDE_LOWER),
                         bound, strict);
}

bool simplex_add(struct solver *solver, const struct sum *sum, enum relation relation)
{
    tableau_expand(solver, sum);
    if (solver->sum.count == 0)
        return holds(solver->sum.constant, relation);
    if (relation == RELATION_EQUAL) {
        begin_round(solver);
        return tableau_solve(solver, choose_subject(&solver->sum));
    }
    if (relation == RELATION_DIFFERENT) {
        unknown_set_flag(solver->engine, tableau_add_slack(solver), FLAG_NONZERO, true);
        return true;
    }
    bool strict = relation == RELATION_ABOVE;
    if (solver->sum.count == 1)
        return bound_alone(solver, &solver->sum, strict);
    if (sum->count == 1)
        return bound_alone(solver, sum, strict);
    return simplex_bound(solver, tableau_add_slack(solver), SIDE_LOWER, ZERO, strict);
}

struct violation {
    struct unknown *basic;
    enum side side;
    struct value value;
};

static bool is_violated(struct engine *engine, struct unknown *suspect, struct violation *violation)
{
    if (!is_basic(suspect) || is_constant(suspect))
        return false;
    struct value value = unknown_value(engine, suspect);
    bool is_low = is_past_limit(suspect, SIDE_LOWER, value);
    *violation = (struct violation){suspect, is_low ? SIDE_LOWER : SIDE_UPPER, value};
    return is_low || is_past_limit(suspect, SIDE_UPPER, value);
}

/* Drops the repeats among the suspects, and those in bounds, and puts the oldest of the rest first. */
static void sift_suspects(struct solver *solver)
{
    struct engine *engine = solver->engine;
    VECTOR(struct unknown *) kept = {0};
    size_t oldest = 0;
    struct violation violation;
    for (struct unknown *suspect; (suspect = next_unknown(&solver->suspects));) {
        size_t place = (size_t)small_value(suspect->mark);
        if ((place < kept.count && kept.items[place] == suspect) || !is_violated(engine, suspect, &violation))
            continue;
        suspect->mark = make_small((int64_t)kept.count);
        arena_push(engine, &kept, suspect);
        if (suspect < kept.items[oldest])
            oldest = kept.count - 1;
    }
    for (size_t i = 1; i <= kept.count; i++)
        tableau_suspect(solver, kept.items[(oldest + i) % kept.count]);
}

static bool is_sparser(const struct unknown *parameter, const struct unknown *best)
{
    return !best || small_value(parameter->column_length) < small_value(best->column_length);
}

/*
 * Whether a parameter may be moved to this value. A value computed from a long row has all of the row's
 * denominators, and repeated moves would multiply them, so big numbers are mostly refused.
 */
static bool is_simple(term number, const struct row *row)
{
    return is_small(number) || (row_length(row) <= 2 && box_size(number) <= 3);
}

/*
 * Repairs a row by moving one parameter, if one has the room. That leaves the tableau as sparse as it
 * was, so a change runs down a chain in linear time. No parameter moves twice in a round.
 */
static bool repair_by_moving(struct solver *solver, const struct violation *violation)
{
    struct engine *engine = solver->engine;
    const struct row *row = row_of(violation->basic);
    struct value gap =
        value_add_product(engine, limit_of(violation->basic, violation->side), violation->value, MINUS_ONE);
    struct unknown *best = NULL;
    struct value best_value = origin;
    for (size_t i = 0; i < row_length(row); i++) {
        struct unknown *parameter = unknown_at(row->monomials[i].unknown);
        term coefficient = row->monomials[i].coefficient;
        enum side side = side_through(coefficient, !violation->side);
        if (parameter->moved == solver->round || !is_sparser(parameter, best) || !has_room(parameter, side))
            continue;
        struct value value =
            value_add_product(engine, parameter->value, gap, fraction_divide(engine, ONE, coefficient));
        if (is_simple(value.real, row) && is_simple(value.epsilon, row) &&
            !is_past_limit(parameter, side, value)) {
            best = parameter;
            best_value = value;
        }
    }
    if (!best)
        return false;
    assign(engine, &best->moved, solver->round);
    tableau_move(solver, best, best_value);
    return true;
}

static bool repair(struct solver *solver, const struct violation *violation)
{
    bool is_free = solver->pivots < FREE_PIVOTS;
    if (is_free && repair_by_moving(solver, violation))
        return true;
    const struct row *row = row_of(violation->basic);
    struct unknown *entering = NULL;
    for (size_t i = 0; i < row_length(row); i++) {
        struct unknown *parameter = unknown_at(row->monomials[i].unknown);
        if (has_room(parameter, side_through(row->monomials[i].coefficient, !violation->side)) &&
            (is_free ? is_sparser(parameter, entering) : !entering || parameter < entering))
            entering = parameter;
    }
    if (entering) {
        tableau_pivot(solver, violation->basic, violation->side, entering);
        return true;
    }
    return fraction_equal(violation->value.real, violation->basic->bounds[violation->side]) &&
           tableau_pin(solver, row, !violation->side);
}

/* Whether to pause for the collector. Never with a goal woken: it would run on an unsettled tableau. */
static bool should_pause(const struct solver *solver)
{
    poll_interrupt(solver->engine);
    return solver->pause_at && solver->engine->heap_top > solver->pause_at &&
           solver->engine->wakes == ATOM_NIL;
}

enum outcome simplex_settle(struct solver *solver)
{
    while (solver->suspects != ATOM_NIL) {
        if (should_pause(solver))
            return OUTCOME_PAUSED;
        if (solver->pivots >= FREE_PIVOTS)
            sift_suspects(solver);
        struct unknown *suspect = next_unknown(&solver->suspects);
        struct violation violation;
        if (suspect && is_violated(solver->engine, suspect, &violation) && !repair(solver, &violation))
            return OUTCOME_IMPOSSIBLE;
    }
    return OUTCOME_DONE;
}

/*
 * The monomial that lowers a row fastest or, by Bland's rule, the oldest that lowers it. NULL if none does.
 */
static const struct monomial *choose_descent(struct engine *engine, const struct row *row, bool by_age)
{
    const struct monomial *best = NULL;
    term best_slope = ZERO;
    for (size_t i = 0; i < row_length(row); i++) {
        const struct monomial *monomial = &row->monomials[i];
        if (!has_room(unknown_at(monomial->unknown), side_through(monomial->coefficient, SIDE_LOWER)))
            continue;
        term slope = fraction_magnitude(engine, monomial->coefficient);
        if (!best || (by_age ? monomial->unknown < best->unknown : fraction_compare(slope, best_slope) > 0)) {
            best = monomial;
            best_slope = slope;
        }
    }
    return best;
}

/* The first limit that a moving parameter runs into. */
struct obstacle {
    struct unknown *unknown;
    enum side side;
    struct value distance;
};

/* Considers an unknown that changes at a rate as the parameter goes toward a side. */
static void meet(struct engine *engine, struct obstacle *nearest, struct unknown *unknown, term rate,
                 enum side heading)
{
    enum side side = side_through(rate, heading);
    if (rate == ZERO || unknown->bounds[side] == NONE)
        return;
    struct value gap =
        value_add_product(engine, limit_of(unknown, side), unknown_value(engine, unknown), MINUS_ONE);
    term scale = fraction_divide(engine, heading == SIDE_UPPER ? ONE : MINUS_ONE, rate);
    struct value distance = value_add_product(engine, origin, gap, scale);
    int order = nearest->unknown ? value_compare(distance, nearest->distance) : -1;
    if (order < 0 || (order == 0 && unknown < nearest->unknown))
        *nearest = (struct obstacle){unknown, side, distance};
}

static struct obstacle find_obstacle(struct engine *engine, struct unknown *parameter, enum side heading)
{
    struct obstacle nearest = {0};
    meet(engine, &nearest, parameter, ONE, heading);
    term column = parameter->columns[COLUMN_BOUNDED];
    for (struct unknown *user; (user = next_unknown(&column));)
        if (is_basic(user) && is_bounded(user))
            meet(engine, &nearest, user, row_coefficient(row_of(user), parameter), heading);
    return nearest;
}

enum outcome simplex_minimize(struct solver *solver, const struct unknown *objective)
{
    /* Only pivots that do not move the point can cycle, so Bland's rule is used only after those. */
    for (bool is_stalled = true; !should_pause(solver);) {
        const struct monomial *descent = choose_descent(solver->engine, row_of(objective), is_stalled);
        if (!descent)
            return OUTCOME_DONE;
        struct unknown *parameter = unknown_at(descent->unknown);
        struct obstacle obstacle =
            find_obstacle(solver->engine, parameter, side_through(descent->coefficient, SIDE_LOWER));
        if (!obstacle.unknown)
            return OUTCOME_IMPOSSIBLE;
        if (obstacle.unknown == parameter)
            tableau_move(solver, parameter, limit_of(parameter, obstacle.side));
        else
            tableau_pivot(solver, obstacle.unknown, obstacle.side, parameter);
        is_stalled = value_compare(obstacle.distance, origin) == 0;
    }
    return OUTCOME_PAUSED;
}
