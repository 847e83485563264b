#include "table/answer_set.h"

#include "term/error.h"
#include "term/invariant.h"

#define SLOT_COUNT_MIN 32
#define PREFETCH_DISTANCE 32

void answer_set_free_index(struct engine *engine, struct evaluation *evaluation)
{
    memory_free(engine, evaluation->slots, evaluation->slot_count * sizeof *evaluation->slots);
    row_bitmaps_free(engine, evaluation->bitmaps);
    evaluation->bitmaps = NULL;
    evaluation->slots = NULL;
    evaluation->slot_count = 0;
}

static inline uint64_t row_hash(const struct evaluation *evaluation, size_t row)
{
    const term *cells = table_row(evaluation->table, row);
    return answer_hash(cells, evaluation->key_width, row_note(evaluation->table, cells, NOTE_CONSTRAINTS));
}

/* The newest rows go in first, so that a probe meets them before the older rows that they replaced. */
static void build_slots(struct engine *engine, struct evaluation *evaluation, size_t slot_count)
{
    uint32_t *slots = memory_allocate_zeroed(engine, slot_count * sizeof *slots);
    uint32_t mask = (uint32_t)slot_count - 1;
    uint32_t count = evaluation->table->count;
    uint64_t hashes[PREFETCH_DISTANCE] = {0};
    for (uint32_t row = count > PREFETCH_DISTANCE ? count - PREFETCH_DISTANCE : 0; row < count; row++)
        hashes[row % PREFETCH_DISTANCE] = row_hash(evaluation, row);
    for (uint32_t row = count; row-- > 0;) {
        uint64_t hash = hashes[row % PREFETCH_DISTANCE];
        if (row >= PREFETCH_DISTANCE)
            __builtin_prefetch(
                &slots[(hashes[row % PREFETCH_DISTANCE] = row_hash(evaluation, row - PREFETCH_DISTANCE)) &
                       mask],
                1);
        uint32_t index = (uint32_t)hash & mask;
        while (slots[index] != 0)
            index = (index + PROBE_STEP) & mask;
        slots[index] = ((uint32_t)(hash >> 32) & ~mask) | (row + 1);
    }
    evaluation->slots = slots;
    evaluation->slot_count = (uint32_t)slot_count;
}

static bool may_have_bitmaps(const struct evaluation *evaluation)
{
    const struct table *table = evaluation->table;
    return table->form == ROWS_PACKED && table->notes == 0 && !(evaluation->flags & TABLED_MODED);
}

static void rebuild_index(struct engine *engine, struct evaluation *evaluation)
{
    size_t slot_count = SLOT_COUNT_MIN;
    while (evaluation->table->count > slot_count / 8 * 5)
        slot_count *= 2;
    if (slot_count > TABLE_ROWS_MAX)
        raise_out_of_memory(engine);
    answer_set_free_index(engine, evaluation);
    /* Bitmaps may take half as much room again as slots, since probing them reads no row. */
    if (may_have_bitmaps(evaluation))
        evaluation->bitmaps =
            row_bitmaps_of(engine, evaluation->table, slot_count * sizeof(uint32_t) / 2 * 3);
    if (!evaluation->bitmaps)
        build_slots(engine, evaluation, slot_count);
}

void answer_set_index(struct engine *engine, struct evaluation *evaluation)
{
    if (!evaluation->slots && !evaluation->bitmaps && evaluation->table->count > SCANNED_ROWS_MAX)
        rebuild_index(engine, evaluation);
}

static struct answer_place probe_bitmaps(const struct evaluation *evaluation, const term *columns)
{
    size_t width = evaluation->key_width;
    if (!cells_fit(columns, width, evaluation->table->packed_rows->base))
        return (struct answer_place){NO_ROW};
    uint32_t *entry = row_bitmaps_entry(evaluation->bitmaps, row_group_hash(columns, width), columns, width);
    return (struct answer_place){*entry & row_bit(columns, width) ? SOME_ROW : NO_ROW, entry};
}

struct answer_place answer_search(const struct evaluation *evaluation, const term *columns, term constraints)
{
    if (evaluation->slots)
        return answer_probe(evaluation, answer_hash(columns, evaluation->key_width, constraints), columns,
                            constraints);
    if (evaluation->bitmaps)
        return constraints == ATOM_NIL ? probe_bitmaps(evaluation, columns) : (struct answer_place){NO_ROW};
    size_t row = evaluation->table->count;
    while (row-- > 0 && !row_matches(evaluation, row, columns, constraints))
        continue;
    return (struct answer_place){row};
}

/* Small capacities are two short of a power of two, which leaves room for the base of packed rows. */
static size_t grown_capacity(size_t capacity)
{
    return capacity < 6 ? 6 : capacity < ((size_t)1 << 17) ? capacity * 2 + 2 : capacity + capacity / 4;
}

static inline bool is_in_top_component(const struct tabling *tabling, const struct evaluation *evaluation)
{
    return !(evaluation->table->flags & TABLE_COMPLETE) &&
           evaluation == evaluation_at(tabling, evaluation->table->position) &&
           evaluation->table->position >= vector_top(&tabling->components)->leader;
}

static inline bool are_interned(const struct engine *engine, const term *cells, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (is_pointer(cells[i]) && !is_interned(&engine->ground, cells[i]) && !is_pattern(engine, cells[i]))
            return false;
    return true;
}

/* Enters the newest row. Says whether the index must now be made afresh. */
static inline bool index_row(struct evaluation *evaluation, const struct answer_place *place,
                             const term *cells)
{
    const struct table *table = evaluation->table;
    if (evaluation->bitmaps)
        return table->form != ROWS_PACKED || table->notes > 0 ||
               row_bitmaps_enter(evaluation->bitmaps, place->slot, cells, table->width);
    if (place->slot)
        *place->slot = place->tag | table->count;
    return table->count > SCANNED_ROWS_MAX && table->count > evaluation->slot_count / 8 * 5;
}

