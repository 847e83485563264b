#include "domain/rational/zone.h"

#include <math.h>

#include "term/error.h"
#include "term/intern.h"

/* Far enough below the largest small integer that no path through a matrix overflows. */
#define CONSTANT_MAX ((int64_t)1 << 50)
#define DENOMINATOR_MAX ((int64_t)1 << 30)

static int64_t bound_at(const struct zone *zone, size_t row, size_t column)
{
    return bound_of(zone->cells[row * zone->size + column]);
}

static term bound_constant(struct engine *engine, const struct zone *zone, int64_t bound)
{
    return fraction_divide(engine, make_small(bound >> 1), make_small(zone->denominator));
}

/* The least common multiple, or 0 if that is too large or either is 0. */
static int64_t common_denominator(int64_t left, int64_t right)
{
    if (left <= 0 || right <= 0 || left > DENOMINATOR_MAX || right > DENOMINATOR_MAX)
        return 0;
    int64_t multiple = right == 1 ? left : left / common_divisor(left, right) * right;
    return multiple <= DENOMINATOR_MAX ? multiple : 0;
}

void zone_read(struct engine *engine, struct zone *zone, term variables, term matrix)
{
    zone->variables[0] = ZERO;
    for (zone->size = 1; is_pair(variables) && zone->size <= ZONE_VARIABLES_MAX; zone->size++) {
        zone->variables[zone->size] = argument_of(variables, 0);
        variables = argument_of(variables, 1);
    }
    if (variables != ATOM_NIL || !has_functor(matrix, FUNCTOR(ATOM_TUPLE, 1 + zone->size * zone->size)) ||
        !is_small(argument_of(matrix, 0)) || small_value(argument_of(matrix, 0)) <= 0)
        raise_expected(engine, "clpq_zone", matrix);
    zone->denominator = small_value(argument_of(matrix, 0));
    zone->cells = arguments_of(matrix) + 1;
}

static bool is_free(const struct zone *zone, size_t index)
{
    for (size_t other = 0; other < zone->size; other++)
        if (other != index &&
            (bound_at(zone, index, other) != UNBOUNDED || bound_at(zone, other, index) != UNBOUNDED))
            return false;
    return true;
}

/* `matrix` holds the denominator and then `count` cells. */
static void reduce_to_lowest_terms(term *matrix, size_t count)
{
    int64_t divisor = small_value(matrix[0]);
    for (size_t i = 1; i <= count && divisor > 1; i++)
        if (is_small(matrix[i]))
            divisor = common_divisor(small_value(matrix[i]) >> 1, divisor);
    if (divisor == 1)
        return;
    matrix[0] = make_small(small_value(matrix[0]) / divisor);
    for (size_t i = 1; i <= count; i++)
        if (is_small(matrix[i]))
            matrix[i] =
                make_small((small_value(matrix[i]) >> 1) / divisor * 2 + (small_value(matrix[i]) & 1));
}

term zone_goals(struct engine *engine, const struct zone *zone)
{
    size_t kept[ZONE_VARIABLES_MAX + 1], size = 0;
    for (size_t i = 0; i < zone->size; i++)
        if (i == 0 || !is_free(zone, i))
            kept[size++] = i;
    if (size <= 1)
        return ATOM_NIL;
    term matrix = allocate_compound(engine, FUNCTOR(ATOM_TUPLE, 1 + size * size));
    term *cell = arguments_of(matrix);
    *cell++ = make_small(zone->denominator);
    if (size == zone->size)
        memcpy(cell, zone->cells, size * size * sizeof *cell);
    else
        for (size_t i = 0; i < size; i++)
            for (size_t j = 0; j < size; j++)
                *cell++ = zone->cells[kept[i] * zone->size + kept[j]];
    reduce_to_lowest_terms(arguments_of(matrix), size * size);
    term variables = ATOM_NIL;
    while (--size > 0)
        variables = make_pair(engine, zone->variables[kept[size]], variables);
    return make_pair(engine, make_term(engine, ATOM_CLPQ_ZONE, variables, matrix), ATOM_NIL);
}

static void tighten(term *cell, int64_t bound)
{
    if (bound < bound_of(*cell))
        *cell = make_small(bound);
}

/* Floyd and Warshall's shortest paths. */
static void close_matrix(term *cells, size_t size)
{
    for (size_t via = 0; via < size; via++) {
        for (size_t i = 0; i < size; i++) {
            int64_t first = bound_of(cells[i * size + via]);
            if (i == via || first == UNBOUNDED)
                continue;
            for (size_t j = 0; j < size; j++)
                tighten(&cells[i * size + j], bound_add(first, bound_of(cells[via * size + j])));
        }
    }
}

static bool fits_cell(term constant)
{
    return is_small(constant) && small_value(constant) < CONSTANT_MAX &&
           small_value(constant) > -CONSTANT_MAX;
}

