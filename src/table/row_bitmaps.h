/*
 * A set of a packed table's rows, as bits. Rows that differ only in the five low bits of their last column's
 * value form a group, and an entry holds a group: a bit for each row, and then the packed columns with those
 * five bits clear. Node numbers and atoms are dense, so the set of a large relation often fits in the cache.
 */
#ifndef SLGD_TABLE_ROW_BITMAPS_H
#define SLGD_TABLE_ROW_BITMAPS_H

#include "table/rows.h"

#define GROUP_BITS ((term)31 << 3)

struct row_bitmaps {
    uint32_t width, mask;
    uint32_t room;      /* for so many more groups */
    uint32_t entries[]; /* open addressing; one without bits is free */
};

specialised uint64_t row_group_hash(const term *columns, size_t width)
{
    uint64_t hash = HASH_SEED;
    for (size_t i = 0; i + 1 < width; i++)
        hash = hash_mix(hash, columns[i]);
    return hash_mix(hash, columns[width - 1] & ~GROUP_BITS);
}

specialised uint32_t row_bit(const term *columns, size_t width)
{
    return (uint32_t)1 << ((columns[width - 1] & GROUP_BITS) >> 3);
}

specialised uint32_t *row_bitmaps_home(struct row_bitmaps *bitmaps, uint64_t hash, size_t width)
{
    return bitmaps->entries + (hash & bitmaps->mask) * (1 + width);
}

/* The entry of a row's group, or else the free one where it belongs. The row's cells must fit. */
specialised uint32_t *row_bitmaps_entry(struct row_bitmaps *bitmaps, uint64_t hash, const term *columns,
                                        size_t width)
{
    for (;; hash++) {
        uint32_t *entry = row_bitmaps_home(bitmaps, hash, width);
        uint32_t difference = entry[width] ^ cell_pack(columns[width - 1] & ~GROUP_BITS);
        for (size_t i = 0; i + 1 < width; i++)
            difference |= entry[1 + i] ^ cell_pack(columns[i]);
        if (likely(difference == 0) || *entry == 0)
            return entry;
    }
}

/* Adds a row, given its entry. Says whether that has used up the room. */
specialised bool row_bitmaps_enter(struct row_bitmaps *bitmaps, uint32_t *entry, const term *columns,
                                   size_t width)
{
    uint32_t bits = *entry;
    *entry = bits | row_bit(columns, width);
    if (likely(bits != 0))
        return false;
    for (size_t i = 0; i < width; i++)
        entry[1 + i] = cell_pack(columns[i]);
    entry[width] &= ~(uint32_t)GROUP_BITS;
    return --bitmaps->room == 0;
}

/* For a packed table without notes. NULL if they would take more than so many bytes. */
struct row_bitmaps *row_bitmaps_of(struct engine *engine, const struct table *table, size_t bytes_max);
/* Takes NULL too. */
void row_bitmaps_free(struct engine *engine, struct row_bitmaps *bitmaps);

#endif
