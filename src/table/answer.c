/* What happens when a tabled clause succeeds: see answer.h. */
#include "table/answer_batch.h"
#include "table/merge.h"
#include "table/zone_answer.h"
#include "term/error.h"
#include "term/invariant.h"

struct evaluation *require_evaluation(struct engine *engine)
{
    if (engine->tabling->current == NO_POSITION)
        raise_existence(engine, "table", atom_named(engine, "current"));
    return evaluation_at(engine->tabling, engine->tabling->current);
}

bool row_intern(struct engine *engine, const term *columns, size_t width, term constraints, term history)
{
    term_vector *row = &engine->tabling->cells;
    vector_reserve(engine, row, width + NOTE_COUNT);
    struct numbering numbering = numbering_begin(engine);
    for (size_t i = 0; i < width; i++)
        row->items[i] = intern(engine, &numbering, columns[i]);
    if (unlikely(numbering_count(engine, &numbering) > 0))
        evaluation_at(engine->tabling, engine->tabling->current)->table->flags |= TABLE_HAS_PATTERNS;
    if (constraints != NO_TERM) {
        row->items[width + NOTE_CONDITIONS] = ATOM_NIL;
        row->items[width + NOTE_CONSTRAINTS] = intern(engine, &numbering, constraints);
        row->items[width + NOTE_HISTORY] = intern(engine, &numbering, history);
    }
    numbering_end(engine, &numbering);
    return numbering.met_attributed;
}

void row_instantiate(struct engine *engine, const struct table *table, size_t row, term *cells)
{
    term_vector *variables = &engine->tabling->variables;
    const term *interned = table_row(table, row);
    variables->count = 0;
    for (size_t i = 0; i < table->width; i++)
        cells[i] = pattern_instantiate(engine, interned[i], variables);
    cells[table->width] = pattern_instantiate(engine, row_note(table, interned, NOTE_CONSTRAINTS), variables);
    cells[table->width + 1] = pattern_instantiate(engine, row_note(table, interned, NOTE_HISTORY), variables);
}

void row_derived(struct engine *engine, struct evaluation *evaluation, size_t row, bool is_first, term delays)
{
    struct table *table = evaluation->table;
    term state = is_first ? NO_TERM : table_note(table, row, NOTE_CONDITIONS);
    if (!is_first && !is_small(state))
        return;
    if (is_first)
        note_new_row(engine->tabling, evaluation);
    if (delays == ATOM_NIL) {
        if (!is_first)
            engine->tabling->atoms.items[small_value(state)].is_true = true;
        if (table->notes > 0)
            answer_set_state(engine, evaluation, row, ATOM_NIL);
        evaluation->has_true_answer |= !is_constrained_row(table, row);
        return;
    }
    if (is_first) {
        state = make_small(residual_atom_new(engine, table, (uint32_t)row));
        answer_set_state(engine, evaluation, row, state);
    }
    residual_add_rule(engine, (uint32_t)small_value(state), delays);
}

void row_remove(struct engine *engine, struct evaluation *evaluation, size_t row)
{
    term state = row_state(evaluation->table, row);
    if (is_small(state))
        engine->tabling->atoms.items[small_value(state)].is_true = true;
    answer_set_state(engine, evaluation, row, ANSWER_REMOVED);
}

/*
 * A row that no consumer has seen is overwritten. Otherwise it is removed and the new one is appended, so
 * that every consumer is fed the new one.
 */
void answer_supersede(struct engine *engine, struct evaluation *evaluation, size_t row, const term *cells)
{
    INVARIANT(evaluation->flags & TABLED_MODED);
    if (row >= evaluation->fed) {
        table_write(engine, evaluation->table, row, cells, evaluation->table->width);
        return;
    }
    row_remove(engine, evaluation, row);
    struct answer_place place = answer_find(evaluation, cells, ATOM_NIL);
    place.row = NO_ROW;
    answer_record(engine, evaluation, &place, cells, ATOM_NIL);
}

size_t answer_propose(struct engine *engine, struct evaluation *evaluation, const struct answer_place *place,
                      term *cells)
{
    term *notes = cells + evaluation->table->width;
    notes[NOTE_CONDITIONS] = ANSWER_REMOVED;
    size_t used = NOTE_COUNT;
    while (notes[used - 1] == ATOM_NIL)
        used--;
    evaluation->has_constrained |= is_pair(notes[NOTE_CONSTRAINTS]);
    return answer_set_append(engine, evaluation, place, cells, used);
}

