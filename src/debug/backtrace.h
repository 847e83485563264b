/* The program's part of the stack, as goals of its clauses. All of it is scratch memory. */
#ifndef SLGD_DEBUG_BACKTRACE_H
#define SLGD_DEBUG_BACKTRACE_H

#include "table/table.h"

#define BACKTRACE_FRAMES_MAX 100

struct call_frame {
    const struct predicate *predicate;
    const struct clause *clause; /* NULL if a last call has left no trace of it */
    const term *goal;            /* a cell of that clause, or NULL */
    const struct table *table;   /* that the clause derives answers for, or NULL */
    size_t repeats;              /* how many more such frames follow it directly */
};

typedef VECTOR(struct call_frame) backtrace;

/* For the exception that is about to unwind the stack. Innermost first. */
backtrace backtrace_of_exception(struct engine *engine);
/* For the built-in that has just been called. */
backtrace backtrace_of_call(struct engine *engine);
term backtrace_report(struct engine *engine, const backtrace *frames);

/*
 * last_calls.c: appends the frames that last calls have removed between a call of `callee` and the newest of
 * the frames, as far as the program's text leaves no doubt about them.
 */
void add_last_calls(struct engine *engine, backtrace *frames, const struct predicate *callee);
/* The same for the goal of the query. */
void add_last_calls_of_goal(struct engine *engine, backtrace *frames, term goal);
/* The defined predicate that a goal of a clause calls, or NULL. */
const struct predicate *frame_callee(struct engine *engine, const struct call_frame *frame);

#endif
