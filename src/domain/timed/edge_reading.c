/*
 * Reads an edge off the journal of one solution of a step, which was run with nothing known of its clocks.
 *
 * The journal becomes a matrix. Its columns are the constant, the clocks, the parameters and the step's own
 * variables. It has a row for each constraint, and then one for the value of each clock of the target. One of
 * the step's variables is guessed to be the delay, and the equations remove as many of the others as they
 * can. The guess is right if every row is then a test or an origin. Each move keeps the solutions as they
 * are, so an edge that comes out is exactly the step's.
 */
#include "domain/rational/expression.h"
#include "domain/rational/journal.h"
#include "domain/rational/rational.h"
#include "domain/timed/edge.h"
#include "term/require.h"
#include "term/walk.h"

#define COLUMNS_MAX 4096
#define CONSTANT 0 /* the constant's column, which also stands for "no variable" */

struct reading {
    struct engine *engine;
    const struct journal *journal;
    term unit;                         /* what every constant is multiplied by */
    VECTOR(struct unknown *) unknowns; /* by column */
    size_t clocks, first_local;        /* the parameters lie between them */
    size_t constraints, values;        /* how many rows there are of each kind */
    term *rows;
    enum relation *relations;
    int64_t *ceilings; /* by value */
};

/* The state of the matrix under one guess. */
struct attempt {
    const struct reading *reading;
    size_t delay; /* a column, or CONSTANT if no time passes */
    term *rows;
    size_t *free_clocks; /* by column: the clock of the edge that stands for it, or 0 */
    struct edge edge;
};

static term *row_at(const struct reading *reading, term *rows, size_t row)
{
    return rows + row * reading->unknowns.count;
}

/* An unknown's column, or CONSTANT if it has none yet. */
static size_t column_at(const struct reading *reading, const struct unknown *unknown)
{
    size_t column = (size_t)small_value(unknown->mark);
    return column < reading->unknowns.count && reading->unknowns.items[column] == unknown ? column : CONSTANT;
}

static void add_column(struct reading *reading, struct unknown *unknown)
{
    if (reading->unknowns.count == COLUMNS_MAX)
        journal_refuse(reading->engine);
    unknown->mark = make_small((int64_t)reading->unknowns.count);
    arena_push(reading->engine, &reading->unknowns, unknown);
}

/*
 * A variable of the step that the solver has fixed counts as its value, as it did in the later constraints.
 */
static void ensure_column(struct reading *reading, struct unknown *unknown)
{
    if (column_at(reading, unknown) == CONSTANT && !is_constant(unknown))
        add_column(reading, unknown);
}

static void add_to_row(const struct reading *reading, term *row, const struct unknown *unknown, term factor)
{
    size_t column = column_at(reading, unknown);
    row[column] = fraction_add_product(reading->engine, row[column],
                                       column == CONSTANT ? row_of(unknown)->constant : ONE, factor);
}

static bool is_parameter(const struct reading *reading, size_t column)
{
    return column > reading->clocks && column < reading->first_local;
}

static bool has_parameters(const struct reading *reading)
{
    return is_parameter(reading, reading->clocks + 1);
}

/*
 * A value in the search's units. A fraction raises '$finer_unit', so that the search starts again with a
 * unit in which it is whole.
 */
static int64_t in_units(const struct reading *reading, term value)
{
    struct engine *engine = reading->engine;
    value = fraction_multiply(engine, value, reading->unit);
    int64_t denominator = fraction_word_denominator(value);
    if (denominator > 1 && denominator <= CLOCK_CONSTANT_MAX / small_value(reading->unit))
        raise_ball(engine, make_named(engine, "$finer_unit", make_small(denominator)));
    if (!is_small(value) || small_value(value) > CLOCK_CONSTANT_MAX ||
        small_value(value) < -CLOCK_CONSTANT_MAX)
        journal_refuse(engine);
    return small_value(value);
}

