/*
 * The one hash table: open addressing with linear probing, over rows that its owner lays out and allocates.
 * A row starts with a word from which its hash can be found again, and which is 0 while the row is vacant
 * unless the owner names another mark. The number of rows is a power of two, and the owner keeps some vacant.
 *
 * An owner describes its rows afresh for each use, with HASH_TABLE. All is inlined, so that the description
 * costs nothing.
 */
#ifndef SLGD_TERM_HASH_TABLE_H
#define SLGD_TERM_HASH_TABLE_H

#include <string.h>

#include "term/hash.h"
#include "term/term.h"

struct hash_table {
    const void *rows;
    size_t row_size, capacity;
    uint64_t (*hash_of)(uint64_t first_word);
    uint64_t vacant;
};

#define HASH_TABLE(rows, capacity, hash_of) ((struct hash_table){rows, sizeof *(rows), capacity, hash_of})

/* A hash_of function for tables whose rows start with the key itself. */
static inline uint64_t hash_of_key(uint64_t key)
{
    return hash_mix(HASH_SEED, key);
}

/* A hash_of function for tables whose rows are one word, with the hash in its upper half. */
static inline uint64_t hash_in_upper_half(uint64_t word)
{
    return word >> 32;
}

/* The first word of a row. The number wraps round, so a hash gives the row at which a search starts. */
specialised uint64_t *hash_row(struct hash_table table, uint64_t number)
{
    return (uint64_t *)((const char *)table.rows + (number & (table.capacity - 1)) * table.row_size);
}

/* The first row from the hash on that is wanted, or else the vacant one where such a row would go. */
specialised void *hash_find(struct hash_table table, uint64_t hash,
                            bool (*is_wanted)(const void *context, uint64_t first_word), const void *context)
{
    while (*hash_row(table, hash) != table.vacant &&
           !(is_wanted && is_wanted(context, *hash_row(table, hash))))
        hash++;
    return hash_row(table, hash);
}

/* The same for the row that starts with this key. */
specialised void *hash_find_key(struct hash_table table, uint64_t key)
{
    uint64_t number = table.hash_of(key);
    while (unlikely(*hash_row(table, number) != key) && *hash_row(table, number) != table.vacant)
        number++;
    return hash_row(table, number);
}

/* Adds a row that is not there yet. */
specialised void hash_add(struct hash_table table, const void *row)
{
    memcpy(hash_find(table, table.hash_of(*(const uint64_t *)row), NULL, NULL), row, table.row_size);
}

/* Fills a table from the one that it replaces. */
specialised void hash_add_all(struct hash_table table, struct hash_table old)
{
    for (size_t i = 0; i < old.capacity; i++)
        if (*hash_row(old, i) != old.vacant)
            hash_add(table, hash_row(old, i));
}

#endif