__attribute__((noinline)) static const code *add_through_library(struct engine *engine,
                                                                 struct evaluation *evaluation)
{
    const struct table *table = evaluation->table;
    const struct tabled_predicate *tabled = table_owner(table);
    const term *columns = answer_columns(engine);
    attempt_spend(engine, 1);
    /* Projecting and comparing look at the answer's variables, and commit to nothing. */
    if (root_get(engine, ROOT_WATCHED) != ATOM_NIL)
        root_set(engine, ROOT_WATCHED, ATOM_NIL);
    if (!(tabled->flags & TABLED_PROJECTS_ANSWERS) && chr_answer_encode(engine, evaluation))
        return chr_answer_add(engine, evaluation);
    const code *next = zone_answer_add(engine, evaluation);
    if (next)
        return next;
    control_registers(engine)[0] = tabled->declaration;
    control_registers(engine)[1] = make_list(engine, columns, table->width, ATOM_NIL);
    control_registers(engine)[2] =
        tabled->flags & TABLED_HOOKED ? table_goal(engine, table, columns) : ATOM_NIL;
    return_redirect(engine, &engine->tabling->after_answer);
    return control_call(engine, engine->tabling->constrained_answer);
}

/*
 * Early completion: a call without variables is now true, so the choice points above the newest generator's
 * could only prove it again, and are cut. This returns to after_answer, which fails, and does not fail
 * directly, so that the cleanup goals which the cut made due run first.
 */
static const code *stop_proving(struct engine *engine, struct evaluation *evaluation)
{
    evaluation->is_proved = true;
    retry_cut_to(engine, engine->tabling->schedule);
    return_redirect(engine, &engine->tabling->after_answer);
    return control_succeed(engine);
}

/* Stages 3 to 5, for the row without constraints that is in tabling->cells. */
specialised const code *add_plain_answer(struct engine *engine, struct evaluation *evaluation,
                                         enum answer_route route)
{
    const term *cells = engine->tabling->cells.items;
    term delays = root_get(engine, ROOT_DELAYS);
    if (route == ROUTE_BATCH) {
        INVARIANT(delays == ATOM_NIL);
        cells_copy(batch_next_row(engine, evaluation), cells, evaluation->table->width);
        return batch_take_row(engine, evaluation);
    }
    if (evaluation->flags & TABLED_MODED)
        return add_moded_answer(engine, evaluation, cells, answer_columns(engine));
    struct answer_place place = answer_find(evaluation, cells, ATOM_NIL);
    if (unlikely(delays != ATOM_NIL) && (evaluation->table->flags & TABLE_HAS_PATTERNS))
        delays = delays_under_head(engine, delays, answer_columns(engine), evaluation->table->width);
    answer_record(engine, evaluation, &place, cells, delays);
    if (unlikely(evaluation->key_width == 0) && delays == ATOM_NIL && !(evaluation->flags & TABLED_CHR))
        return stop_proving(engine, evaluation);
    return control_fail(engine);
}

/* Out of line, so that the path of a planned row stays short. */
__attribute__((noinline)) static const code *
encode_and_add(struct engine *engine, struct evaluation *evaluation, enum answer_route route)
{
    struct table *table = evaluation->table;
    if (route == ROUTE_LIBRARY)
        return add_through_library(engine, evaluation);
    const term *columns = answer_columns(engine);
    bool met_attributed = !row_take_interned(engine, columns, table->width) &&
                          row_intern(engine, columns, table->width, NO_TERM, NO_TERM);
    if (unlikely(met_attributed ||
                 ((evaluation->flags & TABLED_SUBSUMES) && (table->flags & TABLE_HAS_PATTERNS))))
        return add_through_library(engine, evaluation);
    return add_plain_answer(engine, evaluation, route);
}

const code *add_answer(struct engine *engine, void *data)
{
    struct tabling *tabling = data;
    struct evaluation *evaluation = evaluation_at(tabling, tabling->current);
    enum answer_route route = answer_route(engine, evaluation);
    bool is_batched =
        batch_takes_plans(evaluation, route)
            ? batch_plan_row(engine, evaluation, answer_columns(engine))
            : route == ROUTE_BATCH && batch_copy_row(engine, evaluation, answer_columns(engine));
    return is_batched ? batch_take_row(engine, evaluation) : encode_and_add(engine, evaluation, route);
}

const code *add_unconstrained_row(struct engine *engine, struct evaluation *evaluation)
{
    return add_plain_answer(engine, evaluation, plain_answer_route(engine, evaluation));
}

/* '$add_unconstrained': the last call of the library, when it finds that no constraint is left. */
static const code *add_unconstrained(struct engine *engine, void *data)
{
    (void)data;
    struct evaluation *evaluation = require_evaluation(engine);
    if (!returns_to(engine, &engine->tabling->after_answer))
        return control_fail(engine);
    row_intern(engine, answer_columns(engine), evaluation->table->width, NO_TERM, NO_TERM);
    return add_unconstrained_row(engine, evaluation);
}

const struct builtin answer_builtins[] = {
    {"$add_unconstrained", 0, .control = add_unconstrained},
    {0},
};