/* With parameters the search asks only on which sides a clock is compared, which no ceiling changes. */
static int64_t read_ceiling(const struct reading *reading, term ceiling)
{
    term_vector variables = {0};
    term_variables(reading->engine, ceiling, &variables);
    vector_each (variable, &variables) {
        const struct unknown *unknown = unknown_find(reading->engine, *variable);
        if (!unknown || !is_parameter(reading, column_at(reading, unknown)))
            journal_refuse(reading->engine);
    }
    scratch_free(reading->engine, variables.items);
    return has_parameters(reading) ? ALWAYS_COMPARED
                                   : in_units(reading, exact_value(reading->engine, ceiling));
}

static int64_t ceiling_of(const struct reading *reading, const struct unknown *unknown)
{
    for (term list = reading->journal->ceilings; list != ATOM_NIL; list = argument_of(list, 1))
        if (unknown_at(argument_of(argument_of(list, 0), 0)) == unknown)
            return read_ceiling(reading, argument_of(argument_of(list, 0), 1));
    return ALWAYS_COMPARED;
}

/* The entries are newest first. */
static void number_columns(struct reading *reading, const term *entries, const term *values)
{
    arena_push(reading->engine, &reading->unknowns, NULL);
    term inputs = reading->journal->inputs;
    for (struct unknown *input; (input = next_unknown(&inputs));)
        add_column(reading, input);
    reading->first_local = reading->unknowns.count;
    for (size_t i = reading->constraints; i-- > 0;) {
        struct sum sum = entry_sum(deref(entries[i]));
        vector_each (monomial, &sum)
            ensure_column(reading, unknown_at(monomial->unknown));
    }
    for (size_t i = 0; i < reading->values; i++) {
        struct unknown *unknown = unknown_find(reading->engine, deref(values[i]));
        if (unknown)
            ensure_column(reading, unknown);
        else if (!is_rational(deref(values[i])))
            journal_refuse(reading->engine);
    }
}

static void fill_matrix(struct reading *reading, term value_list)
{
    struct engine *engine = reading->engine;
    const term *entries =
        list_to_cells(reading->journal->entries, heap_allocate(engine, reading->constraints));
    const term *values = list_to_cells(value_list, heap_allocate(engine, reading->values));
    number_columns(reading, entries, values);
    size_t cells = (reading->constraints + reading->values) * reading->unknowns.count;
    reading->rows = heap_allocate(engine, cells);
    reading->relations = arena_allocate(engine, reading->constraints * sizeof *reading->relations);
    reading->ceilings = arena_allocate(engine, reading->values * sizeof *reading->ceilings);
    for (size_t i = 0; i < cells; i++)
        reading->rows[i] = ZERO;
    for (size_t i = 0; i < reading->constraints; i++) {
        term entry = deref(entries[reading->constraints - 1 - i]), *row = row_at(reading, reading->rows, i);
        struct sum sum = entry_sum(entry);
        reading->relations[i] = entry_relation(entry);
        row[CONSTANT] = sum.constant;
        vector_each (monomial, &sum)
            add_to_row(reading, row, unknown_at(monomial->unknown), monomial->coefficient);
    }
    for (size_t i = 0; i < reading->values; i++) {
        const struct unknown *unknown = unknown_find(engine, deref(values[i]));
        term *row = row_at(reading, reading->rows, reading->constraints + i);
        if (unknown)
            add_to_row(reading, row, unknown, ONE);
        else
            row[CONSTANT] = deref(values[i]);
        reading->ceilings[i] = ceiling_of(reading, unknown);
    }
}

/* Whether some inequality on this variable alone keeps it from 0 up. */
static bool is_never_negative(const struct reading *reading, term *rows, size_t column)
{
    for (size_t i = 0; i < reading->constraints; i++) {
        const term *row = row_at(reading, rows, i);
        if (row[column] == ZERO || fraction_is_negative(row[column]) ||
            fraction_compare(row[CONSTANT], ZERO) > 0)
            continue;
        size_t other = 1;
        while (other < reading->unknowns.count && (other == column || row[other] == ZERO))
            other++;
        if (other == reading->unknowns.count)
            return true;
    }
    return false;
}

/*
 * Solves an equation for the newest of the step's variables but the delay, if it has one. It becomes 0 = 0.
 */
