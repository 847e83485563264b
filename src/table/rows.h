/*
 * Reading and writing a table's rows.
 *
 * Rows take one of three forms, which no caller need know of.
 *
 *   wide     A cell is a term.
 *   packed   A cell takes 32 bits. A table of more than a few rows is packed for as long as all its
 *            cells fit, unless its rows are long or have constraints.
 *   ranged   A cell takes 16 bits, for its distance from the least value in its column. A large table
 *            gets this form when it completes, if the values in each column lie close enough together.
 *
 * Any write may move the rows, and may raise.
 */
#ifndef SLGD_TABLE_ROWS_H
#define SLGD_TABLE_ROWS_H

#include "table/packed_cell.h"
#include "table/table.h"
#include "term/invariant.h"

#define PACKED_STRIDE_MAX 8

enum row_form {
    ROWS_WIDE,
    ROWS_PACKED,
    ROWS_RANGED,
};

struct packed_rows {
    term base;
    packed_cell cells[];
};

struct ranged_rows {
    term least[PACKED_STRIDE_MAX];
    uint16_t cells[];
};

static inline term ranged_cell(const struct ranged_rows *rows, size_t start, size_t column)
{
    return rows->least[column] + ((term)rows->cells[start + column] << 3);
}

static inline size_t table_stride(const struct table *table)
{
    return (size_t)table->width + table->notes;
}

/* A column, or past the columns a note. */
static inline term table_cell(const struct table *table, size_t row, size_t index)
{
    size_t start = row * table_stride(table);
    if (table->form == ROWS_WIDE)
        return table->wide_rows[start + index];
    return table->form == ROWS_PACKED
               ? cell_unpack(table->packed_rows->cells[start + index], table->packed_rows->base)
               : ranged_cell(table->ranged_rows, start, index);
}

static inline term table_note(const struct table *table, size_t row, enum note note)
{
    return note < table->notes ? table_cell(table, row, table->width + note) : ATOM_NIL;
}

void table_unpack_rows(const struct table *table, size_t first, size_t count, term *buffer);

/* The cells of several rows. Unless they are wide, they are unpacked into the buffer. */
static inline const term *table_rows(const struct table *table, size_t first, size_t count, term *buffer)
{
    if (table->form == ROWS_WIDE)
        return table->wide_rows + first * table_stride(table);
    table_unpack_rows(table, first, count, buffer);
    return buffer;
}

/* The cells of one row. They may be a copy, which lasts only as long as the caller's innermost block. */
#define table_row(table, row) table_rows(table, row, 1, (term[PACKED_STRIDE_MAX]){0})

/* The cells where they lie, for a table that is known to be wide. */
static inline const term *table_wide_row(const struct table *table, size_t row)
{
    INVARIANT(table->form == ROWS_WIDE);
    return table->wide_rows + row * table_stride(table);
}

/*
 * The table must not be ranged. Inlining is forced, since GCC would otherwise judge that the function has no
 * effect, and drop the call.
 */
specialised void table_prefetch_row(const struct table *table, size_t row)
{
    size_t place = row * table_stride(table);
    __builtin_prefetch(table->form == ROWS_PACKED ? (const void *)&table->packed_rows->cells[place]
                                                  : &table->wide_rows[place]);
}

static inline term row_note(const struct table *table, const term *row, enum note note)
{
    return note < table->notes ? row[table->width + note] : ATOM_NIL;
}

static inline bool is_constrained_row(const struct table *table, size_t row)
{
    return is_pair(table_note(table, row, NOTE_CONSTRAINTS));
}

specialised bool cells_fit(const term *cells, size_t count, term base)
{
    for (size_t i = 0; i < count; i++)
        if (unlikely(!cell_fits(cells[i], base)))
            return false;
    return true;
}

/* Makes a packed table wide, keeping the cells of so many rows. */
void table_unpack(struct engine *engine, struct table *table, size_t kept);

/*
 * Writes the first cells of a row that is there, or of the next one. A ranged table must be reshaped first.
 */
static inline void table_write(struct engine *engine, struct table *table, size_t row, const term *cells,
                               size_t count)
{
    INVARIANT(table->form != ROWS_RANGED);
    size_t place = row * table_stride(table);
    if (table->form == ROWS_PACKED) {
        struct packed_rows *packed = table->packed_rows;
        if (likely(cells_fit(cells, count, packed->base))) {
            for (size_t i = 0; i < count; i++)
                packed->cells[place + i] = cell_pack(cells[i]);
            return;
        }
        table_unpack(engine, table, table->count);
    }
    cells_copy(table->wide_rows + place, cells, count);
}

/* The table must have room for that note. */
void table_set_note(struct engine *engine, struct table *table, size_t row, enum note note, term value);
void table_move_row(struct table *table, size_t target, size_t source);
/* Changes a table's capacity and its number of notes, keeping the rows. A note that is added is []. */
void table_reshape(struct engine *engine, struct table *table, size_t capacity, size_t notes);
/* For a table that is not expected to gain rows: makes a large one as small as it can be. */
void table_compact(struct engine *engine, struct table *table);
/* Gives a new table `count` rows for the caller to write, and sets its capacity to the same. */
void table_prepare_rows(struct engine *engine, struct table *table, size_t count, size_t notes);
/* Writes the next of those rows. */
void table_fill_rows(struct engine *engine, struct table *table, size_t first, const term *cells,
                     size_t count);
/* For two tables of the same shape, which have all their rows. */
bool table_rows_equal(const struct table *left, const struct table *right);
/* The bytes that the rows take, not counting an inline row, which is part of the table's header. */
size_t table_row_bytes(const struct table *table);
void table_free_rows(struct engine *engine, struct table *table);
void table_mark_rows(struct marker *marker, const struct table *table);

#endif
