/*
 * Finds an incomplete table's rows by their key columns and their constraints. A few rows are scanned. More
 * get one of two indexes, which is chosen anew whenever it is full.
 *
 * Slots serve any table. They use open addressing, and each holds a row's number, from 1, and above that as
 * much of its hash as there is room for, so that a probe seldom reads a row that it does not want.
 *
 * Bitmaps (see row_bitmaps.h) serve a dense table of true answers, and are many times smaller. They do not
 * know a row's number, which only a table with notes or modes has a use for.
 */
#ifndef SLGD_TABLE_ANSWER_SET_H
#define SLGD_TABLE_ANSWER_SET_H

#include "table/evaluation.h"
#include "table/row_bitmaps.h"

#define NO_ROW SIZE_MAX
#define SOME_ROW (SIZE_MAX - 1) /* the row is there, but bitmaps do not know its number */
#define SCANNED_ROWS_MAX 8
#define RUN_ROWS_MAX 64

/* Where a search ended. It holds until the next row is added. */
struct answer_place {
    size_t row;
    uint32_t *slot; /* or the entry of the bitmaps; NULL if the rows were scanned */
    uint32_t tag;
};

/*
 * Answers tend to come in runs that differ only in their last column, so sixteen neighbouring values of it
 * hash to one cache line. After a collision a probe moves to the next line, so that runs do not pile up.
 */
#define NEIGHBOURS 16
#define PROBE_STEP (NEIGHBOURS + 1)

static inline uint64_t answer_hash(const term *columns, size_t width, term constraints)
{
    const term neighbour_bits = (term)(NEIGHBOURS - 1) << 3;
    term last = width > 0 ? columns[width - 1] : 0;
    uint64_t hash = HASH_SEED;
    for (size_t i = 0; i + 1 < width; i++)
        hash = hash_mix(hash, columns[i]);
    uint64_t neighbour = (last & neighbour_bits) >> 3;
    return hash_mix(hash_mix(hash, last & ~neighbour_bits), constraints) ^ neighbour ^ neighbour << 60;
}

specialised bool row_matches(const struct evaluation *evaluation, size_t row, const term *columns,
                             term constraints)
{
    const struct table *table = evaluation->table;
    size_t place = row * table_stride(table);
    if (table->form == ROWS_WIDE)
        return cells_equal(table->wide_rows + place, columns, evaluation->key_width) &&
               row_note(table, table->wide_rows + place, NOTE_CONSTRAINTS) == constraints;
    for (size_t i = 0; i < evaluation->key_width; i++)
        if (table_cell(table, row, i) != columns[i])
            return false;
    return constraints == ATOM_NIL;
}

specialised struct answer_place answer_probe(const struct evaluation *evaluation, uint64_t hash,
                                             const term *columns, term constraints)
{
    uint32_t mask = evaluation->slot_count - 1;
    uint32_t tag = (uint32_t)(hash >> 32) & ~mask;
    for (uint32_t index = (uint32_t)hash & mask;; index = (index + PROBE_STEP) & mask) {
        uint32_t slot = evaluation->slots[index];
        if (slot == 0 ||
            ((slot & ~mask) == tag && row_matches(evaluation, (slot & mask) - 1, columns, constraints)))
            return (struct answer_place){(size_t)(slot & mask) - 1, &evaluation->slots[index], tag};
    }
}

struct answer_place answer_search(const struct evaluation *evaluation, const term *columns, term constraints);

/* The newest row with these cells. */
specialised struct answer_place answer_find(const struct evaluation *evaluation, const term *columns,
                                            term constraints)
{
    if (evaluation->table->count == 0)
        return (struct answer_place){NO_ROW};
    return answer_search(evaluation, columns, constraints);
}

/*
 * Appends the row in `cells`, with its first `notes` notes, and gives its number. From then on answer_find
 * gives this row and not an older one with the same key. Only stage 5 of answer.h may call this.
 */
size_t answer_set_append(struct engine *engine, struct evaluation *evaluation,
                         const struct answer_place *place, const term *cells, size_t notes);
/*
 * Appends up to RUN_ROWS_MAX true answers without constraints to a table that has bitmaps, and drops
 * duplicates. It stops early if a cell cannot be packed, or the rows or the bitmaps are full. Gives the
 * number of answers that it dealt with.
 */
size_t answer_set_append_run(struct engine *engine, struct evaluation *evaluation, const term *rows,
                             size_t count);
/* Sets a row's NOTE_CONDITIONS, making room for it first. */
void answer_set_state(struct engine *engine, struct evaluation *evaluation, size_t row, term state);
/* Drops the removed rows, the notes that no row uses, the room to grow and the index. */
void answer_set_finish(struct engine *engine, struct evaluation *evaluation);
/* Builds an index if the table has none, and has too many rows to scan. */
void answer_set_index(struct engine *engine, struct evaluation *evaluation);
void answer_set_free_index(struct engine *engine, struct evaluation *evaluation);

#endif