static void eliminate_by(struct attempt *attempt, size_t equation_row)
{
    const struct reading *reading = attempt->reading;
    struct engine *engine = reading->engine;
    term *equation = row_at(reading, attempt->rows, equation_row);
    size_t width = reading->unknowns.count, subject = width - 1;
    while (subject >= reading->first_local && (equation[subject] == ZERO || subject == attempt->delay))
        subject--;
    if (subject < reading->first_local)
        return;
    poll_interrupt(engine);
    term scale = fraction_divide(engine, MINUS_ONE, equation[subject]);
    for (size_t i = 0; i < reading->constraints + reading->values; i++) {
        term *row = row_at(reading, attempt->rows, i);
        if (row == equation || row[subject] == ZERO)
            continue;
        term factor = fraction_multiply(engine, row[subject], scale);
        for (size_t column = 0; column < width; column++)
            row[column] = fraction_add_product(engine, row[column], equation[column], factor);
    }
    for (size_t column = 0; column < width; column++)
        equation[column] = ZERO;
}

/* A row as magnitude * (added - subtracted) + its constant, in the clocks of the edge. */
struct difference {
    size_t added, subtracted;
    term magnitude;
    bool has_parameters;
};

static bool add_clock(struct engine *engine, struct difference *difference, size_t clock, term coefficient)
{
    if (coefficient == ZERO)
        return true;
    size_t *side = fraction_is_negative(coefficient) ? &difference->subtracted : &difference->added;
    term magnitude = fraction_magnitude(engine, coefficient);
    bool is_first = difference->added == 0 && difference->subtracted == 0;
    if (*side != 0 || !(is_first || fraction_equal(magnitude, difference->magnitude)))
        return false;
    *side = clock;
    difference->magnitude = magnitude;
    return true;
}

static bool add_free_clock(struct attempt *attempt, struct difference *difference, size_t column,
                           term coefficient)
{
    size_t *clock = &attempt->free_clocks[column];
    if (*clock == 0 && attempt->edge.size < CLOCKS_MAX &&
        is_never_negative(attempt->reading, attempt->rows, column))
        *clock = attempt->edge.size++;
    return *clock != 0 && add_clock(attempt->reading->engine, difference, *clock, coefficient);
}

/*
 * Reads a row as a difference of the edge's clocks. Those already include the delay, so the delay's
 * coefficient is reduced by theirs, and only what is left goes to the delay's own clock.
 */
static bool read_difference(struct attempt *attempt, const term *row, struct difference *difference)
{
    const struct reading *reading = attempt->reading;
    struct engine *engine = reading->engine;
    *difference = (struct difference){.magnitude = ONE};
    term delays = row[attempt->delay];
    for (size_t column = 1; column < reading->unknowns.count; column++) {
        if (row[column] == ZERO || column == attempt->delay)
            continue;
        if (is_parameter(reading, column))
            difference->has_parameters = true;
        else if (column <= reading->clocks ? !add_clock(engine, difference, column, row[column])
                                           : !add_free_clock(attempt, difference, column, row[column]))
            return false;
        if (column <= reading->clocks)
            delays = fraction_subtract(engine, delays, row[column]);
    }
    return !attempt->edge.has_delay || add_clock(engine, difference, delay_clock(&attempt->edge), delays);
}

/* Leaves out a test that no clock can fail. A parameter may be any constant, however hard to meet. */
static void add_test(struct attempt *attempt, size_t clock, size_t other, const struct difference *difference,
                     term constant, bool is_strict)
{
    struct engine *engine = attempt->reading->engine;
    bool bounds_below = clock == 0 || clock == delay_clock(&attempt->edge);
    int64_t limit = !difference->has_parameters
                        ? in_units(attempt->reading, fraction_divide(engine, constant, difference->magnitude))
                    : bounds_below ? -ALWAYS_COMPARED
                                   : ALWAYS_COMPARED;
    int64_t bound = is_strict ? bound_below(limit) : bound_at_most(limit);
    if (clock != 0 || bound < AT_MOST_ZERO)
        arena_push(engine, &attempt->edge.tests, {clock, other, bound});
}

