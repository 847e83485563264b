/*
 * A predicate of facts that is looked up much more often than it changes gets a flat copy, sorted by the
 * argument that the calls bind. The copy is a block of code, so it is dropped at the next change, and calls
 * that are under way go on with it.
 */
#ifndef SLGD_COMPILE_FLAT_FACTS_H
#define SLGD_COMPILE_FLAT_FACTS_H

#include "compile/database.h"
#include "term/hash_table.h"

/* The operands of FLAT_FACTS. Each case is a key, and the offsets at which its facts begin and end. */
enum {
    FLAT_PREDICATE = 1,
    FLAT_BOUND, /* which arguments a call must have bound, and no others */
    FLAT_ARGUMENT,
    FLAT_MASK,
    FLAT_CASES,
};

#define FLAT_END_SHIFT 32

/* The key's case, or an empty one, whose offsets are 0. */
static inline size_t flat_find(const code *facts, term key)
{
    struct hash_table cases = {facts + FLAT_CASES, 2 * sizeof(code), facts[FLAT_MASK].number + 1,
                               hash_of_key};
    return (size_t)((const code *)hash_find_key(cases, key) - facts);
}

/* Counts a lookup, and says whether the lookups since the last change have cost more than a copy would. */
static inline bool flat_copy_is_due(struct clause_set *set)
{
    const size_t lookups_min = 256;
    return set && ++set->lookups > 2 * set->live + lookups_min;
}

/*
 * Makes the flat copy for calls that bind the same arguments as this one, if the predicate's facts allow it.
 */
void compile_flat_facts(struct engine *engine, struct predicate *predicate, const term *arguments);

#endif
