#include "table/rows.h"

#include "table/dependency.h"
#include "term/error.h"
#include "term/marker.h"

#define UNPACKED_ROWS_MAX 16
#define ROWS_AT_ONCE 64
#define COMPACTED_ROWS_MIN 16384

static term *inline_row(const struct table *table)
{
    return table_inline_row(table, table->scope->tabled->arity);
}

static size_t bytes_for(size_t cell_count, enum row_form form)
{
    return form == ROWS_WIDE     ? cell_count * sizeof(term)
           : form == ROWS_PACKED ? sizeof(struct packed_rows) + cell_count * sizeof(packed_cell)
                                 : sizeof(struct ranged_rows) + cell_count * sizeof(uint16_t);
}

/* A table that is partly read has room for all its rows, but only the first `capacity` are there. */
static size_t cells_of_room(const struct table *table)
{
    return (table->flags & TABLE_PARTLY_READ ? table->count : table->capacity) * table_stride(table);
}

static size_t rows_in_use(const struct table *table)
{
    return table->count < table->capacity ? table->count : table->capacity;
}

size_t table_row_bytes(const struct table *table)
{
    return table->wide_rows == inline_row(table) ? 0 : bytes_for(cells_of_room(table), table->form);
}

void table_free_rows(struct engine *engine, struct table *table)
{
    if (table->wide_rows != inline_row(table))
        memory_free(engine, table->wide_rows, table_row_bytes(table));
}

void table_unpack_rows(const struct table *table, size_t first, size_t count, term *buffer)
{
    size_t stride = table_stride(table);
    if (table->form == ROWS_RANGED) {
        for (size_t row = first; row < first + count; row++)
            for (size_t i = 0; i < stride; i++)
                *buffer++ = ranged_cell(table->ranged_rows, row * stride, i);
        return;
    }
    const packed_cell *cells = table->packed_rows->cells + first * stride;
    term base = table->packed_rows->base;
    for (size_t i = 0; i < count * stride; i++)
        buffer[i] = cell_unpack(cells[i], base);
}

void table_mark_rows(struct marker *marker, const struct table *table)
{
    term unpacked[ROWS_AT_ONCE * PACKED_STRIDE_MAX];
    for (size_t first = 0, end = rows_in_use(table); first < end; first += ROWS_AT_ONCE) {
        size_t count = end - first < ROWS_AT_ONCE ? end - first : ROWS_AT_ONCE;
        marker_mark_cells(marker, table_rows(table, first, count, unpacked), count * table_stride(table));
    }
}

void table_unpack(struct engine *engine, struct table *table, size_t kept)
{
    term *wide = memory_allocate(engine, bytes_for(cells_of_room(table), ROWS_WIDE));
    table_unpack_rows(table, 0, kept, wide);
    table_free_rows(engine, table);
    table->wide_rows = wide;
    table->form = ROWS_WIDE;
}

/* If the table is packed, the cell must fit in 32 bits. */
static void put_cell(struct table *table, size_t place, term cell)
{
    if (table->form == ROWS_PACKED)
        table->packed_rows->cells[place] = cell_pack(cell);
    else
        table->wide_rows[place] = cell;
}

void table_set_note(struct engine *engine, struct table *table, size_t row, enum note note, term value)
{
    INVARIANT(note < table->notes);
    if (table->form == ROWS_PACKED && !cell_fits(value, table->packed_rows->base))
        table_unpack(engine, table, table->count);
    put_cell(table, row * table_stride(table) + table->width + note, value);
}

static inline void packed_cells_copy(packed_cell *target, const packed_cell *source, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        target[i] = source[i];
        __asm__(""); /* as in cells_copy */
    }
}

void table_move_row(struct table *table, size_t target, size_t source)
{
    INVARIANT(table->form != ROWS_RANGED);
    size_t stride = table_stride(table);
    if (table->form == ROWS_PACKED)
        packed_cells_copy(table->packed_rows->cells + target * stride,
                          table->packed_rows->cells + source * stride, stride);
    else
        cells_copy(table->wide_rows + target * stride, table->wide_rows + source * stride, stride);
}

/* The cells of a ranged table fit, since it was packed before. */
static enum row_form form_for(const struct table *table, size_t capacity, size_t notes, term base)
{
    bool may_pack = capacity > UNPACKED_ROWS_MAX && notes <= NOTE_CONSTRAINTS && table->width > 0 &&
                    table->width + notes <= PACKED_STRIDE_MAX;
    return may_pack && (table->form != ROWS_WIDE ||
                        cells_fit(table->wide_rows, rows_in_use(table) * table_stride(table), base))
               ? ROWS_PACKED
               : ROWS_WIDE;
}

