/*
 * The processes that the library's template signals and reaps: its own children, and those forked by
 * programs' templates.
 */
#ifndef SLGD_WORKER_CHILDREN_H
#define SLGD_WORKER_CHILDREN_H

#include <poll.h>

#include "wire/bytes.h"
#include "worker/lifeline.h"

struct children {
    struct bytes all; /* of struct child, oldest first */
    size_t unborn;
};

/* Takes the socket. True in the new process if it was forked here, and then *birthright is set. */
bool children_fork(struct children *children, const struct order *order, int socket,
                   struct birthright *birthright);
void children_signal(struct children *children, const struct order *order);
/* Adds a struct pollfd for each birth that is awaited. */
void children_watch(const struct children *children, struct bytes *watched);
/* Takes note of births, and passes on the requests that had to wait for them. */
void children_attend(struct children *children);
void children_reap(struct children *children);
void children_kill(struct children *children);

#endif
