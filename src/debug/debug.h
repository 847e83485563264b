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
/* Forgets the last exception, and starts noting which tables the new request uses. */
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

/* How a traced query goes on. Except with TRACE_RUN, it pauses at each port that is leashed. */
enum trace_step {
    TRACE_RUN,
    TRACE_CREEP,
    TRACE_SKIP,
    TRACE_UP,
    TRACE_LEAP,
    TRACE_NODEBUG,
};

void tracer_begin_query(struct engine *engine);
/*
 * Lets the innermost open query pause during this request: at a port, or when it has written much.
 * query_next then succeeds without an answer. The next thing to run must be query_next again, or
 * tracer_end_query.
 */
void tracer_step(struct engine *engine, enum trace_step step);
bool tracer_is_paused(struct engine *engine);
/* NO_TERM unless it has paused at a port. */
term tracer_port_report(struct engine *engine);
/* Call before the query is closed. Never raises. */
void tracer_end_query(struct engine *engine);

/* Starts a profile, and its sampling. It takes the process's SIGPROF and ITIMER_PROF. */
void profiler_open(struct engine *engine);
bool profiler_is_open(struct engine *engine);
/* Stops the sampling of an open profile, or starts it again. Never raises. */
void profiler_sample(struct engine *engine, bool is_sampling);
term profiler_report(struct engine *engine);
void profiler_close(struct engine *engine);

#endif
