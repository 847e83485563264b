#include "compile/opening.h"

/* A clause with a larger opening is not taken to commit. This bounds the recursion too. */
#define OPENING_PARTS_MAX 64

static bool is_matching(term goal)
{
    return has_functor(goal, FUNCTOR(ATOM_MATCH, 2));
}

static bool is_unification(term goal)
{
    return has_functor(goal, FUNCTOR(ATOM_UNIFY, 2)) || is_matching(goal);
}

/* Says whether the goals after these may still belong to the opening. */
static bool read_goals(struct opening *opening, term body, size_t depth)
{
    if (has_functor(body, FUNCTOR(ATOM_COMMA, 2)))
        return depth < 2 * (size_t)OPENING_GOALS_MAX &&
               read_goals(opening, argument_of(body, 0), depth + 1) &&
               read_goals(opening, argument_of(body, 1), depth + 1);
    opening->has_cut = body == ATOM_CUT;
    bool is_before_guard = opening->guard == opening->count;
    if (opening->has_cut || opening->count == OPENING_GOALS_MAX || !(is_before_guard || is_unification(body)))
        return false;
    opening->goals[opening->count++] = body;
    opening->guard += is_before_guard && is_unification(body);
    return true;
}

struct opening opening_of(const struct clause *clause, bool reads_body)
{
    struct opening opening = {clause_head(clause)};
    if (reads_body && clause->is_rule)
        read_goals(&opening, clause_body(clause), 0);
    return opening;
}

term opening_resolve(const struct opening *opening, term part)
{
    part = deref(part);
    for (size_t i = 0; i < opening->guard && is_variable(part); i++) {
        term left = argument_of(opening->goals[i], 0);
        term right = argument_of(opening->goals[i], 1);
        if (left == part && !is_variable(right))
            part = right;
        else if (right == part && !is_variable(left) && !is_matching(opening->goals[i]))
            part = left;
    }
    return part;
}

term opening_part(const struct opening *opening, const struct call_shape *shape, size_t place)
{
    const struct place *wanted = &shape->places[place];
    term whole = wanted->parent == NO_PLACE ? opening->head : opening_part(opening, shape, wanted->parent);
    return is_compound(whole) ? opening_resolve(opening, arguments_of(whole)[wanted->index]) : NO_TERM;
}

size_t opening_place_of(const struct opening *opening, const struct call_shape *shape, term variable)
{
    for (size_t place = 0; place < shape->count && is_variable(variable); place++)
        if (opening_part(opening, shape, place) == variable)
            return place;
    return NO_PLACE;
}

/* A dry run of the opening. */
struct rehearsal {
    const struct call_shape *shape;
    size_t parts, count;
    term variables[OPENING_PARTS_MAX]; /* those met so far */
    size_t places[OPENING_PARTS_MAX];  /* where each got its value, or NO_PLACE */
    size_t result;
};

static size_t find_variable(const struct rehearsal *rehearsal, term variable)
{
    size_t i = 0;
    while (i < rehearsal->count && rehearsal->variables[i] != variable)
        i++;
    return i;
}

static size_t place_below(const struct call_shape *shape, size_t parent, size_t index)
{
    for (size_t place = 0; place < shape->count; place++)
        if (shape->places[place].parent == parent && shape->places[place].index == index)
            return place;
    return NO_PLACE;
}

enum manner {
    UNIFYING,
    MATCHING, /* which binds nothing of the call */
    BUILDING, /* the part goes into a result, so that nothing can clash */
};

static bool surely_fits(struct rehearsal *rehearsal, term part, size_t place, enum manner manner)
{
    if (rehearsal->parts++ >= OPENING_PARTS_MAX)
        return false;
    if (is_variable(part) && find_variable(rehearsal, part) == rehearsal->count) {
        rehearsal->variables[rehearsal->count] = part;
        rehearsal->places[rehearsal->count++] = place;
        return true;
    }
    if (manner != BUILDING) {
        if (place == NO_PLACE)
            return false;
        const struct place *known = &rehearsal->shape->places[place];
        if (known->standing == PLACE_UNSEEN || known->standing == PLACE_UNBOUND) {
            if (manner == MATCHING || rehearsal->result != NO_PLACE)
                return false;
            rehearsal->result = place;
            manner = BUILDING;
        } else if (known->standing != PLACE_KEYED || is_box(part) || index_key(part) != known->key) {
            return false;
        }
    }
    for (size_t i = 0; i < arity_of(part); i++)
        if (!surely_fits(rehearsal, argument_of(part, i),
                         manner == BUILDING ? NO_PLACE : place_below(rehearsal->shape, place, i), manner))
            return false;
    return true;
}

static bool surely_unifies(struct rehearsal *rehearsal, term goal)
{
    bool swaps = !is_matching(goal) && find_variable(rehearsal, argument_of(goal, 0)) == rehearsal->count;
    size_t known = find_variable(rehearsal, argument_of(goal, swaps));
    return known < rehearsal->count &&
           surely_fits(rehearsal, argument_of(goal, !swaps), rehearsal->places[known],
                       is_matching(goal) ? MATCHING : UNIFYING);
}

bool opening_commits(const struct opening *opening, const struct call_shape *shape, size_t *result)
{
    if (!opening->has_cut)
        return false;
    struct rehearsal rehearsal = {shape, .result = NO_PLACE};
    for (size_t i = 0; i < arity_of(opening->head); i++)
        if (!surely_fits(&rehearsal, argument_of(opening->head, i), place_below(shape, NO_PLACE, i),
                         UNIFYING))
            return false;
    for (size_t i = 0; i < opening->count; i++)
        if (i != opening->guard && !surely_unifies(&rehearsal, opening->goals[i]))
            return false;
    *result = rehearsal.result;
    return true;
}
