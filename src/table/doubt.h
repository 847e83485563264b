/*
 * Results that may not be what was meant, most of which follow SWI-Prolog. A doubt names its kind and a
 * table. It stays with every table that rests on it, in the store too, so that a query gets the same warnings
 * whatever it reuses.
 */
#ifndef SLGD_TABLE_DOUBT_H
#define SLGD_TABLE_DOUBT_H

#include "table/evaluation.h"

/* Stored tables hold these numbers. */
enum doubt_kind {
    DOUBT_UNDEFINED_AS_TRUE,
    DOUBT_PARTIAL_SUM,
    DOUBT_CUT_SHORT,
    DOUBT_KIND_COUNT,
};

void doubt_note(struct engine *engine, enum doubt_kind kind, const struct table *table);
/* Call when a complete table gives an undefined answer, or leaves its negation undefined. */
void doubt_if_truth_is_lost(struct engine *engine, const struct table *table);

/* The doubts of a table that is TABLE_DOUBTFUL, as an interned list. */
term doubts_of(const struct engine *engine, const struct table *table);
/* Says whether a term from the store is such a list. */
bool is_doubt_list(const struct engine *engine, term doubts);
void doubts_attach(struct engine *engine, struct table *table, term doubts);
/* Passes a doubtful table's doubts on to the component or the query that is reading it. */
void doubts_inherit(struct engine *engine, const struct table *table);

/* The doubts of the top component, as an interned list. */
term doubts_of_component(struct engine *engine);
/* Adds a list of doubts to those of the top component or, if there is none, of the query. */
void doubts_share(struct engine *engine, term doubts);
/* Hands the doubts of the top component to its tables. */
void doubts_complete(struct engine *engine);
/* Forgets the doubts of the evaluations from this position on. */
void doubts_discard(struct tabling *tabling, size_t position);
void doubts_mark(struct marker *marker);

#endif