static bool read_test(struct attempt *attempt, size_t index)
{
    const struct reading *reading = attempt->reading;
    const term *row = row_at(reading, attempt->rows, index);
    enum relation relation = reading->relations[index];
    struct difference difference;
    if (!read_difference(attempt, row, &difference))
        return false;
    if (difference.added == 0 && difference.subtracted == 0)
        return true;
    add_test(attempt, difference.subtracted, difference.added, &difference, row[CONSTANT],
             relation == RELATION_ABOVE);
    if (relation == RELATION_EQUAL)
        add_test(attempt, difference.added, difference.subtracted, &difference,
                 fraction_negate(reading->engine, row[CONSTANT]), false);
    return true;
}

static bool read_origin(struct attempt *attempt, size_t index)
{
    const struct reading *reading = attempt->reading;
    const term *row = row_at(reading, attempt->rows, reading->constraints + index);
    struct difference value;
    if (!read_difference(attempt, row, &value) || value.subtracted != 0 || value.magnitude != ONE ||
        value.has_parameters || fraction_is_negative(row[CONSTANT]))
        return false;
    arena_push(reading->engine, &attempt->edge.origins,
               {value.added, in_units(reading, row[CONSTANT]), reading->ceilings[index]});
    return true;
}

/* NO_TERM if the guess is wrong. */
static term edge_with_delay(const struct reading *reading, size_t delay)
{
    size_t width = reading->unknowns.count, cells = (reading->constraints + reading->values) * width;
    struct attempt attempt = {reading,
                              delay,
                              heap_allocate(reading->engine, cells),
                              arena_allocate(reading->engine, width * sizeof(size_t)),
                              {reading->clocks, reading->clocks + 2, delay != CONSTANT}};
    memcpy(attempt.rows, reading->rows, cells * sizeof(term));
    memset(attempt.free_clocks, 0, width * sizeof(size_t));
    for (size_t i = 0; i < reading->constraints; i++)
        if (reading->relations[i] == RELATION_EQUAL)
            eliminate_by(&attempt, i);
    for (size_t i = 0; i < reading->constraints; i++)
        if (!read_test(&attempt, i))
            return NO_TERM;
    for (size_t i = 0; i < reading->values; i++)
        if (!read_origin(&attempt, i))
            return NO_TERM;
    return edge_term(reading->engine, &attempt.edge);
}

/*
 * '$journal_edge'(+ClockCount, +Unit, +Values, -Edge): the journal was begun with so many clocks and then the
 * parameters. Values are the clocks of the target. Raises '$not_journaled' if there is no such edge.
 */
static enum status read_edge(struct engine *engine, term *arguments)
{
    struct journal *journal = current_journal(engine);
    struct reading reading = {engine, journal, make_small((int64_t)require_size(engine, arguments[1])),
                              .clocks = require_size(engine, arguments[0]),
                              .values = require_list(engine, arguments[2])};
    if (!journal || reading.unit == ZERO || reading.clocks > require_list(engine, journal->inputs) ||
        reading.clocks + 2 > CLOCKS_MAX || reading.values > CLOCKS_MAX || !has_only_rationals(engine))
        journal_refuse(engine);
    journal_spend(engine, journal);
    reading.constraints = (size_t)small_value(journal->length);
    fill_matrix(&reading, arguments[2]);
    term *heap_top = engine->heap_top;
    arguments[3] = NO_TERM;
    for (size_t delay = reading.first_local; arguments[3] == NO_TERM && delay < reading.unknowns.count;
         delay++) {
        if (is_never_negative(&reading, reading.rows, delay))
            arguments[3] = edge_with_delay(&reading, delay);
        engine->heap_top = heap_top;
    }
    if (arguments[3] == NO_TERM && (arguments[3] = edge_with_delay(&reading, CONSTANT)) == NO_TERM)
        journal_refuse(engine);
    return STATUS_SUCCESS;
}

const struct builtin edge_reading_builtins[] = {
    {"$journal_edge", 4, read_edge, BUILTIN_TEST, .results = 1},
    {0},
};
