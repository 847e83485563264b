/*
 * Moded tables: one row for each key, whose last columns are aggregates.
 *
 * A conditional value never touches that row. It goes into a second one for the key, which is provisional:
 * the aggregate if every conditional value were true. Consumers take it as a conditional answer, and so find
 * all that might follow. The provisional row is false exactly when all those values are false. See settled.c
 * for what happens otherwise.
 */
#include "arithmetic/operations.h"
#include "table/absorption.h"
#include "table/answer.h"
#include "table/doubt.h"
#include "term/error.h"
#include "term/order.h"
#include "term/require.h"
#include "term/unify.h"
#include "term/walk.h"

/*
 * A cycle that some negation will break may improve a provisional row for ever. So a row stops improving once
 * it has done so this often, which its NOTE_HISTORY counts, and the component has this many conditional
 * answers. See settled.c for what that can hide.
 */
#define IMPROVEMENTS_FOLLOWED 256
#define CONDITIONAL_ANSWERS_FOLLOWED 10000

static term aggregate(struct engine *engine, enum argument_kind kind, term old, term new)
{
    switch (kind) {
    case ARGUMENT_MIN:
        return term_compare(engine, new, old) < 0 ? new : old;
    case ARGUMENT_MAX:
        return term_compare(engine, new, old) > 0 ? new : old;
    case ARGUMENT_SUM:
        old = evaluate(engine, old);
        return number_add(engine, (term[]){old, evaluate(engine, new)});
    case ARGUMENT_LAST:
        return new;
    default:
        return old;
    }
}

static term literal_of(const struct table *table, size_t row)
{
    return make_small(small_value(row_state(table, row)) * 2);
}

/* Adds a literal that counts as undefined, so that these delays can make a row possible but never true. */
static term at_most_undefined(struct engine *engine, term delays)
{
    return make_pair(engine, ATOM_FALSE, delays);
}

static void note_conditional(struct engine *engine, struct evaluation *evaluation, const term *columns)
{
    if (evaluation->first_conditional == NO_TERM)
        evaluation->first_conditional = intern_alone(engine, table_goal(engine, evaluation->table, columns));
}

/* `values` are interned. */
static size_t propose_provisional(struct engine *engine, struct evaluation *evaluation, const term *values,
                                  int64_t improvements)
{
    size_t width = evaluation->table->width;
    term *cells = scratch_allocate(engine, (width + NOTE_COUNT) * sizeof(term));
    cells_copy(cells, values, width);
    cells[width + NOTE_CONSTRAINTS] = ROW_PROVISIONAL;
    cells[width + NOTE_HISTORY] = make_small(improvements);
    struct answer_place place = answer_find(evaluation, cells, ROW_PROVISIONAL);
    size_t row = answer_propose(engine, evaluation, &place, cells);
    scratch_free(engine, cells);
    return row;
}

/* Notes that the answer being derived is part of a provisional row's aggregate, or the whole of it. */
static void support_provisional(struct engine *engine, struct evaluation *evaluation, size_t row,
                                bool is_first)
{
    const struct table *table = evaluation->table;
    term delays = root_get(engine, ROOT_DELAYS);
    row_intern(engine, answer_columns(engine), table->width, NO_TERM, NO_TERM);
    bool is_whole = cells_equal(engine->tabling->cells.items, table_row(table, row), table->width);
    row_derived(engine, evaluation, row, is_first, is_whole ? delays : at_most_undefined(engine, delays));
}

/*
 * Replaces a provisional row with a better one. Consumers no longer get the old row, but what they derived
 * from it keeps its truth.
 */
static void supersede_provisional(struct engine *engine, struct evaluation *evaluation, size_t old,
                                  const term *cells)
{
    term count = table_note(evaluation->table, old, NOTE_HISTORY);
    int64_t improvements = is_small(count) ? small_value(count) : 0;
    const struct tabling *tabling = engine->tabling;
    size_t atoms = tabling->atoms.count - evaluation_at(tabling, top_component(tabling)->leader)->first_atom;
    if (improvements >= IMPROVEMENTS_FOLLOWED && atoms >= CONDITIONAL_ANSWERS_FOLLOWED) {
        evaluation->is_cut_short = true;
        return;
    }
    size_t row = propose_provisional(engine, evaluation, cells, improvements + 1);
    support_provisional(engine, evaluation, row, true);
    if (!is_small(row_state(evaluation->table, old)))
        return;
    term earlier = make_pair(engine, literal_of(evaluation->table, old), ATOM_NIL);
    row_derived(engine, evaluation, row, false, at_most_undefined(engine, earlier));
    answer_set_state(engine, evaluation, old, ANSWER_REMOVED);
}

