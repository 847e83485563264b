/* What the files of the daemon's side of the store share. */
#ifndef SLGD_STORE_INTERNAL_H
#define SLGD_STORE_INTERNAL_H

#include "store/catalog.h"
#include "store/claims.h"
#include "store/directory.h"
#include "store/queue_lane.h"
#include "store/warnings.h"

struct store_service {
    uv_loop_t *loop;
    /* Reads have a connection of their own, so that they never wait behind a commit or a lock. */
    struct lane writer, second;
    struct lane *reader;
    struct queue_lane queue; /* used only on PostgreSQL */
    int64_t size_limit;
    struct claim *claims;
    uint64_t claims_rest_till;      /* see shared_claim.c */
    struct directories directories; /* only the reader's errands use them */
    struct bytes touched;           /* the ids of segments that have been read since the last write */
    uv_timer_t tidy_timer;
    struct eviction_errand {
        struct errand errand;
        struct store_service *service;
        bool is_under_way, is_done;
    } eviction;
    bool closing;
    uint64_t closed_at_ms;
    void (*log)(void *data, const char *warning);
    void *log_data;
    struct warnings warnings;
};

/* The same sentence is logged at most once a minute. */
void service_log(struct store_service *service, const char *warning);
/* Submits an errand that writes, after recording which segments have been used. */
void service_write(struct store_service *service, struct errand *errand);
/* Brings a store that is over its limit down to it, a step at a time between other writes. */
void service_evict(struct store_service *service);
void service_touch(struct store_service *service, int64_t id);

#endif
