/* The state that the files of this layer share. */
#ifndef SLGD_EXPLAIN_EXPLAINER_H
#define SLGD_EXPLAIN_EXPLAINER_H

#include "builtin/stream.h"
#include "explain/explain.h"
#include "table/evaluation.h"
#include "term/unify.h"

#define RANDOM_STATE_WORDS 4

/* What replay_end puts back. */
struct before_replay {
    size_t output_length, output_column;
    struct stream_place output_place;
    size_t warning_count;
    uint64_t settings_generation, tables_computed, program_generation;
    uint64_t random_state[RANDOM_STATE_WORDS];
};

struct explainer {
    struct before_replay before;
    uint64_t undone_generations;    /* the program's generations that replays have used and undone */
    term diverted_call, firing_log; /* the keys of internal global variables: see rows.c and firings.c */
    struct word_map traits;   /* by predicate: what kinds of clauses it has, and a hash of which those were */
    struct word_map searched; /* by table: how many rows this replay has looked at */
    code next_clause[NATIVE_SIZE], next_row[NATIVE_SIZE];
};

static inline struct explainer *explainer_of(const struct engine *engine)
{
    return engine->tabling->explainer;
}

/*
 * An aim is `none`, or Columns-Wanted: the variables of the call being replayed, and the values that they
 * have in the answer being explained. The two are unified only for a moment, to narrow a search. So the
 * clauses see their arguments just as unbound as they did when the table was computed.
 */
static inline bool aim_apply(struct engine *engine, term aim)
{
    return !is_compound(aim) || unify(engine, argument_of(aim, 0), argument_of(aim, 1));
}

native_function try_aimed_clause, try_aimed_row;
extern const struct builtin explained_clause_builtins[], explained_row_builtins[], firing_builtins[],
    replay_builtins[];

#endif