/* Puts newly aggregated columns in a row. Gives true if they are what the row had already. */
static bool update_row(struct engine *engine, struct evaluation *evaluation, size_t row, const term *columns)
{
    struct table *table = evaluation->table;
    bool is_true = root_get(engine, ROOT_DELAYS) == ATOM_NIL;
    /* The delays may come from the join itself, and then the answer is not yet noted as conditional. */
    if (unlikely(!is_true))
        note_conditional(engine, evaluation, columns);
    if (!row_take_interned(engine, columns, table->width))
        row_intern(engine, columns, table->width, NO_TERM, NO_TERM);
    const term *cells = engine->tabling->cells.items;
    if (cells_equal(cells, table_row(table, row), table->width))
        return true;
    if (unlikely(!is_true)) {
        supersede_provisional(engine, evaluation, row, cells);
        return false;
    }
    if (row < evaluation->fed && memchr(table_owner(table)->kinds, ARGUMENT_SUM, table_owner(table)->arity))
        doubt_note(engine, DOUBT_PARTIAL_SUM, table);
    answer_supersede(engine, evaluation, row, cells);
    return false;
}

const code *after_join(struct engine *engine, void *data)
{
    struct tabling *tabling = data;
    struct evaluation *evaluation = evaluation_at(tabling, tabling->current);
    const term *slots = return_slots(engine);
    size_t row = (size_t)small_value(slots[JOIN_ROW]);
    uint64_t reads = (uint64_t)small_value(slots[JOIN_READS]);
    const term *columns = arguments_of(slots[JOIN_COLUMNS]);
    control_commit(engine, slots[JOIN_MARK]);
    return_pop(engine);
    if (update_row(engine, evaluation, row, columns))
        absorption_note(engine, evaluation, row, answer_columns(engine), reads);
    return control_fail(engine);
}

/* The old row's columns on the heap, sharing the variables of the new key. */
static term *old_columns(struct engine *engine, const struct evaluation *evaluation, size_t row,
                         const term *columns)
{
    const struct table *table = evaluation->table;
    if (!(table->flags & TABLE_HAS_PATTERNS))
        return arguments_of(make_compound(engine, ATOM_TUPLE, table->width, table_row(table, row)));
    term *old = arguments_of(allocate_compound(engine, FUNCTOR(ATOM_TUPLE, table->width + 2)));
    row_instantiate(engine, table, row, old);
    for (size_t i = 0; i < evaluation->key_width; i++)
        unify(engine, old[i], columns[i]);
    return old;
}

static const code *call_joins(struct engine *engine, size_t row, term *joined, term joins)
{
    return_redirect(engine, &engine->tabling->after_answer);
    term *slots = return_push(engine, &engine->tabling->after_join, JOIN_FRAME_SIZE);
    slots[JOIN_ROW] = make_small((int64_t)row);
    slots[JOIN_COLUMNS] = tag_pointer(joined - 1, TAG_STRUCTURE);
    slots[JOIN_MARK] = control_mark(engine);
    slots[JOIN_READS] = make_small((int64_t)engine->tabling->changes.reads);
    /* One join is called directly, as call(Join, Old, New, Joined). */
    if (arguments_of(joins)[4] == ATOM_NIL) {
        cells_copy(control_registers(engine), arguments_of(joins), 4);
        return control_call(engine, engine->tabling->call_join);
    }
    control_registers(engine)[0] = joins;
    return control_call(engine, engine->tabling->join_answers);
}

static const code *join_into(struct engine *engine, struct evaluation *evaluation, size_t row,
                             const term *columns)
{
    const struct tabled_predicate *tabled = table_owner(evaluation->table);
    term *joined = old_columns(engine, evaluation, row, columns);
    term joins = ATOM_NIL;
    term modes = declared(tabled->declaration, DECLARED_MODES);
    for (size_t i = 0, column = evaluation->key_width; i < tabled->arity;
         i++, modes = argument_of(modes, 1)) {
        if (tabled->kinds[i] == ARGUMENT_LATTICE) {
            term result = make_variable(engine);
            joins = make_term(engine, ATOM_TUPLE, argument_of(argument_of(modes, 0), 0), joined[column],
                              columns[column], result, joins);
            joined[column] = result;
        } else if (tabled->kinds[i] != ARGUMENT_INDEX) {
            joined[column] = aggregate(engine, tabled->kinds[i], joined[column], columns[column]);
        }
        column += tabled->kinds[i] != ARGUMENT_INDEX;
    }
    if (joins != ATOM_NIL)
        return call_joins(engine, row, joined, joins);
    update_row(engine, evaluation, row, joined);
    return control_fail(engine);
}

