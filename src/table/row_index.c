#include "table/row_index.h"

#include "term/walk.h"

#define INDEXED_COLUMNS_MAX 64
#define UNINDEXED_ROWS_MAX 8

/* Numbers of rows, in ascending order. */
typedef VECTOR(uint32_t) row_vector;

struct row_index {
    struct row_index *next; /* of the same table */
    uint64_t columns;       /* a bit for each that it covers */
    size_t row_count;
    struct word_map places; /* from a hash of those columns to a place in `runs`, from 1 */
    VECTOR(row_vector) runs;
    row_vector open; /* the rows with a variable in one of those columns */
};

static uint64_t hash_columns(const term *cells, uint64_t columns)
{
    uint64_t hash = HASH_SEED;
    for (; columns != 0; columns &= columns - 1)
        hash = hash_mix(hash, cells[__builtin_ctzll(columns)]);
    return hash | 1;
}

static struct row_index *index_on(struct engine *engine, const struct table *table, uint64_t columns)
{
    uint64_t *first = word_map_insert(engine, &engine->tabling->row_indexes, (uintptr_t)table);
    for (struct row_index *index = (struct row_index *)*first; index; index = index->next)
        if (index->columns == columns)
            return index;
    struct row_index *index = memory_allocate(engine, sizeof *index);
    *index = (struct row_index){(struct row_index *)*first, columns, .places.lasting = true};
    *first = (uintptr_t)index;
    return index;
}

static bool has_pattern(const struct engine *engine, const term *cells, uint64_t columns)
{
    while (columns != 0 && !is_pattern(engine, cells[__builtin_ctzll(columns)]))
        columns &= columns - 1;
    return columns != 0;
}

static void extend(struct engine *engine, struct row_index *index, const struct table *table)
{
    for (; index->row_count < table->count; index->row_count++) {
        if (has_pattern(engine, table_row(table, index->row_count), index->columns)) {
            vector_push(engine, &index->open, (uint32_t)index->row_count);
            continue;
        }
        vector_reserve(engine, &index->runs, 1);
        uint64_t hash = hash_columns(table_row(table, index->row_count), index->columns);
        uint64_t *place = word_map_insert(engine, &index->places, hash);
        if (*place == 0) {
            index->runs.items[index->runs.count++] = (row_vector){0};
            *place = index->runs.count;
        }
        vector_push(engine, &index->runs.items[*place - 1], (uint32_t)index->row_count);
    }
}

static size_t first_from(const row_vector *run, size_t first, size_t otherwise)
{
    size_t low = 0;
    for (size_t high = run->count; low < high;) {
        size_t middle = (low + high) / 2;
        if (run->items[middle] < first)
            low = middle + 1;
        else
            high = middle;
    }
    return low < run->count ? run->items[low] : otherwise;
}

size_t row_index_seek(struct engine *engine, struct table *table, const term *columns, size_t first)
{
    if (table->count <= UNINDEXED_ROWS_MAX || first >= table->count)
        return first;
    if (table->flags & TABLE_COMPLETE)
        table_read_through(engine, table, table->count - 1);
    term cells[INDEXED_COLUMNS_MAX];
    uint64_t bound = 0;
    for (size_t i = 0; i < table->width && i < INDEXED_COLUMNS_MAX; i++) {
        /* A column with a variable in the middle row probably has one in most rows, so it is not indexed. */
        if (!is_pattern(engine, table_row(table, table->count / 2)[i]) &&
            term_is_ground(engine, columns[i])) {
            cells[i] = intern_alone(engine, columns[i]);
            bound |= (uint64_t)1 << i;
        }
    }
    if (bound == 0)
        return first;
    struct row_index *index = index_on(engine, table, bound);
    extend(engine, index, table);
    const uint64_t *place = word_map_find(&index->places, hash_columns(cells, bound));
    size_t open = first_from(&index->open, first, table->count);
    size_t equal =
        place && index->runs.items ? first_from(&index->runs.items[*place - 1], first, open) : open;
    return equal < open ? equal : open;
}

void row_indexes_free(struct engine *engine, struct table *table)
{
    uint64_t *first = word_map_find(&engine->tabling->row_indexes, (uintptr_t)table);
    while (first && *first) {
        struct row_index *index = (struct row_index *)*first;
        *first = (uintptr_t)index->next;
        vector_each (run, &index->runs)
            vector_free(engine, run);
        vector_free(engine, &index->runs);
        vector_free(engine, &index->open);
        word_map_free(engine, &index->places);
        memory_free(engine, index, sizeof *index);
    }
}
