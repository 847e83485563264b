#include "table/rows.h"

#include "table/dependency.h"
#include "term/error.h"
#include "term/marker.h"

#define UNPACKED_ROWS_MAX 16

static term *inline_row(const struct table *table)
{
    return table_inline_row(table, table->scope->tabled->arity);
}

static size_t bytes_for(size_t cell_count, bool is_packed)
{
    return is_packed ? sizeof(struct packed_rows) + cell_count * sizeof(packed_cell)
                     : cell_count * sizeof(term);
}

/* A table that is partly read has room for all its rows, but only the first `capacity` are there. */
static size_t cells_of_room(const struct table *table)
{
    return (table->flags & TABLE_PARTLY_READ ? table->count : table->capacity) * table_stride(table);
}

static size_t cells_in_use(const struct table *table)
{
    return (table->count < table->capacity ? table->count : table->capacity) * table_stride(table);
}

size_t table_row_bytes(const struct table *table)
{
    return table->wide_rows == inline_row(table) ? 0 : bytes_for(cells_of_room(table), table->is_packed);
}

void table_free_rows(struct engine *engine, struct table *table)
{
    if (table->wide_rows != inline_row(table))
        memory_free(engine, table->wide_rows, table_row_bytes(table));
}

void table_mark_rows(struct marker *marker, const struct table *table)
{
    size_t count = cells_in_use(table);
    if (!table->is_packed) {
        marker_mark_cells(marker, table->wide_rows, count);
        return;
    }
    const struct packed_rows *packed = table->packed_rows;
    marker->cells_seen += count;
    for (size_t i = 0; i < count; i++)
        if (!is_small((term)packed->cells[i]))
            marker_mark(marker, cell_unpack(packed->cells[i], packed->base));
}

void table_unpack(struct engine *engine, struct table *table, size_t kept)
{
    term *wide = memory_allocate(engine, bytes_for(cells_of_room(table), false));
    table_rows(table, 0, kept, wide);
    table_free_rows(engine, table);
    table->wide_rows = wide;
    table->is_packed = false;
}

/* It must fit. */
static void put_cell(struct table *table, size_t place, term cell)
{
    if (table->is_packed)
        table->packed_rows->cells[place] = cell_pack(cell);
    else
        table->wide_rows[place] = cell;
}

void table_set_note(struct engine *engine, struct table *table, size_t row, enum note note, term value)
{
    INVARIANT(note < table->notes);
    if (table->is_packed && !cell_fits(value, table->packed_rows->base))
        table_unpack(engine, table, table->count);
    put_cell(table, row * table_stride(table) + table->width + note, value);
}

void table_move_row(struct table *table, size_t target, size_t source)
{
    for (size_t i = 0, stride = table_stride(table); i < stride; i++)
        put_cell(table, target * stride + i, table_cell(table, source, i));
}

static bool should_pack(const struct table *table, size_t capacity, size_t notes, term base)
{
    if (capacity <= UNPACKED_ROWS_MAX || notes > NOTE_CONSTRAINTS || table->width == 0 ||
        table->width + notes > PACKED_STRIDE_MAX)
        return false;
    for (size_t i = 0, count = table->is_packed ? 0 : cells_in_use(table); i < count; i++)
        if (!cell_fits(table->wide_rows[i], base))
            return false;
    return true;
}

static void copy_rows(struct table *target, const struct table *source)
{
    size_t stride = table_stride(target);
    for (size_t row = 0; row < source->count; row++)
        for (size_t i = 0; i < stride; i++)
            put_cell(target, row * stride + i,
                     i < table_stride(source) ? table_cell(source, row, i) : ATOM_NIL);
}

void table_reshape(struct engine *engine, struct table *table, size_t capacity, size_t notes)
{
    if (capacity > TABLE_ROWS_MAX)
        raise_out_of_memory(engine);
    term base = (term)engine->ground.region.base;
    struct table shape = {.wide_rows = inline_row(table),
                          .width = table->width,
                          .is_packed = should_pack(table, capacity, notes, base),
                          .notes = (uint8_t)notes};
    bool was_inline = table->wide_rows == shape.wide_rows, fits_inline = capacity <= 1 && notes == 0;
    size_t bytes = bytes_for(capacity * table_stride(&shape), shape.is_packed);
    if (!was_inline && !fits_inline && notes == table->notes && shape.is_packed == table->is_packed) {
        shape.wide_rows = memory_resize(engine, table->wide_rows, table_row_bytes(table), bytes);
    } else if (!was_inline || !fits_inline) {
        if (!fits_inline)
            shape.wide_rows = memory_allocate(engine, bytes);
        if (shape.is_packed)
            shape.packed_rows->base = base;
        copy_rows(&shape, table);
        table_free_rows(engine, table);
    }
    table->wide_rows = shape.wide_rows;
    table->is_packed = shape.is_packed;
    table->capacity = fits_inline ? 1 : (uint32_t)capacity;
    table->notes = shape.notes;
}

void table_prepare_rows(struct engine *engine, struct table *table, size_t count, size_t notes)
{
    table->count = 0;
    table_reshape(engine, table, count, notes);
    table->count = (uint32_t)count;
}

void table_fill_rows(struct engine *engine, struct table *table, size_t first, const term *cells,
                     size_t count)
{
    size_t cell_count = count * table_stride(table);
    if (table->is_packed && !cells_fit(cells, cell_count, table->packed_rows->base))
        table_unpack(engine, table, first);
    table_write(engine, table, first, cells, cell_count);
}

bool table_rows_equal(const struct table *left, const struct table *right)
{
    for (size_t row = 0; row < left->count; row++)
        for (size_t i = 0; i < table_stride(left); i++)
            if (table_cell(left, row, i) != table_cell(right, row, i))
                return false;
    return true;
}