/* A key's provisional row starts as a copy of its true one, if it has that. */
static const code *add_conditional(struct engine *engine, struct evaluation *evaluation, const term *cells)
{
    size_t row = answer_find(evaluation, cells, ROW_PROVISIONAL).row;
    size_t true_row = answer_find(evaluation, cells, ATOM_NIL).row;
    bool is_first = row == NO_ROW;
    if (is_first)
        row = propose_provisional(engine, evaluation,
                                  true_row == NO_ROW ? cells : table_row(evaluation->table, true_row), 0);
    note_conditional(engine, evaluation, answer_columns(engine));
    support_provisional(engine, evaluation, row, is_first);
    return is_first && true_row == NO_ROW ? control_fail(engine)
                                          : join_into(engine, evaluation, row, answer_columns(engine));
}

/* A true value that comes after a conditional one belongs in both rows. */
const code *add_also_provisional(struct engine *engine, void *data)
{
    struct tabling *tabling = data;
    struct evaluation *evaluation = evaluation_at(tabling, tabling->current);
    size_t row = *(size_t *)retry_state(engine);
    retry_pop(engine);
    if (!is_small(row_state(evaluation->table, row)))
        return control_fail(engine);
    delay_literal(engine, literal_of(evaluation->table, row));
    return join_into(engine, evaluation, row, answer_columns(engine));
}

const code *add_moded_answer(struct engine *engine, struct evaluation *evaluation, const term *cells,
                             const term *columns)
{
    if (unlikely(root_get(engine, ROOT_DELAYS) != ATOM_NIL))
        return add_conditional(engine, evaluation, cells);
    if (unlikely(evaluation->first_conditional != NO_TERM)) {
        size_t provisional = answer_find(evaluation, cells, ROW_PROVISIONAL).row;
        if (provisional != NO_ROW)
            *(size_t *)retry_push(engine, engine->tabling->also_provisional, 0, sizeof(size_t)) = provisional;
    }
    struct answer_place place = answer_find(evaluation, cells, ATOM_NIL);
    if (place.row == NO_ROW)
        answer_record(engine, evaluation, &place, cells, ATOM_NIL);
    else if (!row_absorbs(engine, evaluation, place.row, cells))
        return join_into(engine, evaluation, place.row, columns);
    return control_fail(engine);
}

/* '$propose_provisional'(Columns, Row): for a partial order. Fails unless the answer is conditional. */
static enum status propose_ordered(struct engine *engine, term *arguments)
{
    struct evaluation *evaluation = require_evaluation(engine);
    size_t width = evaluation->table->width;
    if (root_get(engine, ROOT_DELAYS) == ATOM_NIL || require_list(engine, arguments[0]) != width)
        return STATUS_FAILURE;
    const term *columns = list_to_cells(arguments[0], heap_allocate(engine, width));
    note_conditional(engine, evaluation, columns);
    row_intern(engine, columns, width, NO_TERM, NO_TERM);
    arguments[1] =
        make_small((int64_t)propose_provisional(engine, evaluation, engine->tabling->cells.items, 0));
    return STATUS_SUCCESS;
}

/* '$absorb_provisional'(Row): the answer being derived only supports that row, and gets no row of its own. */
static enum status absorb_ordered(struct engine *engine, term *arguments)
{
    struct evaluation *evaluation = require_evaluation(engine);
    row_derived(engine, evaluation, require_row(engine, evaluation, arguments[0]), false,
                at_most_undefined(engine, root_get(engine, ROOT_DELAYS)));
    return STATUS_SUCCESS;
}

/* '$cut_short': the current table passes over a conditional value that none of its rows beats. */
static enum status cut_short(struct engine *engine, term *arguments)
{
    (void)arguments;
    require_evaluation(engine)->is_cut_short = true;
    return STATUS_SUCCESS;
}

const struct builtin moded_builtins[] = {
    {"$cut_short", 0, cut_short, BUILTIN_TEST},
    {"$propose_provisional", 2, propose_ordered, BUILTIN_TEST, .results = 1},
    {"$absorb_provisional", 1, absorb_ordered, BUILTIN_TEST},
    {0},
};
