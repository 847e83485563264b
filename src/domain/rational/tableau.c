#include "domain/rational/tableau.h"

#include "term/attribute.h"
#include "term/error.h"

struct unknown *unknown_create(struct engine *engine, term variable)
{
    struct unknown *unknown = arena_allocate(engine, sizeof *unknown);
    *unknown = (struct unknown){.functor = FUNCTOR_UNKNOWN,
                                .variable = variable,
                                .row = NONE,
                                .bounds = {NONE, NONE},
                                .flags = ZERO,
                                .value = {ZERO, ZERO},
                                .columns = {ATOM_NIL, ATOM_NIL},
                                .column_length = ZERO,
                                .waiting = ATOM_NIL,
                                .moved = NONE,
                                .mark = ZERO};
    return unknown;
}

struct unknown *unknown_find(struct engine *engine, term variable)
{
    term record = attribute_get(variable, ATOM_CLPQ);
    if (record == NO_TERM)
        return NULL;
    if (!has_functor(record, FUNCTOR_UNKNOWN))
        raise_type(engine, "clpq_attribute", record);
    return unknown_at(record);
}

struct unknown *unknown_ensure(struct engine *engine, term variable)
{
    struct unknown *unknown = unknown_find(engine, variable);
    if (unknown)
        return unknown;
    unknown = unknown_create(engine, NONE);
    attribute_put(engine, variable, ATOM_CLPQ, unknown_term(unknown));
    unknown->variable = deref(variable);
    return unknown;
}

void unknown_set_flag(struct engine *engine, struct unknown *unknown, unsigned flag, bool is_set)
{
    if (has_flag(unknown, flag) != is_set)
        assign(engine, &unknown->flags, make_small(small_value(unknown->flags) ^ flag));
}

struct value unknown_value(struct engine *engine, const struct unknown *unknown)
{
    if (!is_basic(unknown))
        return unknown->value;
    const struct row *row = row_of(unknown);
    struct value value = {row->constant, ZERO};
    for (size_t i = 0, length = row_length(row); i < length; i++)
        value = value_add_product(engine, value, unknown_at(row->monomials[i].unknown)->value,
                                  row->monomials[i].coefficient);
    return value;
}

term row_coefficient(const struct row *row, const struct unknown *parameter)
{
    for (size_t i = 0, length = row_length(row); i < length; i++)
        if (row->monomials[i].unknown == unknown_term(parameter))
            return row->monomials[i].coefficient;
    return ZERO;
}

static inline void add_parameter(struct solver *solver, term parameter, term coefficient, term factor)
{
    struct sum *sum = &solver->sum;
    size_t place = (size_t)small_value(unknown_at(parameter)->mark);
    if (place >= sum->count || sum->items[place].unknown != parameter) {
        place = sum->count;
        unknown_at(parameter)->mark = make_small((int64_t)place);
        arena_push(solver->engine, sum, {parameter, ZERO});
    }
    term *total = &sum->items[place].coefficient;
    *total = fraction_add_product(solver->engine, *total, coefficient, factor);
}

static void add_row(struct solver *solver, const struct row *row, term factor)
{
    solver->sum.constant = fraction_add_product(solver->engine, solver->sum.constant, row->constant, factor);
    for (size_t i = 0, length = row_length(row); i < length; i++)
        add_parameter(solver, row->monomials[i].unknown, row->monomials[i].coefficient, factor);
}

/* Gives how many of the first items of solver->sum were parameters among the monomials themselves. */
static size_t expand(struct solver *solver, const struct monomial *monomials, size_t count, term constant)
{
    struct sum *sum = &solver->sum;
    sum->count = 0;
    sum->constant = constant;
    for (size_t i = 0; i < count; i++)
        if (!is_basic(unknown_at(monomials[i].unknown)))
            add_parameter(solver, monomials[i].unknown, monomials[i].coefficient, ONE);
    size_t direct = sum->count;
    for (size_t i = 0; i < count; i++)
        if (is_basic(unknown_at(monomials[i].unknown)))
            add_row(solver, row_of(unknown_at(monomials[i].unknown)), monomials[i].coefficient);
    size_t kept = 0, direct_kept = 0;
    for (size_t i = 0; i < sum->count; i++) {
        if (sum->items[i].coefficient == ZERO)
            continue;
        sum->items[kept++] = sum->items[i];
        direct_kept += i < direct;
    }
    sum->count = kept;
    return direct_kept;
}

void tableau_expand(struct solver *solver, const struct sum *sum)
{
    expand(solver, sum->items, sum->count, sum->constant);
}

static enum column_part part_for(const struct unknown *basic)
{
    return is_bounded(basic) || basic->variable == NONE ? COLUMN_BOUNDED : COLUMN_FREE;
}

/* Adds an unknown to the columns of its row's parameters, from an index on. */
static void enter_columns(struct engine *engine, const struct unknown *basic, size_t first)
{
    const struct row *row = row_of(basic);
    for (size_t i = first; i < row_length(row); i++) {
        struct unknown *parameter = unknown_at(row->monomials[i].unknown);
        term *column = &parameter->columns[part_for(basic)];
        assign(engine, column, make_pair(engine, unknown_term(basic), *column));
        assign(engine, &parameter->column_length, make_small(small_value(parameter->column_length) + 1));
    }
}

/* Makes solver->sum an unknown's row. It is already in the columns of the first `listed` parameters. */
static void set_row(struct solver *solver, struct unknown *basic, size_t listed)
{
    struct engine *engine = solver->engine;
    const struct sum *sum = &solver->sum;
    term record = allocate_compound(engine, FUNCTOR(ATOM_TUPLE, 1 + 2 * sum->count));
    struct row *row = (struct row *)cells_of(record);
    row->constant = sum->constant;
    for (size_t i = 0; i < sum->count; i++)
        row->monomials[i] = sum->items[i];
    assign(engine, &basic->row, record);
    enter_columns(engine, basic, listed);
}

