/* A worker: the process of one session. It takes one operation at a time from the daemon, and replies. */
#ifndef SLGD_WORKER_WORKER_H
#define SLGD_WORKER_WORKER_H

#include "parameters/parameters.h"
#include "table/tabling.h"
#include "worker/link.h"
#include "worker/reply.h"

struct sandbox;

enum query_state {
    QUERY_NONE, /* none was run, or it was cut short */
    QUERY_OPEN,
    QUERY_EXHAUSTED,
};

struct worker_query {
    enum query_state state;
    size_t depth;      /* the machine's open queries: this one, and the one for an answer's constraints */
    bool has_raised;   /* the exception in hand comes from the goal */
    bool is_explained; /* see proof.h */
    bool has_answered;
    enum answer_format format;
    double time_ms;
    struct table_counts counts_before;
    size_t tables_stored;
};

struct worker {
    struct engine *engine;
    struct session_settings settings;
    bool may_fork; /* for the child of a program's template: it is to be the next version's */
    struct store_worker *store;
    struct bytes request, store_reply;
    struct parameters parameters; /* of the operation in hand; the daemon has checked them */
    struct reply reply;
    struct worker_query query;
};

/* Returns only if the worker cannot start. */
void worker_main(struct engine *engine, const struct sandbox *sandbox, bool may_fork);

/* Operations run under engine_protect. Each adds to the reply, and may make it an error or raise. */

void operation_open(struct worker *worker);
void operation_load(struct worker *worker);
void operation_unload(struct worker *worker);
void operation_update_facts(struct worker *worker);
void operation_run(struct worker *worker);
void operation_explain(struct worker *worker);
void operation_next(struct worker *worker);
void operation_close_query(struct worker *worker);
void operation_list_tables(struct worker *worker);
void operation_abolish_tables(struct worker *worker);
void operation_change(struct worker *worker);
void operation_freeze(struct worker *worker);

#endif
