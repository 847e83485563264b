/*
 * Running a goal from C. Queries nest: only the innermost open one may be used. A built-in never runs one.
 *
 * query_next and query_close may move every heap term. What the caller needs afterwards goes in `kept`.
 */
#ifndef SLGD_VM_QUERY_H
#define SLGD_VM_QUERY_H

#include "compile/database.h"

/* Raises if there is no memory, and then no query has been opened. */
void query_open(struct engine *engine, term goal, term kept);
/* Never raises. After anything but success, there are no more answers. */
enum status query_next(struct engine *engine);
term query_goal(struct engine *engine);
term query_kept(struct engine *engine);
/* After an answer: false if the goal has left no choice. */
bool query_may_have_more(struct engine *engine);

/* After an exception: a copy of the ball, or NO_TERM for an interrupt. May raise. */
term query_exception(struct engine *engine);

/* Runs the cleanup goals that are left, and undoes the query's bindings. Never raises. */
void query_close(struct engine *engine);
/* Closes the only open query after an answer, and keeps its constraint stores for later ones. */
void query_commit(struct engine *engine);

#endif