struct unknown *tableau_add_slack(struct solver *solver)
{
    struct unknown *slack = unknown_create(solver->engine, NONE);
    set_row(solver, slack, 0);
    return slack;
}

void tableau_set_bound(struct solver *solver, struct unknown *unknown, enum side side, term bound,
                       bool strict)
{
    bool was_free = part_for(unknown) == COLUMN_FREE;
    assign(solver->engine, &unknown->bounds[side], bound);
    unknown_set_flag(solver->engine, unknown, FLAG_STRICT << side, strict);
    if (was_free && is_basic(unknown))
        enter_columns(solver->engine, unknown, 0);
}

void tableau_suspect(struct solver *solver, const struct unknown *basic)
{
    if (is_bounded(basic))
        solver->suspects = make_pair(solver->engine, unknown_term(basic), solver->suspects);
}

static bool allows(const struct unknown *unknown, enum side side, term value)
{
    return unknown->bounds[side] == NONE ||
           toward(side, fraction_compare(unknown->bounds[side], value)) >= is_strict(unknown, side);
}

/* Gives an unknown a row, and notes what follows from that. */
static bool define(struct solver *solver, struct unknown *basic, size_t listed)
{
    set_row(solver, basic, listed);
    if (solver->sum.count > 0) {
        tableau_suspect(solver, basic);
        return true;
    }
    if (basic->variable != NONE)
        solver->fixed = make_pair(solver->engine, unknown_term(basic), solver->fixed);
    term value = solver->sum.constant;
    return allows(basic, SIDE_LOWER, value) && allows(basic, SIDE_UPPER, value) &&
           !(value == ZERO && has_flag(basic, FLAG_NONZERO));
}

static bool needs_rewriting(const struct solver *solver, const struct unknown *user)
{
    if (!is_basic(user) || (solver->is_throwaway && !is_bounded(user) && !has_flag(user, ~FLAG_REAL)))
        return false;
    const struct row *row = row_of(user);
    for (size_t i = 0, length = row_length(row); i < length; i++)
        if (is_basic(unknown_at(row->monomials[i].unknown)))
            return true;
    return false;
}

/* Rewrites the rows that have an unknown which has just become basic. */
static bool substitute(struct solver *solver, struct unknown *basic)
{
    if (basic->column_length == ZERO)
        return true;
    struct column_walk column = column_of(basic);
    assign(solver->engine, &basic->columns[COLUMN_BOUNDED], ATOM_NIL);
    assign(solver->engine, &basic->columns[COLUMN_FREE], ATOM_NIL);
    assign(solver->engine, &basic->column_length, ZERO);
    for (struct unknown *user; (user = next_user(&column));) {
        poll_interrupt(solver->engine);
        if (!needs_rewriting(solver, user))
            continue;
        const struct row *row = row_of(user);
        if (!define(solver, user, expand(solver, row->monomials, row_length(row), row->constant)))
            return false;
    }
    return true;
}

static void set_value(struct engine *engine, struct unknown *parameter, struct value value)
{
    assign(engine, &parameter->value.real, value.real);
    assign(engine, &parameter->value.epsilon, value.epsilon);
}

void tableau_move(struct solver *solver, struct unknown *parameter, struct value value)
{
    set_value(solver->engine, parameter, value);
    term column = parameter->columns[COLUMN_BOUNDED];
    for (const struct unknown *user; (user = next_unknown(&column));)
        tableau_suspect(solver, user);
}

bool tableau_solve(struct solver *solver, size_t index)
{
    struct engine *engine = solver->engine;
    struct sum *sum = &solver->sum;
    struct unknown *subject = unknown_at(sum->items[index].unknown);
    term factor = fraction_divide(engine, MINUS_ONE, sum->items[index].coefficient);
    sum->items[index] = vector_pop(sum);
    sum->constant = fraction_multiply(engine, sum->constant, factor);
    for (size_t i = 0; i < sum->count; i++)
        sum->items[i].coefficient = fraction_multiply(engine, sum->items[i].coefficient, factor);
    return define(solver, subject, 0) && substitute(solver, subject);
}

void tableau_pivot(struct solver *solver, struct unknown *leaving, enum side side, struct unknown *entering)
{
    const struct row *row = row_of(leaving);
    assign(solver->engine, &leaving->row, NONE);
    set_value(solver->engine, leaving, limit_of(leaving, side));
    expand(solver, row->monomials, row_length(row), row->constant);
    add_parameter(solver, unknown_term(leaving), MINUS_ONE, ONE);
    /* A change of basis fixes nothing, so this cannot fail. */
    tableau_solve(solver, (size_t)small_value(entering->mark));
    /* Check the entering unknown first, since it is the likeliest to show a conflict. */
    tableau_suspect(solver, entering);
    solver->pivots++;
}

bool tableau_pin(struct solver *solver, const struct row *row, enum side side)
{
    /* All are fixed before any is substituted, so that each row is rewritten once. */
    for (size_t i = 0; i < row_length(row); i++) {
        struct unknown *parameter = unknown_at(row->monomials[i].unknown);
        solver->sum.count = 0;
        solver->sum.constant = parameter->bounds[side_through(row->monomials[i].coefficient, side)];
        if (!define(solver, parameter, 0))
            return false;
    }
    for (size_t i = 0; i < row_length(row); i++)
        if (!substitute(solver, unknown_at(row->monomials[i].unknown)))
            return false;
    return true;
}
