/*
 * One connection, used off the loop. Errands run in order. Those that queue up while it is busy then run
 * together as one transaction, so a busy store pays for fewer commits. A step of removal runs alone,
 * since it must succeed where other writes cannot.
 */
#ifndef SLGD_STORE_LANE_H
#define SLGD_STORE_LANE_H

#include <uv.h>

#include "store/backend.h"

/* The first member of a larger struct. */
struct errand {
    enum access access;
    /* On another thread, and perhaps twice: see backend_transact. May be NULL. */
    void (*run)(struct backend *backend, struct errand *errand);
    /*
     * Runs on the loop, after the commit, and must free the errand or submit it again. `failure` is NULL, or
     * a phrase fit for a client.
     */
    void (*finish)(struct errand *errand, const char *failure);
    bool then_tidy;   /* `run` may set it */
    bool is_optional; /* whether it fails is nobody's concern */
    struct errand *next;
};

struct lane {
    struct backend backend;
    bool is_for_queue;  /* then each errand runs alone, and each of its statements commits by itself */
    bool tells_details; /* as in struct store_options */
    uv_loop_t *loop;
    uv_work_t work;
    struct errand *running, *first_queued, *last_queued;
    /* After each transaction that was not all optional, and before its errands are finished. */
    void (*on_outcome)(void *data, enum access access, const struct backend *backend);
    void (*on_idle)(void *data); /* may free the lane */
    void *data;
};

void lane_submit(struct lane *lane, struct errand *errand);

static inline bool lane_is_idle(const struct lane *lane)
{
    return !lane->running && !lane->first_queued;
}

#endif