static void copy_rows(struct table *target, const struct table *source)
{
    size_t stride = table_stride(target), source_stride = table_stride(source);
    size_t shared = stride < source_stride ? stride : source_stride;
    size_t copied = target->form == ROWS_PACKED && source->form == ROWS_PACKED ? shared : 0;
    for (size_t row = 0, count = source->count; row < count; row++) {
        if (copied > 0)
            packed_cells_copy(target->packed_rows->cells + row * stride,
                              source->packed_rows->cells + row * source_stride, copied);
        for (size_t i = copied; i < stride; i++)
            put_cell(target, row * stride + i, i < shared ? table_cell(source, row, i) : ATOM_NIL);
    }
}

void table_reshape(struct engine *engine, struct table *table, size_t capacity, size_t notes)
{
    if (capacity > TABLE_ROWS_MAX)
        raise_out_of_memory(engine);
    term base = (term)engine->ground.region.base;
    struct table shape = {.wide_rows = inline_row(table),
                          .width = table->width,
                          .form = form_for(table, capacity, notes, base),
                          .notes = (uint8_t)notes};
    bool was_inline = table->wide_rows == shape.wide_rows, fits_inline = capacity <= 1 && notes == 0;
    size_t bytes = bytes_for(capacity * table_stride(&shape), shape.form);
    if (!was_inline && !fits_inline && notes == table->notes && shape.form == table->form) {
        shape.wide_rows = memory_resize(engine, table->wide_rows, table_row_bytes(table), bytes);
    } else if (!was_inline || !fits_inline) {
        if (!fits_inline)
            shape.wide_rows = memory_allocate(engine, bytes);
        if (shape.form == ROWS_PACKED)
            shape.packed_rows->base = base;
        copy_rows(&shape, table);
        table_free_rows(engine, table);
    }
    table->wide_rows = shape.wide_rows;
    table->form = shape.form;
    table->capacity = fits_inline ? 1 : (uint32_t)capacity;
    table->notes = shape.notes;
}

/* Finds the least value in a column. False unless all have its tag, and lie within 16 bits of it. */
static bool find_range(const struct table *table, size_t column, term *least)
{
    const packed_cell *cells = table->packed_rows->cells + column;
    int32_t low = 0, high = 0;
    uint32_t differences = 0;
    for (size_t i = 0, width = table->width, end = table->count * width; i < end; i += width) {
        int32_t difference = (int32_t)(cells[i] - cells[0]);
        low = difference < low ? difference : low;
        high = difference > high ? difference : high;
        differences |= (uint32_t)difference;
    }
    term base = table->packed_rows->base;
    *least = cell_unpack(cells[0] + (uint32_t)low, base);
    return tag_of(differences) == 0 &&
           cell_unpack(cells[0] + (uint32_t)high, base) - *least <= (term)UINT16_MAX << 3;
}

static void try_ranging(struct engine *engine, struct table *table)
{
    size_t width = table->width, bytes = bytes_for(table->count * width, ROWS_RANGED);
    if (table->form != ROWS_PACKED || table->notes > 0 ||
        engine->memory.used + bytes > engine->memory.limit / 2)
        return;
    struct ranged_rows ranges = {0};
    for (size_t column = 0; column < width; column++)
        if (!find_range(table, column, &ranges.least[column]))
            return;
    struct ranged_rows *ranged = memory_allocate(engine, bytes);
    *ranged = ranges;
    const packed_cell *cells = table->packed_rows->cells;
    for (size_t column = 0; column < width; column++)
        for (size_t i = column, end = table->count * width; i < end; i += width)
            ranged->cells[i] = (uint16_t)((cells[i] - cell_pack(ranges.least[column])) >> 3);
    table_free_rows(engine, table);
    table->ranged_rows = ranged;
    table->form = ROWS_RANGED;
    table->capacity = table->count;
}

void table_compact(struct engine *engine, struct table *table)
{
    if (table->count < COMPACTED_ROWS_MIN)
        return;
    try_ranging(engine, table);
    memory_trim(table->wide_rows, table_row_bytes(table));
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
    if (table->form == ROWS_PACKED && !cells_fit(cells, cell_count, table->packed_rows->base))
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