/* The denominator of the system as a zone, or 0 if it is none. */
static int64_t denominator_of(const struct system *system)
{
    int64_t denominator = 1;
    vector_each (item, &system->constraints) {
        const struct constraint *constraint = *item;
        if (constraint->is_dropped)
            continue;
        if (constraint->relation == RELATION_DIFFERENT || !is_difference(constraint))
            return 0;
        if (!is_small(constraint->constant))
            denominator = common_denominator(denominator, fraction_word_denominator(constraint->constant));
    }
    return denominator;
}

static void add_difference(term *cells, size_t size, const struct constraint *constraint, int64_t constant,
                           const size_t *places)
{
    size_t added = 0, subtracted = 0;
    for (size_t i = 0; i < constraint->count; i++)
        *(constraint->entries[i].coefficient == ONE ? &added : &subtracted) =
            places[constraint->entries[i].dimension];
    tighten(&cells[subtracted * size + added], 2 * constant + (constraint->relation != RELATION_ABOVE));
    if (constraint->relation == RELATION_EQUAL)
        tighten(&cells[added * size + subtracted], -2 * constant + 1);
}

bool zone_from_system(struct zone *zone, const struct system *system)
{
    zone->denominator = denominator_of(system);
    if (zone->denominator == 0)
        return false;
    size_t *places = arena_allocate(system->engine, system->dimensions.count * sizeof *places);
    size_t size = 1;
    zone->variables[0] = ZERO;
    for (size_t i = 0; i < system->dimensions.count; i++) {
        const struct dimension *dimension = &system->dimensions.items[i];
        if (!is_used(dimension))
            continue;
        if (dimension->role != ROLE_TARGET || size > ZONE_VARIABLES_MAX)
            return false;
        places[i] = size;
        zone->variables[size++] = dimension->variable;
    }
    term *cells = heap_allocate(system->engine, size * size);
    for (size_t i = 0; i < size; i++)
        for (size_t j = 0; j < size; j++)
            cells[i * size + j] = i == j ? make_small(AT_MOST_ZERO) : NONE;
    vector_each (constraint, &system->constraints) {
        if ((*constraint)->is_dropped)
            continue;
        term constant =
            fraction_multiply(system->engine, (*constraint)->constant, make_small(zone->denominator));
        if (!fits_cell(constant))
            return false;
        add_difference(cells, size, *constraint, small_value(constant), places);
    }
    close_matrix(cells, size);
    zone->size = size;
    zone->cells = cells;
    return true;
}

static struct constraint *constraint_at(struct engine *engine, const struct zone *zone, size_t row,
                                        size_t column)
{
    int64_t bound = bound_at(zone, row, column);
    struct constraint *constraint = constraint_create(engine, bound & 1 ? RELATION_AT_LEAST : RELATION_ABOVE,
                                                      bound_constant(engine, zone, bound), 2);
    if (row > 0)
        constraint->entries[constraint->count++] = (struct entry){row - 1, MINUS_ONE};
    if (column > 0)
        constraint->entries[constraint->count++] = (struct entry){column - 1, ONE};
    constraint_sort(constraint);
    return constraint;
}

static bool is_needed(const struct zone *zone, size_t row, size_t column, const size_t *leaders, size_t count)
{
    int64_t bound = bound_at(zone, row, column);
    if (row == column || bound == UNBOUNDED)
        return false;
    for (const size_t *via = leaders; via < leaders + count; via++)
        if (*via != row && *via != column &&
            bound_add(bound_at(zone, row, *via), bound_at(zone, *via, column)) <= bound)
            return false;
    return true;
}

/*
 * Variables at fixed distances from each other form a group. Each gets an equation with the first of its
 * group, and only those first ones get inequalities.
 */
constraint_vector zone_constraints(struct engine *engine, const struct zone *zone)
{
    constraint_vector constraints = {0};
    size_t leaders[ZONE_VARIABLES_MAX + 1], count = 0;
    for (size_t i = 0; i < zone->size; i++) {
        const size_t *leader = leaders;
        while (leader < leaders + count &&
               bound_add(bound_at(zone, i, *leader), bound_at(zone, *leader, i)) != AT_MOST_ZERO)
            leader++;
        if (leader == leaders + count) {
            leaders[count++] = i;
            continue;
        }
        arena_push(engine, &constraints, constraint_at(engine, zone, i, *leader));
        (*vector_top(&constraints))->relation = RELATION_EQUAL;
    }
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < count; j++)
            if (is_needed(zone, leaders[i], leaders[j], leaders, count))
                arena_push(engine, &constraints, constraint_at(engine, zone, leaders[i], leaders[j]));
    return constraints;
}

static bool have_same_variables(const struct zone *left, const struct zone *right)
{
    return left->size == right->size &&
           memcmp(left->variables, right->variables, left->size * sizeof(term)) == 0;
}

/* Finds a term as a variable of the zone plus a number. */
static bool locate(const struct zone *zone, term value, size_t *place, term *offset)
{
    bool is_open = is_variable(value) || is_numbered(value);
    *offset = is_rational(value) ? value : ZERO;
    *place = 0;
    while (is_open && *place < zone->size && zone->variables[*place] != value)
        ++*place;
    return is_open ? *place < zone->size : is_rational(value);
}

