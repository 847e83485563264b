/*
 * The propagation history, which keeps a rule from firing twice on the same constraints.
 *
 * A firing is (Rule, Suspension, ...). It is remembered as an entry (Rule, Identifier, ...) in a hash set
 * that belongs to the youngest of those suspensions, and goes when that one goes.
 *
 * Most firings need no entry. Suppose that all the suspensions are fixed (no binding can wake them), the
 * guard is pure and no head is passive. Then the youngest met all the others when it was added, and nothing
 * has changed since. So such a rule "goes by age": it fires only when the youngest is the active one.
 *
 * The state of a fixed suspension is an identifier. A firing by age in which it is the youngest needs some
 * suspension older than that identifier. This is its own plus one or, if it was restored from a tabled
 * answer, the first of that answer, whose constraints have already fired among themselves.
 */
#ifndef SLGD_CHR_HISTORY_H
#define SLGD_CHR_HISTORY_H

#include "chr/store.h"

/* A set is (Count, Slot, ...), with open addressing. A free slot holds []. */
enum {
    HISTORY_COUNT,
    HISTORY_SLOTS
};

static inline term rule_code(uint64_t identity, bool goes_by_age)
{
    return make_small((int64_t)((2 * identity + goes_by_age) & SMALL_MAX));
}

/* The firing must be the last thing on the heap. It becomes the entry, or is taken off again. */
void history_add(struct engine *engine, term firing);

#endif