__attribute__((noinline)) static size_t append_anyhow(struct engine *engine, struct evaluation *evaluation,
                                                      const struct answer_place *place, const term *cells,
                                                      size_t notes)
{
    struct table *table = evaluation->table;
    if (unlikely(table->count == table->capacity || notes > table->notes))
        table_reshape(engine, table,
                      table->count == table->capacity ? grown_capacity(table->capacity) : table->capacity,
                      notes > table->notes ? notes : table->notes);
    table_write(engine, table, table->count, cells, table->width + notes);
    size_t row = table->count++;
    for (; notes < table->notes; notes++)
        table_set_note(engine, table, row, (enum note)notes, ATOM_NIL);
    engine->tabling->counts.answers++;
    if (unlikely(index_row(evaluation, place, cells)))
        rebuild_index(engine, evaluation);
    return row;
}

size_t answer_set_append(struct engine *engine, struct evaluation *evaluation,
                         const struct answer_place *place, const term *cells, size_t notes)
{
    struct table *table = evaluation->table;
    INVARIANT((table->flags & TABLE_HAS_INDEX) || is_in_top_component(engine->tabling, evaluation));
    INVARIANT(are_interned(engine, cells, table->width + notes));
    if (table->count > 0 || notes > 0 || table->notes > 0 || table->form != ROWS_WIDE)
        return append_anyhow(engine, evaluation, place, cells, notes);
    cells_copy(table->wide_rows, cells, table->width);
    engine->tabling->counts.answers++;
    return table->count++;
}

/*
 * Each row is written past the last, and counted only if it is new, which spares a branch that is hard to
 * predict.
 */
specialised size_t append_run(struct engine *engine, struct evaluation *evaluation, const term *rows,
                              size_t count, size_t width)
{
    struct table *table = evaluation->table;
    struct row_bitmaps *bitmaps = evaluation->bitmaps;
    uint64_t hashes[RUN_ROWS_MAX];
    size_t fitting = 0;
    for (term base = table->packed_rows->base;
         fitting < count && cells_fit(rows + fitting * width, width, base); fitting++) {
        hashes[fitting] = row_group_hash(rows + fitting * width, width);
        __builtin_prefetch(row_bitmaps_home(bitmaps, hashes[fitting], width));
    }
    packed_cell *cells = table->packed_rows->cells;
    size_t done = 0, end = table->count, capacity = table->capacity;
    bool is_full = false;
    for (; done < fitting && end < capacity && !is_full; done++, rows += width) {
        uint32_t *entry = row_bitmaps_entry(bitmaps, hashes[done], rows, width);
        for (size_t i = 0; i < width; i++)
            cells[end * width + i] = cell_pack(rows[i]);
        end += !(*entry & row_bit(rows, width));
        is_full = row_bitmaps_enter(bitmaps, entry, rows, width);
    }
    engine->tabling->counts.answers += end - table->count;
    table->count = (uint32_t)end;
    if (is_full)
        rebuild_index(engine, evaluation);
    return done;
}

size_t answer_set_append_run(struct engine *engine, struct evaluation *evaluation, const term *rows,
                             size_t count)
{
    struct table *table = evaluation->table;
    INVARIANT(is_in_top_component(engine->tabling, evaluation) && count <= RUN_ROWS_MAX);
    INVARIANT(are_interned(engine, rows, count * table->width));
    if (table->count == table->capacity)
        table_reshape(engine, table, grown_capacity(table->capacity), 0);
    return table->width == 1   ? append_run(engine, evaluation, rows, count, 1)
           : table->width == 2 ? append_run(engine, evaluation, rows, count, 2)
           : table->width == 3 ? append_run(engine, evaluation, rows, count, 3)
                               : append_run(engine, evaluation, rows, count, table->width);
}

void answer_set_state(struct engine *engine, struct evaluation *evaluation, size_t row, term state)
{
    struct table *table = evaluation->table;
    if (table->notes == 0) {
        table_reshape(engine, table, table->capacity, NOTE_CONDITIONS + 1);
        if (evaluation->bitmaps)
            rebuild_index(engine, evaluation);
    }
    table_set_note(engine, table, row, NOTE_CONDITIONS, state);
}

/* Slides the rows that stay over those that do not, and gives the number of notes that they use. */
static size_t drop_removed(struct table *table)
{
    size_t kept = 0;
    size_t notes = 0;
    for (size_t row = 0; row < table->count; row++) {
        if (row_state(table, row) == ANSWER_REMOVED)
            continue;
        for (size_t note = notes; note < table->notes; note++)
            notes = table_note(table, row, (enum note)note) != ATOM_NIL ? note + 1 : notes;
        if (kept != row)
            table_move_row(table, kept, row);
        kept++;
    }
    table->count = (uint32_t)kept;
    return notes;
}

void answer_set_finish(struct engine *engine, struct evaluation *evaluation)
{
    struct table *table = evaluation->table;
    if (table->capacity == 1 && table->notes == 0)
        return;
    answer_set_free_index(engine, evaluation);
    size_t count = table->count;
    size_t notes = table->notes > 0 ? drop_removed(table) : 0;
    engine->tabling->counts.answers -= count - table->count;
    if (notes < table->notes || table->count < table->capacity - table->capacity / 8)
        table_reshape(engine, table, table->count, notes);
    if (!table_owner(table)->is_monotonic)
        table_compact(engine, table);
}
