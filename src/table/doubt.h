/*
 * Results that follow SWI-Prolog, but may not be what was meant. A doubt names its kind and a table. It stays
 * with every table that rests on it, in the store too, so that a query gets the same warnings whatever it
 * reuses.
 */
#ifndef SLGD_TABLE_DOUBT_H
#define SLGD_TABLE_DOUBT_H

#include "table/evaluation.h"

/* Stored tables hold these numbers. */
enum doubt_kind {
    DOUBT_UNDEFINED_AS_TRUE,
    DOUBT_PARTIAL_SUM,
    DOUBT_KIND_COUNT,
};

void doubt_note(struct engine *engine, enum doubt_kind kind, const struct table *table);
/* Call when a complete table gives an undefined answer, or leaves its negation undefined. */
void doubt_if_truth_is_lost(struct engine *engine, const struct table *table);

/* Of a table that is TABLE_DOUBTFUL: an interned list. */
term doubts_of(const struct engine *engine, const struct table *table);
/* Says whether a term from the store is such a list. */
bool is_doubt_list(const struct engine *engine, term doubts);
void doubts_attach(struct engine *engine, struct table *table, term doubts);
/* Whoever reads such a table shares its doubts. */
void doubts_inherit(struct engine *engine, const struct table *table);

/* Those of the top component, as an interned list. */
term doubts_of_component(struct engine *engine);
/* Adds such a list to them. */
void doubts_share(struct engine *engine, term doubts);
/* Hands them to its tables. */
void doubts_complete(struct engine *engine);
/* Forgets those of the evaluations from this position on. */
void doubts_discard(struct tabling *tabling, size_t position);
void doubts_mark(struct marker *marker);

#endif
