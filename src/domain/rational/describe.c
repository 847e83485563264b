/* Writes a system's constraints as SWI-Prolog does: Z = 1 + X - 2*Y, and X - 1r3*Y =< 4. */
#include <stdlib.h>

#include "domain/rational/zone.h"

static int rank_of(const struct constraint *constraint)
{
    return constraint->relation == RELATION_EQUAL ? 0 : is_inequality(constraint) ? 1 : 2;
}

/* Equations, inequalities, disequations; the shorter first; and a lower bound before its upper bound. */
static int compare_constraints(const void *first, const void *second)
{
    const struct constraint *left = *(struct constraint *const *)first;
    const struct constraint *right = *(struct constraint *const *)second;
    if (rank_of(left) != rank_of(right))
        return rank_of(left) - rank_of(right);
    if (left->count != right->count)
        return left->count < right->count ? -1 : 1;
    for (size_t i = 0; i < left->count; i++)
        if (left->entries[i].dimension != right->entries[i].dimension)
            return left->entries[i].dimension < right->entries[i].dimension ? -1 : 1;
    for (size_t i = 0; i < left->count; i++)
        if (!fraction_equal(left->entries[i].coefficient, right->entries[i].coefficient))
            return fraction_compare(right->entries[i].coefficient, left->entries[i].coefficient);
    return fraction_compare(right->constant, left->constant);
}

static term variable_of(struct system *system, size_t index)
{
    struct dimension *dimension = &system->dimensions.items[index];
    if (dimension->variable == NO_TERM)
        dimension->variable = make_variable(system->engine);
    return dimension->variable;
}

/* Adds a multiple of the first so many entries to an expression, which may be NO_TERM. */
static term append_entries(struct system *system, term expression, const struct entry *entries, size_t count,
                           term factor)
{
    struct engine *engine = system->engine;
    for (size_t i = 0; i < count; i++) {
        term coefficient = fraction_multiply(engine, entries[i].coefficient, factor);
        term sign = fraction_is_negative(coefficient) ? ATOM_MINUS : ATOM_PLUS;
        if (expression != NO_TERM)
            coefficient = fraction_magnitude(engine, coefficient);
        term product = variable_of(system, entries[i].dimension);
        if (coefficient == MINUS_ONE)
            product = make_term(engine, ATOM_MINUS, product);
        else if (coefficient != ONE)
            product = make_term(engine, ATOM_TIMES, coefficient, product);
        expression = expression == NO_TERM ? product : make_term(engine, sign, expression, product);
    }
    return expression;
}

static term describe_equation(struct system *system, const struct constraint *equation)
{
    struct engine *engine = system->engine;
    const struct entry *subject = &equation->entries[equation->count - 1];
    term factor = fraction_divide(engine, MINUS_ONE, subject->coefficient);
    term constant = fraction_multiply(engine, equation->constant, factor);
    term start = constant == ZERO && equation->count > 1 ? NO_TERM : constant;
    term value = append_entries(system, start, equation->entries, equation->count - 1, factor);
    return make_term(engine, ATOM_UNIFY, variable_of(system, subject->dimension), value);
}

static term describe(struct system *system, const struct constraint *constraint)
{
    static const term names[][2] = {[RELATION_AT_LEAST] = {ATOM_AT_LEAST, ATOM_AT_MOST},
                                    [RELATION_ABOVE] = {ATOM_GREATER, ATOM_LESS},
                                    [RELATION_DIFFERENT] = {ATOM_UNEQUAL, ATOM_UNEQUAL}};
    if (constraint->relation == RELATION_EQUAL)
        return describe_equation(system, constraint);
    struct engine *engine = system->engine;
    term sign = constraint->entries[0].coefficient;
    term sum = append_entries(system, NO_TERM, constraint->entries, constraint->count, sign);
    term bound = fraction_multiply(engine, constraint->constant, fraction_negate(engine, sign));
    return make_term(engine, names[constraint->relation][sign == MINUS_ONE], sum, bound);
}

term system_describe(struct system *system, term tail)
{
    constraint_vector live = {0};
    vector_each (constraint, &system->constraints)
        if (!(*constraint)->is_dropped)
            arena_push(system->engine, &live, *constraint);
    if (live.count > 1)
        qsort(live.items, live.count, sizeof *live.items, compare_constraints);
    while (live.count > 0)
        tail = make_pair(system->engine, describe(system, vector_pop(&live)), tail);
    return tail;
}

term zone_describe(struct engine *engine, term variables, term matrix)
{
    struct zone zone;
    zone_read(engine, &zone, variables, matrix);
    struct system system = {engine};
    for (size_t i = 1; i < zone.size; i++)
        arena_push(engine, &system.dimensions, {zone.variables[i]});
    constraint_vector differences = zone_constraints(engine, &zone);
    vector_each (difference, &differences)
        system_add(&system, *difference);
    return system_describe(&system, ATOM_NIL);
}
