/*
 * Explaining answers. Nothing is recorded while tables are computed: library/explain runs their clauses
 * again, and finds a derivation for each answer that a proof needs. This layer gives it clauses and rows.
 */
#ifndef SLGD_EXPLAIN_EXPLAIN_H
#define SLGD_EXPLAIN_EXPLAIN_H

#include "term/engine.h"

/* Call it after tabling_open. */
void explain_open(struct engine *engine);

/*
 * What runs during a replay leaves no mark. Its output and warnings are dropped, and its changes to clauses,
 * global variables, counters, flags and the random generator are undone. The tainted tables that it made go
 * with them. Replays do not nest.
 */
void replay_begin(struct engine *engine);
/* Does nothing unless one has begun. Call it once the replay's query is closed. */
void replay_end(struct engine *engine);

#endif
