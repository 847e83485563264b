/*
 * Backtraces, reports on a query that was stopped, the tracer and the profiler, as the host of an engine sees
 * them. None of them costs anything until it is used. Call the functions under engine_protect.
 *
 * A *report* is a term that maps directly to JSON: a string, an integer, a predicate indicator, a list of
 * reports, or {}(Members) with a list of Name = Report.
 */
#ifndef SLGD_DEBUG_DEBUG_H
#define SLGD_DEBUG_DEBUG_H

#include "table/tabling.h"

void debug_open(struct engine *engine);
/* Forgets the last exception. Tables that are used from now on count as the next one's. */
void debug_begin_request(struct engine *engine);

/* A list with a report on each call that led to the last uncaught exception or interrupt, innermost first. */
term debug_backtrace(struct engine *engine);

#define STOPPED_TABLES_MAX 5

/* How things stood when a limit or an interrupt last stopped a query. */
struct stop_report {
    size_t count;
    struct table_summary summaries[STOPPED_TABLES_MAX]; /* largest first */
    term latest[STOPPED_TABLES_MAX];                    /* for each, a list of strings */
    term advice;                                        /* a list of strings */
};

struct stop_report debug_stop_report(struct engine *engine);

#endif
