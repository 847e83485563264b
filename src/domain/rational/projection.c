#include "domain/rational/projection.h"

#include "domain/rational/journal.h"
#include "domain/rational/network.h"
#include "domain/rational/posting.h"
#include "term/error.h"
#include "term/order.h"
#include "term/walk.h"

/*
 * A system up to this size is put back in terms of the user's variables, wherever pivots have made slacks
 * the parameters. That shows its differences as differences, but could fill a large one.
 */
#define RESTORED_DIMENSIONS_MAX 128

struct gatherer {
    struct system *system;
    enum purpose purpose;
    term_vector nonlinear;
};

static size_t place_of(const struct unknown *unknown)
{
    return (size_t)small_value(unknown->mark);
}

static bool is_gathered(const struct system *system, const struct unknown *unknown)
{
    size_t place = place_of(unknown);
    return place < system->dimensions.count && system->dimensions.items[place].unknown == unknown;
}

static struct dimension *gather(struct gatherer *gatherer, struct unknown *unknown)
{
    struct system *system = gatherer->system;
    if (!is_gathered(system, unknown)) {
        term variable = deref(unknown->variable);
        unknown->mark = make_small((int64_t)system->dimensions.count);
        bool is_named = is_variable(variable);
        arena_push(system->engine, &system->dimensions,
                   {is_named ? variable : NO_TERM, unknown, is_named ? ROLE_LOCAL : ROLE_SLACK});
    }
    return &system->dimensions.items[place_of(unknown)];
}

static void gather_variable(struct gatherer *gatherer, term variable, enum role role)
{
    struct unknown *unknown = unknown_find(gatherer->system->engine, variable);
    if (!unknown)
        return;
    ensure_in_tableau(gatherer->system->engine, unknown);
    struct dimension *dimension = gather(gatherer, unknown);
    if (dimension->role > role)
        dimension->role = role;
}

static void gather_nonlinear(struct gatherer *gatherer, term list)
{
    struct engine *engine = gatherer->system->engine;
    term_vector *gathered = &gatherer->nonlinear;
    for (; list != ATOM_NIL; list = cells_of(list)[1]) {
        struct delayed *delayed = delayed_at(cells_of(list)[0]);
        size_t place = (size_t)small_value(delayed->mark);
        if (delayed->constraint == NONE ||
            (place < gathered->count && gathered->items[place] == delayed->constraint))
            continue;
        delayed->mark = make_small((int64_t)gathered->count);
        arena_push(engine, gathered, delayed->constraint);
        term_vector variables = {0};
        term_variables(engine, delayed->constraint, &variables);
        vector_each (variable, &variables)
            gather_variable(gatherer, *variable, ROLE_KEPT);
        scratch_free(engine, variables.items);
    }
}

static void gather_neighbours(struct gatherer *gatherer, const struct unknown *unknown)
{
    poll_interrupt(gatherer->system->engine);
    if (gatherer->purpose != PURPOSE_CALL)
        gather_nonlinear(gatherer, unknown->waiting);
    for (size_t i = 0; is_basic(unknown) && i < row_length(row_of(unknown)); i++)
        gather(gatherer, unknown_at(row_of(unknown)->monomials[i].unknown));
    struct column_walk column = column_of(unknown);
    for (struct unknown *user; (user = next_user(&column));)
        if (!is_gathered(gatherer->system, user) && is_basic(user) &&
            row_coefficient(row_of(user), unknown) != ZERO)
            gather(gatherer, user);
}

/* The constraint sign * (Unknown - bound) `relation` 0, on the unknown itself or on its row. */
static struct constraint *constrain(struct engine *engine, const struct unknown *unknown, bool on_row,
                                    term sign, term bound, enum relation relation)
{
    struct monomial alone = {unknown_term(unknown), ONE};
    const struct monomial *monomials = on_row ? row_of(unknown)->monomials : &alone;
    size_t count = on_row ? row_length(row_of(unknown)) : 1;
    term constant = fraction_subtract(engine, on_row ? row_of(unknown)->constant : ZERO, bound);
    struct constraint *constraint =
        constraint_create(engine, relation, fraction_multiply(engine, constant, sign), count + 1);
    for (size_t i = 0; i < count; i++)
        constraint->entries[constraint->count++] =
            (struct entry){place_of(unknown_at(monomials[i].unknown)),
                           fraction_multiply(engine, monomials[i].coefficient, sign)};
    constraint_sort(constraint);
    return constraint;
}

