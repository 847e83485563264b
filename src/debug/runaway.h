/* What was growing when a limit or an interrupt stopped a query, and what might cure it. */
#ifndef SLGD_DEBUG_RUNAWAY_H
#define SLGD_DEBUG_RUNAWAY_H

#include "debug/backtrace.h"

/* Makes the debugger's stop_report. The unfinished tables must still be there. */
void runaway_note(struct engine *engine, const backtrace *frames);

/* advice.c. Each gives a sentence as a string, or NO_TERM if the pattern is not plain. */

/* For a predicate that has gained many tables. */
term advice_on_calls(struct engine *engine, const struct tabled_predicate *tabled);
/* For an unfinished table that has gained many answers. */
term advice_on_answers(struct engine *engine, const struct table *table);
term advice_on_recursion(struct engine *engine, const backtrace *frames);

#endif
