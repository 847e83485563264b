/*
 * Which table answers a call, and its rows by number. A table is named table(Owner, Call, Columns,
 * Constraints, Declaration), on variables of its own.
 */
#include "builtin/globals.h"
#include "compile/module.h"
#include "explain/explainer.h"
#include "table/answer.h"
#include "table/row_index.h"
#include "term/require.h"
#include "term/walk.h"

/* A table gets an index once a replay has looked through it so many times. */
#define SCANS_BEFORE_INDEX 16

enum {
    NAME_OWNER,
    NAME_CALL,
    NAME_COLUMNS,
    NAME_CONSTRAINTS,
    NAME_DECLARATION,
    NAME_ARITY,
};

static term name_table(struct engine *engine, const struct table *table)
{
    const struct tabled_predicate *tabled = table_owner(table);
    term_vector *variables = &engine->tabling->variables;
    term call = make_general(engine, tabled->predicate->functor), constraints;
    table_instantiate_call(engine, table, arguments_of(call), variables, &constraints);
    return make_named(engine, "table", tabled->predicate->module, call,
                      make_list(engine, variables->items, table->width, ATOM_NIL), constraints,
                      tabled->declaration);
}

static bool has_plain_rows(const struct table *table)
{
    return table->notes == 0 && !(table->flags & TABLE_HAS_PATTERNS);
}

/* A call has reached its complete table. Unless it is the one to divert, it goes on as usual. */
static const code *divert(struct engine *engine, struct table *table)
{
    term key = explainer_of(engine)->diverted_call;
    term wish = global_get(engine, GLOBAL_INTERNAL, key);
    if (wish == NO_TERM || wish == ATOM_NIL || argument_of(wish, 0) != make_address(table_owner(table)))
        return feed_rows(engine, table, 0);
    global_assign(engine, GLOBAL_INTERNAL, key, ATOM_NIL);
    term columns = make_list(engine, control_registers(engine), table->width, ATOM_NIL);
    term source = make_named(engine, "source", name_table(engine, table), columns, make_small(table->count),
                             has_plain_rows(table) ? ATOM_TRUE : ATOM_FALSE);
    return unify(engine, argument_of(wish, 1), source) ? control_succeed(engine) : control_fail(engine);
}

/*
 * '$divert_call'(+Goal, -Source): the next call of that predicate finds or makes its table, by whatever way
 * it would. It then succeeds once, and reads nothing. Source becomes source(Table, Columns, Count, IsPlain),
 * with the caller's terms for the columns. A table is plain if its answers are all ground and true.
 */
static enum status divert_call(struct engine *engine, term *arguments)
{
    term goal = arguments[0];
    const struct tabled_predicate *tabled = tabled_called(engine, &goal);
    if (!tabled)
        return STATUS_FAILURE;
    engine->tabling->divert = divert;
    global_assign(engine, GLOBAL_INTERNAL, explainer_of(engine)->diverted_call,
                  make_term(engine, ATOM_TUPLE, make_address(tabled), arguments[1]));
    return STATUS_SUCCESS;
}

/* The arguments of '$aimed_row'/7, and of its choice point. There the columns and the aim are tuples. */
enum {
    SCAN_TABLE,
    SCAN_COLUMNS,
    SCAN_AIM,
    SCAN_FROM,
    SCAN_TO,
    SCAN_ROW,
    SCAN_DETAILS,
    SCAN_ARITY,
};

struct row_scan {
    struct table *table; /* its address here keeps it from being freed */
    int64_t next, end, step;
};

static bool may_match(const struct engine *engine, const term *cells, const term *wanted, size_t width)
{
    for (size_t i = 0; i < width; i++)
        if (cells[i] != wanted[i] && !is_variable(wanted[i]) && !is_pattern(engine, cells[i]))
            return false;
    return true;
}

/* Moves on to a row that may match, or to the end. */
static void scan_settle(struct engine *engine, struct row_scan *scan, const term *wanted)
{
    for (; scan->next != scan->end; scan->next += scan->step) {
        if (scan->step > 0)
            scan->next = (int64_t)table_seek(engine, scan->table, wanted, (size_t)scan->next);
        if (scan->step > 0 && scan->next >= scan->end)
            break;
        table_read_through(engine, scan->table, (size_t)scan->next);
        if (may_match(engine, table_row(scan->table, (size_t)scan->next), wanted, scan->table->width))
            return;
    }
    scan->next = scan->end;
}

static void note_searched(struct engine *engine, struct table *table, int64_t rows)
{
    if (!engine->tabling->is_replaying)
        return;
    uint64_t *searched = word_map_insert(engine, &explainer_of(engine)->searched, (uintptr_t)table);
    *searched += (uint64_t)rows;
    if (*searched > (uint64_t)SCANS_BEFORE_INDEX * table->count)
        table->flags |= TABLE_NARROWED;
}

static term describe_row(struct engine *engine, const struct table *table, size_t row)
{
    term *cells = heap_allocate(engine, table->width + 2);
    row_instantiate(engine, table, row, cells);
    return make_named(engine, "answer", make_list(engine, cells, table->width, ATOM_NIL), cells[table->width],
                      cells[table->width + 1],
                      row_state(table, row) == ATOM_NIL ? ATOM_TRUE : atom_named(engine, "undefined"));
}

static bool unify_cells(struct engine *engine, const term *left, const term *right, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!unify(engine, left[i], right[i]))
            return false;
    return true;
}

