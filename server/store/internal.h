/* What the files of the daemon's side of the store share. */
#ifndef SLGD_STORE_INTERNAL_H
#define SLGD_STORE_INTERNAL_H

#include "store/catalog.h"
#include "store/claims.h"
#include "store/lane.h"
#include "store/service.h"

struct store_service {
    uv_loop_t *loop;
    /* Reads have a connection of their own, so that they never wait behind a commit or a lock. */
    struct lane writer, second;
    struct lane *reader;
    int64_t size_limit;
    struct claim *claims;
    struct bytes touched; /* the ids of segments that have been read since the last write */
    uv_timer_t tidy_timer;
    bool closing;
    void (*log)(void *data, const char *warning);
    void *log_data;
    char last_logged[STORE_SENTENCE_SIZE];
    uint64_t last_logged_ms;
};

/* The same sentence is logged at most once a minute. */
void service_log(struct store_service *service, const char *warning);
/* Submits a job that writes, after recording which segments have been used. */
void service_write(struct store_service *service, struct job *job);
void service_touch(struct store_service *service, int64_t id);

#endif
