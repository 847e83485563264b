#include "domain/rational/zone.h"

#include "term/error.h"

/* Far enough below the largest small integer that no path through a matrix overflows. */
#define CONSTANT_MAX ((int64_t)1 << 50)
#define UNBOUNDED INT64_MAX
#define AT_MOST_ZERO 1

static int64_t bound_of(term cell)
{
    return is_small(cell) ? small_value(cell) : UNBOUNDED;
}

static int64_t bound_at(const struct zone *zone, size_t row, size_t column)
{
    return bound_of(zone->cells[row * zone->size + column]);
}

static int64_t bound_add(int64_t left, int64_t right)
{
    return left == UNBOUNDED || right == UNBOUNDED ? UNBOUNDED : left + right - ((left | right) & 1);
}

/* The bound on Y - X that holds just where a bound on X - Y does not. */
static int64_t bound_complement(int64_t bound)
{
    return 1 - bound;
}

void zone_read(struct engine *engine, struct zone *zone, term variables, term matrix)
{
    zone->variables[0] = ZERO;
    for (zone->size = 1; is_pair(variables) && zone->size <= ZONE_VARIABLES_MAX; zone->size++) {
        zone->variables[zone->size] = argument_of(variables, 0);
        variables = argument_of(variables, 1);
    }
    if (variables != ATOM_NIL || !has_functor(matrix, FUNCTOR(ATOM_TUPLE, zone->size * zone->size)))
        raise_expected(engine, "clpq_zone", matrix);
    zone->cells = arguments_of(matrix);
}

static bool is_free(const struct zone *zone, size_t index)
{
    for (size_t other = 0; other < zone->size; other++)
        if (other != index &&
            (bound_at(zone, index, other) != UNBOUNDED || bound_at(zone, other, index) != UNBOUNDED))
            return false;
    return true;
}

term zone_goals(struct engine *engine, const struct zone *zone)
{
    size_t kept[ZONE_VARIABLES_MAX + 1], size = 0;
    for (size_t i = 0; i < zone->size; i++)
        if (i == 0 || !is_free(zone, i))
            kept[size++] = i;
    if (size <= 1)
        return ATOM_NIL;
    term matrix = allocate_compound(engine, FUNCTOR(ATOM_TUPLE, size * size));
    term *cell = arguments_of(matrix);
    for (size_t i = 0; i < size; i++)
        for (size_t j = 0; j < size; j++)
            *cell++ = zone->cells[kept[i] * zone->size + kept[j]];
    term variables = ATOM_NIL;
    while (--size > 0)
        variables = make_pair(engine, zone->variables[kept[size]], variables);
    return make_pair(engine, make_named(engine, "$clpq_zone", variables, matrix), ATOM_NIL);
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

static bool fits_zone(const struct constraint *constraint)
{
    return constraint->relation != RELATION_DIFFERENT && is_difference(constraint) &&
           is_small(constraint->constant) && small_value(constraint->constant) < CONSTANT_MAX &&
           small_value(constraint->constant) > -CONSTANT_MAX;
}

static void add_difference(term *cells, size_t size, const struct constraint *constraint,
                           const size_t *places)
{
    size_t added = 0, subtracted = 0;
    for (size_t i = 0; i < constraint->count; i++)
        *(constraint->entries[i].coefficient == ONE ? &added : &subtracted) =
            places[constraint->entries[i].dimension];
    int64_t constant = small_value(constraint->constant);
    tighten(&cells[subtracted * size + added], 2 * constant + (constraint->relation != RELATION_ABOVE));
    if (constraint->relation == RELATION_EQUAL)
        tighten(&cells[added * size + subtracted], -2 * constant + 1);
}

bool zone_from_system(struct zone *zone, const struct system *system)
{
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
        if (!fits_zone(*constraint))
            return false;
        add_difference(cells, size, *constraint, places);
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
    struct constraint *constraint =
        constraint_create(engine, bound & 1 ? RELATION_AT_LEAST : RELATION_ABOVE, make_small(bound >> 1), 2);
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

/* Of variables at fixed distances from each other, the first leads, and the rest get an equation each. */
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
    *offset = is_rational(value) ? value : ZERO;
    *place = 0;
    while (is_variable(value) && *place < zone->size && zone->variables[*place] != value)
        ++*place;
    return is_variable(value) ? *place < zone->size : is_rational(value);
}

/* Whether a bound, moved by a distance, is as tight as another. */
static bool implies(struct engine *engine, int64_t bound, term distance, int64_t other)
{
    if (other == UNBOUNDED || bound == UNBOUNDED)
        return other == UNBOUNDED;
    int order =
        fraction_compare(fraction_add(engine, make_small(bound >> 1), distance), make_small(other >> 1));
    return order < 0 || (order == 0 && (bound & 1) <= (other & 1));
}

bool zone_is_within(struct engine *engine, const struct zone *inner, const struct zone *outer)
{
    if (have_same_variables(inner, outer)) {
        for (size_t i = 0; i < inner->size * inner->size; i++)
            if (bound_of(inner->cells[i]) > bound_of(outer->cells[i]))
                return false;
        return true;
    }
    size_t places[ZONE_VARIABLES_MAX + 1];
    term offsets[ZONE_VARIABLES_MAX + 1];
    for (size_t i = 0; i < outer->size; i++)
        if (!locate(inner, outer->variables[i], &places[i], &offsets[i]))
            return false;
    for (size_t i = 0; i < outer->size; i++)
        for (size_t j = 0; j < outer->size; j++)
            if (!implies(engine, bound_at(inner, places[i], places[j]),
                         fraction_subtract(engine, offsets[i], offsets[j]), bound_at(outer, i, j)))
                return false;
    return true;
}

/* Whether some point of the hull that breaks a bound on XI - XJ is outside the other zone too. */
static bool leaves_gap(const struct zone *hull, size_t i, size_t j, int64_t broken, const struct zone *other)
{
    for (size_t k = 0; k < hull->size; k++) {
        for (size_t l = 0; l < hull->size; l++) {
            if (bound_at(other, k, l) == bound_at(hull, k, l))
                continue;
            int64_t both_broken =
                bound_add(bound_complement(broken), bound_complement(bound_at(other, k, l)));
            if (bound_add(both_broken, bound_add(bound_at(hull, i, l), bound_at(hull, k, j))) >= AT_MOST_ZERO)
                return true;
        }
    }
    return false;
}

bool zone_unite(struct engine *engine, const struct zone *left, const struct zone *right, struct zone *both)
{
    if (!have_same_variables(left, right))
        return false;
    size_t size = left->size;
    term *cells = heap_allocate(engine, size * size);
    for (size_t i = 0; i < size * size; i++)
        cells[i] = bound_of(left->cells[i]) > bound_of(right->cells[i]) ? left->cells[i] : right->cells[i];
    both->size = size;
    both->cells = cells;
    memcpy(both->variables, left->variables, size * sizeof(term));
    for (size_t i = 0; i < size; i++)
        for (size_t j = 0; j < size; j++)
            if (bound_at(left, i, j) != bound_at(both, i, j) &&
                leaves_gap(both, i, j, bound_at(left, i, j), right))
                return false;
    return true;
}