static bool take_row(struct engine *engine, const struct table *table, size_t row, const term *arguments)
{
    const term *columns = arguments_of(arguments[SCAN_COLUMNS]);
    bool wants_details = deref(arguments[SCAN_DETAILS]) != ATOM_NIL;
    if (!unify(engine, arguments[SCAN_ROW], make_small((int64_t)row)))
        return false;
    if (!wants_details && !(table->flags & TABLE_HAS_PATTERNS))
        return unify_cells(engine, columns, table_row(table, row), table->width);
    term_vector *cells = &engine->tabling->cells;
    vector_reserve(engine, cells, table->width + 2);
    row_instantiate(engine, table, row, cells->items);
    bool is_match = unify_cells(engine, columns, cells->items, table->width);
    if (!is_match || !wants_details)
        return is_match;
    term constraints = cells->items[table->width], history = cells->items[table->width + 1];
    if (row_state(table, row) != ATOM_NIL)
        delay_answer(engine, table, row, columns);
    return unify(engine, arguments[SCAN_DETAILS],
                 make_named(engine, "details", describe_row(engine, table, row), constraints, history));
}

/*
 * Gives the next matching row. It does not look ahead for a further match, so the choice point may stay
 * after the last one, but a caller that wants only the first pays for no more.
 */
const code *try_aimed_row(struct engine *engine, void *data)
{
    (void)data;
    const term *arguments = retry_arguments(engine);
    struct row_scan *scan = retry_state(engine);
    int64_t from = scan->next;
    poll_interrupt(engine);
    scan_settle(engine, scan, arguments_of(arguments[SCAN_AIM]));
    if (scan->next > from)
        note_searched(engine, scan->table, scan->next - from);
    int64_t row = scan->next;
    bool is_found = row != scan->end;
    scan->next += scan->step;
    if (!is_found || scan->next == scan->end)
        retry_pop(engine);
    return is_found && take_row(engine, scan->table, (size_t)row, arguments) ? control_succeed(engine)
                                                                             : control_fail(engine);
}

/* For each column, the interned term that the aim gives it, or a variable. NO_TERM if the aim is missed. */
static term wanted_cells(struct engine *engine, term columns, term aim)
{
    term wanted = make_general(engine, functor_of(columns));
    struct trial trial = trial_begin(engine);
    bool is_possible = aim_apply(engine, aim);
    for (size_t i = 0; is_possible && i < arity_of(columns); i++)
        if (term_is_ground(engine, argument_of(columns, i)))
            arguments_of(wanted)[i] = intern_alone(engine, argument_of(columns, i));
    trial_undo(engine, trial);
    return is_possible ? wanted : NO_TERM;
}

/* NULL if it is not in memory. */
static struct table *table_named(struct engine *engine, term name)
{
    if (!is_compound(name) || arity_of(name) != NAME_ARITY)
        raise_type(engine, "table", name);
    term call = make_term(engine, ATOM_COLON, argument_of(name, NAME_OWNER), argument_of(name, NAME_CALL));
    return variant_table(engine, call, argument_of(name, NAME_CONSTRAINTS));
}

static enum status is_tainted(struct engine *engine, term *arguments)
{
    const struct table *table = table_named(engine, arguments[0]);
    return status_of(table && (table->effects & EFFECT_IMPURE));
}

static struct table *require_table(struct engine *engine, term name)
{
    struct table *table = table_named(engine, name);
    /* The table has just been called, so only eviction for lack of memory can have removed it. */
    if (!table || !(table->flags & TABLE_COMPLETE))
        raise_out_of_memory(engine);
    return table;
}

static int64_t require_boundary(struct engine *engine, const struct table *table, term number)
{
    size_t boundary = require_size(engine, deref(number));
    return (int64_t)(boundary < table->count ? boundary : table->count);
}

/*
 * '$aimed_row'(+Table, +Columns, +Aim, +From, +To, -Row, ?Details) unifies the columns with each row that can
 * lead to the aim. From and To count the rows before each end of the scan, which goes backwards if To is
 * less. Unless Details is [], it becomes details(Answer, Constraints, History), and the caller rests on the
 * row if that is undefined. The caller must post the last two. Answer is answer(Columns, Constraints,
 * History, Truth), on variables of its own.
 */
static const code *aimed_row(struct engine *engine, void *data)
{
    (void)data;
    term *arguments = control_registers(engine);
    struct table *table = require_table(engine, deref(arguments[SCAN_TABLE]));
    int64_t from = require_boundary(engine, table, arguments[SCAN_FROM]);
    int64_t to = require_boundary(engine, table, arguments[SCAN_TO]);
    if (require_list(engine, deref(arguments[SCAN_COLUMNS])) != table->width)
        raise_domain(engine, "columns", arguments[SCAN_COLUMNS]);
    term columns = allocate_compound(engine, FUNCTOR(ATOM_TUPLE, table->width));
    list_to_cells(arguments[SCAN_COLUMNS], arguments_of(columns));
    arguments[SCAN_COLUMNS] = columns;
    arguments[SCAN_AIM] = wanted_cells(engine, columns, deref(arguments[SCAN_AIM]));
    if (arguments[SCAN_AIM] == NO_TERM)
        return control_fail(engine);
    const code *next = explainer_of(engine)->next_row;
    struct row_scan *scan = retry_push(engine, next, SCAN_ARITY, sizeof *scan);
    *scan =
        from <= to ? (struct row_scan){table, from, to, 1} : (struct row_scan){table, from - 1, to - 1, -1};
    return next;
}

const struct builtin explained_row_builtins[] = {
    {"$divert_call", 2, divert_call},
    {"$is_tainted", 1, is_tainted, BUILTIN_TEST},
    {"$aimed_row", 7, .control = aimed_row},
    {0},
};
