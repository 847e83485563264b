/*
 * Confines a worker to computing, and to talking on its one socket. Prolog has no built-in that reaches
 * further: this holds even if a program finds a fault in the engine and runs code of its own.
 */
#ifndef SLGD_WORKER_SANDBOX_H
#define SLGD_WORKER_SANDBOX_H

#include <linux/filter.h>
#include <stdbool.h>

/* A seccomp filter, compiled once for all workers. */
struct sandbox {
    struct sock_filter instructions[256];
    unsigned short count;
};

bool sandbox_prepare(struct sandbox *sandbox);
/* Closes every descriptor but the daemon's, and applies the filter for good. */
bool sandbox_enter(const struct sandbox *sandbox);

#endif
