#include "table/row_bitmaps.h"

#include "term/bits.h"

#define CAPACITY_MIN 16
#define ROWS_AT_ONCE 16

static size_t entry_bytes(size_t capacity, size_t width)
{
    return capacity * (1 + width) * sizeof(uint32_t);
}

void row_bitmaps_free(struct engine *engine, struct row_bitmaps *bitmaps)
{
    if (bitmaps)
        memory_free(engine, bitmaps,
                    sizeof *bitmaps + entry_bytes((size_t)bitmaps->mask + 1, bitmaps->width));
}

/*
 * Estimates the number of groups by counting their distinct hashes in a bit set, with a few bits for each
 * row. Collisions make it a little low. It stops counting once it has passed `most`.
 */
static size_t estimate_groups(struct engine *engine, const struct table *table, size_t most)
{
    size_t bit_count = (size_t)4 << (64 - __builtin_clzll(table->count));
    uint64_t *seen = memory_allocate_zeroed(engine, bit_count / 8);
    size_t groups = 0;
    term unpacked[PACKED_STRIDE_MAX] = {0};
    for (size_t row = 0; row < table->count && groups <= most; row++)
        groups += bit_claim(seen, row_group_hash(table_rows(table, row, 1, unpacked), table->width) &
                                      (bit_count - 1));
    memory_free(engine, seen, bit_count / 8);
    return groups;
}

/* Enters all the table's rows. Gives false if the bitmaps fill up. */
static bool enter_rows(struct row_bitmaps *bitmaps, const struct table *table)
{
    size_t width = table->width;
    term unpacked[ROWS_AT_ONCE * PACKED_STRIDE_MAX] = {0};
    uint64_t hashes[ROWS_AT_ONCE];
    for (size_t first = 0; first < table->count; first += ROWS_AT_ONCE) {
        size_t count = table->count - first < ROWS_AT_ONCE ? table->count - first : ROWS_AT_ONCE;
        const term *rows = table_rows(table, first, count, unpacked);
        for (size_t i = 0; i < count; i++) {
            hashes[i] = row_group_hash(rows + i * width, width);
            __builtin_prefetch(row_bitmaps_home(bitmaps, hashes[i], width));
        }
        for (size_t i = 0; i < count; i++, rows += width)
            if (row_bitmaps_enter(bitmaps, row_bitmaps_entry(bitmaps, hashes[i], rows, width), rows, width))
                return false;
    }
    return true;
}

/* Bitmaps start at most three eighths full, and are made afresh at five eighths. */
struct row_bitmaps *row_bitmaps_of(struct engine *engine, const struct table *table, size_t bytes_max)
{
    size_t groups = estimate_groups(engine, table, bytes_max / entry_bytes(8, table->width) * 3);
    size_t capacity = CAPACITY_MIN;
    while (groups > capacity / 8 * 3)
        capacity *= 2;
    if (entry_bytes(capacity, table->width) > bytes_max)
        return NULL;
    struct row_bitmaps *bitmaps =
        memory_allocate_zeroed(engine, sizeof *bitmaps + entry_bytes(capacity, table->width));
    bitmaps->width = table->width;
    bitmaps->mask = (uint32_t)capacity - 1;
    bitmaps->room = (uint32_t)(capacity / 8 * 5);
    if (enter_rows(bitmaps, table))
        return bitmaps;
    row_bitmaps_free(engine, bitmaps);
    return NULL;
}