/* Whether a basic unknown can be eliminated at once, by its own row. */
static bool gives_way_to_row(const struct system *system, const struct dimension *dimension)
{
    if (dimension->role != ROLE_LOCAL || system->dimensions.count > RESTORED_DIMENSIONS_MAX)
        return dimension->role >= ROLE_LOCAL;
    const struct row *row = row_of(dimension->unknown);
    for (size_t i = 0; i < row_length(row); i++)
        if (system->dimensions.items[place_of(unknown_at(row->monomials[i].unknown))].role == ROLE_SLACK)
            return false;
    return true;
}

static void add_constraints_of(struct system *system, const struct dimension *dimension)
{
    struct engine *engine = system->engine;
    const struct unknown *unknown = dimension->unknown;
    bool on_row = is_basic(unknown) && gives_way_to_row(system, dimension);
    if (is_basic(unknown) && !on_row) {
        struct constraint *equation = constrain(engine, unknown, true, ONE, ZERO, RELATION_EQUAL);
        equation->entries[equation->count++] = (struct entry){place_of(unknown), MINUS_ONE};
        constraint_sort(equation);
        system_add(system, equation);
    }
    for (enum side side = SIDE_LOWER; side <= SIDE_UPPER; side++)
        if (unknown->bounds[side] != NONE)
            system_add(system, constrain(engine, unknown, on_row, side == SIDE_LOWER ? ONE : MINUS_ONE,
                                         unknown->bounds[side],
                                         is_strict(unknown, side) ? RELATION_ABOVE : RELATION_AT_LEAST));
    if (has_flag(unknown, FLAG_NONZERO))
        system_add(system, constrain(engine, unknown, on_row, ONE, ZERO, RELATION_DIFFERENT));
}

static int compare_shapes(struct engine *engine, term left, term right, const void *context)
{
    (void)context;
    return term_compare_shape(engine, left, right);
}

/* Each once, in an order that does not depend on the age of their variables. */
static term list_nonlinear(struct engine *engine, term_vector constraints)
{
    if (constraints.count > 1) {
        term *sorted = heap_allocate(engine, constraints.count);
        memcpy(sorted, constraints.items, constraints.count * sizeof(term));
        terms_sort(engine, sorted, constraints.count, NULL, NULL);
        struct word_map unlisted = {0};
        for (size_t i = 0; i < constraints.count; i++)
            if (i == 0 || !terms_identical(engine, sorted[i - 1], sorted[i]))
                *word_map_insert(engine, &unlisted, sorted[i]) = true;
        size_t kept = 0;
        vector_each (constraint, &constraints) {
            uint64_t *is_unlisted = word_map_insert(engine, &unlisted, *constraint);
            if (*is_unlisted)
                constraints.items[kept++] = *constraint;
            *is_unlisted = false;
        }
        word_map_free(engine, &unlisted);
        constraints.count = kept;
        terms_sort(engine, constraints.items, kept, compare_shapes, NULL);
    }
    return make_list(engine, constraints.items, constraints.count, ATOM_NIL);
}

/* Fills an empty system with all that the variables reach, and gives the non-linear constraints. */
static term_vector gather_system(struct system *system, term variables, enum purpose purpose)
{
    struct engine *engine = system->engine;
    struct gatherer gatherer = {system, purpose};
    for (; is_pair(variables); variables = argument_of(variables, 1))
        gather_variable(&gatherer, argument_of(variables, 0), ROLE_TARGET);
    /* An answer keeps all non-linear constraints, even unrelated ones, since they may have no solution. */
    if (purpose == PURPOSE_ANSWER || purpose == PURPOSE_SHOW)
        gather_nonlinear(&gatherer, all_waiting(engine));
    for (size_t i = 0; i < system->dimensions.count; i++)
        gather_neighbours(&gatherer, system->dimensions.items[i].unknown);
    vector_each (dimension, &system->dimensions)
        add_constraints_of(system, dimension);
    return gatherer.nonlinear;
}

struct projection project(struct engine *engine, term variables, enum purpose purpose)
{
    struct projection projection = {.system = {engine}};
    projection.nonlinear = list_nonlinear(engine, gather_system(&projection.system, variables, purpose));
    system_eliminate(&projection.system, purpose != PURPOSE_CALL);
    return projection;
}

bool project_network(struct engine *engine, term variable, struct system *system)
{
    *system = (struct system){engine};
    gather_system(system, make_pair(engine, variable, ATOM_NIL), PURPOSE_CALL);
    vector_each (constraint, &system->constraints)
        if (!is_difference(*constraint))
            return false;
    system_eliminate(system, false);
    return true;
}
