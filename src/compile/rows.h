/*
 * A table of facts that is looked up much more often than it changes gets a flat copy, sorted by the
 * argument that the calls bind. The copy is a block of code, so it is dropped at the next change, and calls
 * that are under way go on with it.
 */
#ifndef SLGD_COMPILE_ROWS_H
#define SLGD_COMPILE_ROWS_H

#include "compile/database.h"

/* The operands of ROWS. Each case is a key, and its first row and the end of its last as two offsets. */
enum {
    ROWS_PREDICATE = 1,
    ROWS_BOUND, /* which arguments a call must have bound, and no others */
    ROWS_ARGUMENT,
    ROWS_MASK,
    ROWS_CASES,
};

#define ROWS_END_SHIFT 32

/* The key's case, or an empty one, whose offsets are 0. */
static inline size_t rows_find(const code *rows, term key)
{
    size_t mask = rows[ROWS_MASK].number;
    size_t slot = hash_mix(HASH_SEED, key) & mask;
    while (rows[ROWS_CASES + 2 * slot].value != key && rows[ROWS_CASES + 2 * slot].value != KEY_ANY)
        slot = (slot + 1) & mask;
    return ROWS_CASES + 2 * slot;
}

/* By then the lookups have cost more than the copy will. */
static inline bool rows_are_due(struct clause_set *set)
{
    const size_t lookups_min = 256;
    return set && ++set->lookups > 2 * set->live + lookups_min;
}

/* Makes the copy for calls like this one, if the predicate is such a table. */
void compile_rows(struct engine *engine, struct predicate *predicate, const term *arguments);

#endif
