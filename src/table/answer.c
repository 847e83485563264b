/* What happens when a tabled clause succeeds. */
#include "table/answer_batch.h"
#include "term/error.h"

struct evaluation *require_evaluation(struct engine *engine)
{
    if (engine->tabling->current == NO_POSITION)
        raise_existence(engine, "table", atom_named(engine, "current"));
    return evaluation_at(engine->tabling, engine->tabling->current);
}

bool row_intern(struct engine *engine, const term *columns, size_t width, term store, term history)
{
    term_vector *row = &engine->tabling->cells;
    vector_reserve(engine, row, width + NOTE_COUNT);
    struct numbering numbering = numbering_begin(engine);
    for (size_t i = 0; i < width; i++)
        row->items[i] = intern(engine, &numbering, columns[i]);
    if (unlikely(numbering_count(engine, &numbering) > 0))
        evaluation_at(engine->tabling, engine->tabling->current)->table->flags |= TABLE_HAS_PATTERNS;
    if (store != NO_TERM) {
        row->items[width + NOTE_CONDITIONS] = ATOM_NIL;
        row->items[width + NOTE_STORE] = intern(engine, &numbering, store);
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
    cells[table->width] = pattern_instantiate(engine, row_note(table, interned, NOTE_STORE), variables);
    cells[table->width + 1] = pattern_instantiate(engine, row_note(table, interned, NOTE_HISTORY), variables);
}

void row_derived(struct engine *engine, struct evaluation *evaluation, size_t row, bool is_first, term delays)
{
    struct table *table = evaluation->table;
    term state = is_first ? NO_TERM : row_note(table, table_row(table, row), NOTE_CONDITIONS);
    if (!is_first && !is_small(state))
        return;
    if (is_first)
        note_new_row(engine->tabling, evaluation);
    if (delays == ATOM_NIL) {
        if (!is_first)
            engine->tabling->atoms.items[small_value(state)].is_true = true;
        if (table->notes > 0)
            *answer_note(engine, table, row, NOTE_CONDITIONS) = ATOM_NIL;
        evaluation->has_true_answer = true;
        return;
    }
    if (is_first) {
        state = make_small(residual_atom_new(engine, table, (uint32_t)row));
        *answer_note(engine, table, row, NOTE_CONDITIONS) = state;
    }
    residual_add_rule(engine, (uint32_t)small_value(state), delays);
}

void row_remove(struct engine *engine, struct evaluation *evaluation, size_t row)
{
    term *state = answer_note(engine, evaluation->table, row, NOTE_CONDITIONS);
    if (is_small(*state))
        engine->tabling->atoms.items[small_value(*state)].is_true = true;
    *state = ANSWER_REMOVED;
}

static term columns_of(const struct machine *machine)
{
    return machine->frame->slots[ANSWER_FRAME_COLUMNS];
}

static const code *add_through_library(struct engine *engine, const struct table *table)
{
    struct machine *machine = machine_of(engine);
    const struct tabled_predicate *tabled = table_owner(table);
    const term *columns = arguments_of(columns_of(machine));
    machine->x[0] = tabled->declaration;
    machine->x[1] = make_list(engine, columns, table->width, ATOM_NIL);
    machine->x[2] = tabled->flags & TABLED_HOOKED ? table_goal(engine, table, columns) : ATOM_NIL;
    machine->continuation = return_address(&engine->tabling->after_library);
    return go_call(machine, engine->tabling->constrained_answer);
}

static _Noreturn void refuse_undefined(struct engine *engine, const struct table *table)
{
    term answer = table_goal(engine, table, arguments_of(columns_of(machine_of(engine))));
    raise_explained(engine,
                    make_named(engine, "permission_error", atom_named(engine, "aggregate"),
                               atom_named(engine, "undefined_answer"), answer),
                    "a moded table cannot hold an answer that rests on an undefined or unfinished tnot/1");
}

static inline bool is_batched(const struct engine *engine, const struct evaluation *evaluation,
                              unsigned flags)
{
    return batch_is_worthwhile(evaluation) && root_get(engine, ROOT_DELAYS) == ATOM_NIL &&
           !(flags & TABLED_SUBSUMES);
}

/*
 * Early completion. All the choice points above the newest generator's could only prove the call again. It
 * returns in order to fail, so that the cleanup goals among them run first.
 */
static const code *stop_proving(struct engine *engine, struct evaluation *evaluation)
{
    struct machine *machine = machine_of(engine);
    struct choice *generator = machine->choice;
    while (generator->alternative != engine->tabling->schedule)
        generator = generator->previous;
    evaluation->is_proved = true;
    cut_to(machine, generator);
    machine->continuation = return_address(&engine->tabling->after_library);
    return go_return(machine);
}

/* Takes the row in tabling->cells. */
static inline const code *add_plain_answer(struct engine *engine, struct evaluation *evaluation,
                                           unsigned flags)
{
    struct machine *machine = machine_of(engine);
    const term *cells = engine->tabling->cells.items;
    term delays = root_get(engine, ROOT_DELAYS);
    if (is_batched(engine, evaluation, flags)) {
        evaluation->plans_rows = !(flags & (TABLED_MODED | TABLED_HOOKED));
        cells_copy(batch_next_row(engine, evaluation), cells, evaluation->table->width);
        return batch_take_row(engine, evaluation);
    }
    if (flags & TABLED_MODED) {
        if (unlikely(delays != ATOM_NIL))
            refuse_undefined(engine, evaluation->table);
        return add_moded_answer(engine, evaluation, cells, arguments_of(columns_of(machine)));
    }
    struct answer_place place = answer_find(evaluation, cells, ATOM_NIL);
    if (place.row == NO_ROW)
        row_derived(engine, evaluation, answer_append(engine, evaluation, &place, cells, 0), true, delays);
    else if (unlikely(evaluation->table->notes > 0))
        row_derived(engine, evaluation, place.row, false, delays);
    if (unlikely(evaluation->key_width == 0) && delays == ATOM_NIL && !(flags & TABLED_CHR))
        return stop_proving(engine, evaluation);
    return backtrack(machine);
}

/* The usual answer needs no numbering. Says whether this is one. */
static inline bool take_immediates(struct engine *engine, const term *columns, size_t width)
{
    term_vector *row = &engine->tabling->cells;
    vector_reserve(engine, row, width);
    for (size_t i = 0; i < width; i++)
        if (!is_immediate(row->items[i] = deref(columns[i])))
            return false;
    return true;
}

__attribute__((noinline)) static const code *
intern_and_add(struct engine *engine, struct evaluation *evaluation, const term *columns)
{
    struct table *table = evaluation->table;
    unsigned flags = table_owner(table)->flags;
    if (unlikely(has_constraints(engine) || (flags & TABLED_HOOKED) || evaluation->has_constrained))
        return add_through_library(engine, table);
    bool met_attributed = !take_immediates(engine, columns, table->width) &&
                          row_intern(engine, columns, table->width, NO_TERM, NO_TERM);
    if (unlikely(met_attributed || ((flags & TABLED_SUBSUMES) && (table->flags & TABLE_HAS_PATTERNS))))
        return add_through_library(engine, table);
    return add_plain_answer(engine, evaluation, flags);
}

const code *add_answer(struct engine *engine, void *data)
{
    struct tabling *tabling = data;
    struct evaluation *evaluation = evaluation_at(tabling, tabling->current);
    const term *columns = arguments_of(columns_of(machine_of(engine)));
    if (batch_takes_plans(engine, evaluation) && batch_plan_row(engine, evaluation, columns))
        return batch_take_row(engine, evaluation);
    return intern_and_add(engine, evaluation, columns);
}

/* '$add_unconstrained': the last call of the library, when it finds that no constraint is left. */
static const code *add_unconstrained(struct engine *engine, void *data)
{
    (void)data;
    struct machine *machine = machine_of(engine);
    struct evaluation *evaluation = require_evaluation(engine);
    if (machine->continuation != return_address(&engine->tabling->after_library))
        return go_fail(machine);
    row_intern(engine, arguments_of(columns_of(machine)), evaluation->table->width, NO_TERM, NO_TERM);
    return add_plain_answer(engine, evaluation, table_owner(evaluation->table)->flags);
}

const struct builtin answer_builtins[] = {
    {"$add_unconstrained", 0, .control = add_unconstrained},
    {0},
};
