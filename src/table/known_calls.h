/*
 * The calls that get_calls/3 and its kin know of: those that have tables, stale ones too, which are
 * brought up to date when their answers are asked for.
 */
#ifndef SLGD_TABLE_KNOWN_CALLS_H
#define SLGD_TABLE_KNOWN_CALLS_H

#include "table/evaluation.h"

extern const struct builtin known_calls_builtins[];

/* Call when tables have been removed from the predicate's set, since that moves others within it. */
void known_calls_rescan(struct tabled_predicate *tabled);
/* Forgets the calls without tables that unify with a goal or, with NO_TERM, all of them. */
void known_calls_forget(struct engine *engine, struct tabled_predicate *tabled, term goal);
void known_calls_mark(struct marker *marker, const struct tabled_predicate *tabled);

#endif
