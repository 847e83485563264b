#include "table/feed.h"

#include "table/answer_batch.h"
#include "table/forwarding.h"
#include "table/merge.h"
#include "table/row_index.h"
#include "term/error.h"

/* The state of a choice point over a complete table. Its address keeps the table from being freed. */
struct table_reader {
    struct table *table;
    uint32_t next_row, end; /* it does not see the rows that the table gains meanwhile */
};

void delay_literal(struct engine *engine, term literal)
{
    root_set(engine, ROOT_DELAYS, make_pair(engine, literal, root_get(engine, ROOT_DELAYS)));
}

static const code *return_conditional_row(struct engine *engine, const struct table *table, size_t row,
                                          const term *columns)
{
    term_vector *cells = &engine->tabling->cells;
    vector_reserve(engine, cells, table->width + 2);
    row_instantiate(engine, table, row, cells->items);
    for (size_t i = 0; i < table->width; i++)
        if (!unify(engine, columns[i], cells->items[i]))
            return control_fail(engine);
    delay_answer(engine, table, row, columns);
    if (!is_pair(cells->items[table->width]))
        return control_succeed(engine);
    control_registers(engine)[0] = cells->items[table->width];
    control_registers(engine)[1] = cells->items[table->width + 1];
    return control_call(engine, engine->tabling->post_constraints);
}

/* `columns` may lie in a choice point that has been popped, so nothing is pushed until they are read. */
__attribute__((noinline)) static const code *
return_noted_row(struct engine *engine, const struct table *table, size_t row, const term *columns)
{
    if (row_state(table, row) != ATOM_NIL)
        return return_conditional_row(engine, table, row, columns);
    const term *cells = table_row(table, row);
    term_vector *variables = &engine->tabling->variables;
    variables->count = 0;
    for (size_t i = 0; i < table->width; i++)
        if (!unify(engine, columns[i], pattern_instantiate(engine, cells[i], variables)))
            return control_fail(engine);
    term constraints = row_note(table, cells, NOTE_CONSTRAINTS);
    return is_pair(constraints)
               ? post_row_constraints(engine, constraints, row_note(table, cells, NOTE_HISTORY))
               : control_succeed(engine);
}

specialised const code *return_row(struct engine *engine, const struct table *table, size_t row,
                                   const term *columns)
{
    if (unlikely((table->flags & TABLE_HAS_PATTERNS) ||
                 (table->notes > 0 && (table->notes > 1 || row_state(table, row) != ATOM_NIL))))
        return return_noted_row(engine, table, row, columns);
    size_t width = table->width, start = row * table_stride(table);
    if (table->form == ROWS_WIDE)
        return return_cells(engine, columns, table->wide_rows + start, width);
    const struct packed_rows *packed = table->form == ROWS_PACKED ? table->packed_rows : NULL;
    for (size_t i = 0; i < width; i++) {
        term cell = packed ? cell_unpack(packed->cells[start + i], packed->base)
                           : ranged_cell(table->ranged_rows, start, i);
        if (!bind_column(engine, columns[i], cell))
            return control_fail(engine);
    }
    return control_succeed(engine);
}

const code *next_complete_row(struct engine *engine, void *data)
{
    (void)data;
    struct table_reader *reader = retry_state(engine);
    const term *columns = retry_arguments(engine);
    if (returns_to_answer(engine) && forward_rows(engine, reader->table, columns, &reader->next_row)) {
        retry_pop(engine);
        return control_fail(engine);
    }
    size_t row = reader->next_row;
    table_read_through(engine, reader->table, row);
    reader->next_row = (uint32_t)table_seek(engine, reader->table, columns, row + 1);
    if (reader->next_row >= reader->end)
        retry_pop(engine);
    return return_row(engine, reader->table, row, columns);
}

const code *feed_rows(struct engine *engine, struct table *table, size_t first)
{
    size_t row = table_seek(engine, table, control_registers(engine), first);
    if (row == table->count)
        return control_fail(engine);
    table_read_through(engine, table, row);
    size_t next_row = table_seek(engine, table, control_registers(engine), row + 1);
    if (next_row < table->count) {
        struct table_reader *reader =
            retry_push(engine, engine->tabling->next_complete, table->width, sizeof *reader);
        *reader = (struct table_reader){table, (uint32_t)next_row, table->count};
    }
    return return_row(engine, table, row, control_registers(engine));
}

/* The choice point stays until no row is left, since the consumer may add to the very table that it reads. */
const code *next_incomplete_row(struct engine *engine, void *data)
{
    struct consumer *consumer = *(struct consumer **)retry_state(engine);
    struct evaluation *evaluation = evaluation_at(data, consumer->producer);
    struct table *table = evaluation->table;
    poll_interrupt(engine);
    pause_if_due(engine, consumer);
    consumer->cursor = (uint32_t)table_seek(engine, table, retry_arguments(engine), consumer->cursor);
    if (consumer->cursor == table->count && has_batched_answers(evaluation) &&
        !(evaluation->flags & TABLED_MODED))
        batch_flush(engine, evaluation);
    if (returns_to_answer(engine))
        forward_rows(engine, table, retry_arguments(engine), &consumer->cursor);
    while (consumer->cursor < table->count) {
        size_t row = consumer->cursor++;
        if (table_note(table, row, NOTE_CONDITIONS) == ANSWER_REMOVED)
            continue;
        if (evaluation->fed <= row)
            evaluation->fed = consumer->cursor;
        return return_row(engine, table, row, retry_arguments(engine));
    }
    retry_pop(engine);
    return control_fail(engine);
}

const code *feed_consumer(struct engine *engine, struct consumer *consumer)
{
    struct tabling *tabling = engine->tabling;
    const struct table *table = evaluation_at(tabling, consumer->producer)->table;
    size_t width = table->width;
    note_table_event(engine, TABLE_RESUMED, table);
    *(struct consumer **)retry_push(engine, tabling->next_incomplete, width, sizeof consumer) = consumer;
    return tabling->next_incomplete;
}
