/*
 * The tracer. While it is on, the machine meets an event at every call, and the program is compiled with its
 * built-ins as calls too. A call that is to be shown gets a frame, which its exit returns through, and a
 * choice point, which its failure comes back to. An exit that leaves choices adds one more, for the redo; any
 * other exit takes the first away. So a traced goal has the same answers and leaves choices just when it
 * otherwise would.
 *
 * Its lines go straight to the host's pending output, past any capture, and count as no effect of a table.
 */
#ifndef SLGD_DEBUG_TRACER_H
#define SLGD_DEBUG_TRACER_H

#include "debug/debug.h"
#include "table/evaluation.h"

/* library/control/tracing.pl names them in this order. */
enum port {
    PORT_CALL,
    PORT_EXIT,
    PORT_REDO,
    PORT_FAIL,
    PORT_EXCEPTION,
    PORT_TABLE,
    PORT_CHR,
    PORT_COUNT,
};

/* A paused query has returned as if with an answer. Backtracking into it makes it go on. */
struct pause {
    bool is_on;
    bool is_at_port; /* otherwise it only lets the host take the output */
    enum port port;
    size_t depth;
    VECTOR(char) line;
};

struct tracer {
    /* These last for the session. */
    bool is_tracing, is_debugging;
    unsigned visible, leashed; /* a bit for each port */
    struct word_map spies;     /* by functor: whether it is spied on */
    size_t spy_count;

    /* These last for a query. */
    bool creeps;       /* it shows every call, and not just those of spy points */
    size_t depth;      /* of the innermost call that it has shown, and that is running */
    size_t skip_depth; /* deeper ports are hidden until one at this depth; 0 for none */
    bool has_waited;   /* the next failure is only that of a call which has become a consumer */

    /* These last for a request. */
    const struct choice *query; /* the one that may pause, or NULL */
    bool waits_at_ports;
    size_t bytes_written;
    bool is_cut_off;

    struct pause pause;
    const struct predicate *notrace; /* notrace/1, whose goal is skipped */
    struct native_return exit;
    code fail[NATIVE_SIZE], redo[NATIVE_SIZE], resume[NATIVE_SIZE];
};

/* ports.c */
void ports_open(struct engine *engine);
/* As `at_event` of struct observer. */
const code *tracer_at_event(struct engine *engine, struct predicate *predicate);
void tracer_unwind(struct engine *engine, const struct choice *kept);
void tracer_table_event(struct engine *engine, enum table_event event, const struct table *table);

/* trace_output.c */
/* Adds a line to the output, unless the reply has had its share. Never raises. */
void trace_write(struct engine *engine, struct text line);
/* Whether so much has been written that the host should take it. */
bool trace_output_is_due(struct engine *engine);

/* tracer.c */
void tracer_open(struct engine *engine);
void tracer_begin_request(struct engine *engine);
void tracer_mark(struct marker *marker);
bool tracer_spies_on(const struct tracer *tracer, term functor);

#endif
