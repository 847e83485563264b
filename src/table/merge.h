/*
 * Answers whose constraints are all CHR's.
 *
 * Their costly step is a merge: posting one store into another, and letting the rules run. The same two
 * stores meet in many tables, so outcomes are remembered, for two kinds of merge:
 *
 *   - the test of whether one answer entails another (entailment.c);
 *   - the return of an answer to the last goal of a tabled clause, which gives the next answer (merge.c).
 *
 * A merge that had effects, or read facts or tables, is not remembered: the next table must know that it did
 * so too. Whether remembered or not, a merge counts as the same work for an attempt.
 */
#ifndef SLGD_TABLE_MERGE_H
#define SLGD_TABLE_MERGE_H

#include "table/evaluation.h"

/* merge_memory.c */

#define NO_MERGE 0
#define MERGE_OUTCOME_CELLS 2

/*
 * The entry for a key of interned cells, which is made if it is new. Its number is valid until
 * merges_forget.
 */
size_t merge_entry(struct engine *engine, const term *key, size_t count);
void merges_forget(struct engine *engine);

/* The cells that hold an entry's outcome, NO_TERM until that is known. Making another entry may move them. */
static inline term *merge_outcome(const struct engine *engine, size_t entry)
{
    return engine->tabling->merges.entries.items + entry;
}

/* Whether a merge that began when changes.reads was `reads` may be remembered. */
static inline bool merge_was_pure(const struct engine *engine, uint64_t reads)
{
    return engine->effects == 0 && reads == engine->tabling->changes.reads;
}

/* chr_answer.c */

/*
 * Puts the answer being derived, with all its notes, in tabling->cells. Gives false if the library must do
 * it, because of another solver, a condition or a hook. The table's projection, if it has one, must have
 * run.
 */
bool chr_answer_encode(struct engine *engine, const struct evaluation *evaluation);
/* Adds the answer that is in tabling->cells, with its frame current. */
const code *chr_answer_add(struct engine *engine, struct evaluation *evaluation);
extern const struct builtin chr_answer_builtins[];

/* entailment.c */

/*
 * Accepts or rejects a proposed row. False, having done nothing, if a comparison that it needs is not known.
 */
bool compare_from_memory(struct engine *engine, struct evaluation *evaluation, size_t row);
extern const struct builtin entailment_builtins[];

/* merge.c */

/*
 * Posts the notes of a true row, whose columns have just been instantiated with tabling->variables and
 * unified with the caller's.
 */
const code *post_row_constraints(struct engine *engine, term constraints, term history);
extern const struct builtin merge_builtins[];

#endif
