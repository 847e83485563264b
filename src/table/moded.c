/* Moded tables: one row for each key, whose last columns are aggregates. */
#include "arithmetic/operations.h"
#include "table/answer_set.h"
#include "term/error.h"
#include "term/order.h"
#include "term/unify.h"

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

/* A row that no consumer has seen is overwritten. Otherwise the new one goes last, to reach them all. */
static const code *update_row(struct engine *engine, struct evaluation *evaluation, size_t row,
                              const term *columns)
{
    struct table *table = evaluation->table;
    row_intern(engine, columns, table->width, NO_TERM, NO_TERM);
    const term *cells = engine->tabling->cells.items;
    if (cells_equal(cells, table_row(table, row), table->width))
        return backtrack(machine_of(engine));
    if (row >= evaluation->fed) {
        cells_copy(table_row(table, row), cells, table->width);
    } else {
        row_remove(engine, evaluation, row);
        struct answer_place place = answer_find(evaluation, cells, ATOM_NIL);
        answer_append(engine, evaluation, &place, cells, 0);
        note_new_row(engine->tabling, evaluation);
    }
    return backtrack(machine_of(engine));
}

const code *after_join(struct engine *engine, void *data)
{
    struct tabling *tabling = data;
    struct machine *machine = machine_of(engine);
    const term *slots = machine->frame->slots;
    cut_to(machine, mark_choice(slots[JOIN_MARK]));
    return update_row(engine, evaluation_at(tabling, tabling->current), (size_t)small_value(slots[JOIN_ROW]),
                      arguments_of(slots[JOIN_COLUMNS]));
}

/* The old row's columns on the heap, sharing the variables of the new key. Two spare cells follow. */
static term *old_columns(struct engine *engine, const struct evaluation *evaluation, size_t row,
                         const term *columns)
{
    const struct table *table = evaluation->table;
    term *old = arguments_of(allocate_compound(engine, FUNCTOR(ATOM_TUPLE, table->width + 2)));
    row_instantiate(engine, table, row, old);
    for (size_t i = 0; (table->flags & TABLE_HAS_PATTERNS) && i < evaluation->key_width; i++)
        unify(engine, old[i], columns[i]);
    return old;
}

static const code *call_joins(struct engine *engine, size_t row, term *joined, term joins)
{
    struct machine *machine = machine_of(engine);
    machine->continuation = return_address(&engine->tabling->after_library);
    struct frame *frame = frame_push(machine, JOIN_FRAME_SIZE);
    frame->slots[JOIN_ROW] = make_small((int64_t)row);
    frame->slots[JOIN_COLUMNS] = tag_pointer(joined - 1, TAG_STRUCTURE);
    frame->slots[JOIN_MARK] = make_mark(machine->choice, BARRIER_CONDITION);
    machine->continuation = return_address(&engine->tabling->after_join);
    /* One join is called directly, as call(Join, Old, New, Joined). */
    if (arguments_of(joins)[4] == ATOM_NIL) {
        cells_copy(machine->x, arguments_of(joins), 4);
        return go_call(machine, engine->tabling->call_join);
    }
    machine->x[0] = joins;
    return go_call(machine, engine->tabling->join_answers);
}

const code *add_moded_answer(struct engine *engine, struct evaluation *evaluation, const term *cells,
                             const term *columns)
{
    const struct tabled_predicate *tabled = table_owner(evaluation->table);
    struct answer_place place = answer_find(evaluation, cells, ATOM_NIL);
    if (place.row == NO_ROW) {
        row_derived(engine, evaluation, answer_append(engine, evaluation, &place, cells, 0), true, ATOM_NIL);
        return backtrack(machine_of(engine));
    }
    term *joined = old_columns(engine, evaluation, place.row, columns);
    term joins = ATOM_NIL;
    term modes = argument_of(tabled->declaration, 0);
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
    return joins == ATOM_NIL ? update_row(engine, evaluation, place.row, joined)
                             : call_joins(engine, place.row, joined, joins);
}
