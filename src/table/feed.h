/* Giving a table's answers to a caller, whose columns are in the first registers. */
#ifndef SLGD_TABLE_FEED_H
#define SLGD_TABLE_FEED_H

#include "table/evaluation.h"
#include "term/unify.h"

specialised bool bind_column(struct engine *engine, term column, term ground)
{
    column = deref(column);
    if (unlikely(tag_of(column) != TAG_VARIABLE))
        return column == ground || unify_different(engine, column, ground, occurs_check_of(engine));
    bind_plain(engine, column, ground);
    return true;
}

/* Returns from a call with a row that is true, ground and unconstrained. */
specialised const code *return_cells(struct engine *engine, const term *columns, const term *cells,
                                     size_t width)
{
    for (size_t i = 0; i < width; i++)
        if (!bind_column(engine, columns[i], cells[i]))
            return control_fail(engine);
    return control_succeed(engine);
}

/* Gives all the rows of a complete table. Most tables have just one, which is in their inline row. */
specialised const code *feed_table(struct engine *engine, struct table *table)
{
    if (table->count == 1 && table->notes == 0 && table->form == ROWS_WIDE &&
        !(table->flags & TABLE_HAS_PATTERNS))
        return return_cells(engine, control_registers(engine), table->wide_rows, table->width);
    return feed_rows(engine, table, 0);
}

#endif
