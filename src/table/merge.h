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

/*
 * The key of a merge, from interned cells. The first is left free for a functor. Keys and outcomes hold
 * until merges_forget.
 */
static inline term merge_key(struct engine *engine, term *cells, size_t count)
{
    cells[0] = FUNCTOR(ATOM_TUPLE, count - 1);
    engine_note_reclaimable(engine, sizeof(term));
    return intern_pool_add(engine, &engine->patterns, TAG_STRUCTURE, cells, count);
}

/* NO_TERM if it is not known. */
static inline term merge_outcome(const struct engine *engine, term key)
{
    const uint64_t *outcome = word_map_find(&engine->tabling->merges.outcomes, key);
    return outcome ? *outcome : NO_TERM;
}

/* For a merge that began when changes.reads was `reads`. */
static inline void merge_remember(struct engine *engine, term key, uint64_t reads, term outcome)
{
    if (engine->effects == 0 && reads == engine->tabling->changes.reads)
        *word_map_insert(engine, &engine->tabling->merges.outcomes, key) = outcome;
}

static inline void merges_forget(struct engine *engine)
{
    word_map_free(engine, &engine->tabling->merges.outcomes);
    engine->tabling->merges.open.key = NO_TERM;
}

/* chr_answer.c */

/*
 * Puts the answer being derived, with all its notes, in tabling->cells. False if that takes the library: for
 * another solver, a condition or a hook.
 */
bool chr_answer_encode(struct engine *engine, const struct evaluation *evaluation);
/* Adds the answer that is in tabling->cells, with its frame current. */
const code *chr_answer_add(struct engine *engine, struct evaluation *evaluation);

/* entailment.c */

/* Accepts or rejects a proposed row. False, having done nothing, if a comparison that it needs is not known.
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