/* Whether the inner zone implies the outer, whose variables may be any terms. */
static bool is_within_instance(struct engine *engine, const struct zone *inner, const struct zone *outer)
{
    size_t places[ZONE_VARIABLES_MAX + 1];
    term offsets[ZONE_VARIABLES_MAX + 1];
    for (size_t i = 0; i < outer->size; i++)
        if (!locate(inner, outer->variables[i], &places[i], &offsets[i]))
            return false;
    for (size_t i = 0; i < outer->size; i++) {
        for (size_t j = 0; j < outer->size; j++) {
            int64_t known = bound_at(inner, places[i], places[j]), wanted = bound_at(outer, i, j);
            if (wanted == UNBOUNDED)
                continue;
            if (known == UNBOUNDED)
                return false;
            term reach = fraction_add(engine, bound_constant(engine, inner, known),
                                      fraction_subtract(engine, offsets[i], offsets[j]));
            int order = fraction_compare(reach, bound_constant(engine, outer, wanted));
            if (order > 0 || (order == 0 && (known & 1) > (wanted & 1)))
                return false;
        }
    }
    return true;
}

static bool cells_are_within(const struct zone *inner, const struct zone *outer)
{
    for (size_t i = 0; i < inner->size * inner->size; i++)
        if (bound_of(inner->cells[i]) > bound_of(outer->cells[i]))
            return false;
    return true;
}

bool zone_is_within(struct engine *engine, const struct zone *inner, const struct zone *outer)
{
    if (inner->denominator == outer->denominator && have_same_variables(inner, outer))
        return cells_are_within(inner, outer);
    return is_within_instance(engine, inner, outer);
}

/* A bound of the least zone that holds both. */
static int64_t hull_at(const struct zone *left, const struct zone *right, size_t row, size_t column)
{
    int64_t first = bound_at(left, row, column), second = bound_at(right, row, column);
    return first > second ? first : second;
}

/* Whether some point of the hull breaks both the left zone's bound on XI - XJ and a bound of the right. */
static bool leaves_gap(const struct zone *left, const struct zone *right, size_t i, size_t j)
{
    for (size_t k = 0; k < left->size; k++) {
        for (size_t l = 0; l < left->size; l++) {
            if (bound_at(right, k, l) >= bound_at(left, k, l))
                continue;
            int64_t broken =
                bound_add(bound_complement(bound_at(left, i, j)), bound_complement(bound_at(right, k, l)));
            int64_t between = bound_add(hull_at(left, right, i, l), hull_at(left, right, k, j));
            if (bound_add(broken, between) >= AT_MOST_ZERO)
                return true;
        }
    }
    return false;
}

static bool fill_their_hull(const struct zone *left, const struct zone *right)
{
    for (size_t i = 0; i < left->size; i++)
        for (size_t j = 0; j < left->size; j++)
            if (bound_at(left, i, j) < bound_at(right, i, j) && leaves_gap(left, right, i, j))
                return false;
    return true;
}

/* Changes a zone's denominator to a multiple of it. False if a cell would be too large. */
static bool rescale(struct engine *engine, struct zone *zone, int64_t denominator)
{
    if (denominator == zone->denominator)
        return true;
    term *cells = heap_allocate(engine, zone->size * zone->size);
    for (size_t i = 0; i < zone->size * zone->size; i++) {
        cells[i] = zone->cells[i];
        if (!is_small(cells[i]))
            continue;
        int64_t bound = small_value(cells[i]);
        term constant =
            fraction_multiply(engine, bound_constant(engine, zone, bound), make_small(denominator));
        if (!fits_cell(constant))
            return false;
        cells[i] = make_small(2 * small_value(constant) + (bound & 1));
    }
    zone->denominator = denominator;
    zone->cells = cells;
    return true;
}

bool zone_unite(struct engine *engine, struct zone *left, struct zone *right)
{
    int64_t denominator = common_denominator(left->denominator, right->denominator);
    if (!have_same_variables(left, right) || denominator == 0 || !rescale(engine, left, denominator) ||
        !rescale(engine, right, denominator) || !fill_their_hull(left, right))
        return false;
    term *cells = heap_allocate(engine, left->size * left->size);
    for (size_t i = 0; i < left->size * left->size; i++)
        cells[i] = bound_of(left->cells[i]) > bound_of(right->cells[i]) ? left->cells[i] : right->cells[i];
    left->cells = cells;
    return true;
}

bool zone_rules_out(enum domain_question question, term matrix, term other)
{
    if (!is_structure(matrix) || !has_functor(other, functor_of(matrix)) ||
        arguments_of(matrix)[0] != arguments_of(other)[0])
        return false;
    struct zone left, right;
    left.size = right.size = (size_t)sqrt((double)(arity_of(matrix) - 1));
    left.cells = arguments_of(matrix) + 1;
    right.cells = arguments_of(other) + 1;
    return question == QUESTION_ENTAILS ? !cells_are_within(&left, &right) : !fill_their_hull(&left, &right);
}
