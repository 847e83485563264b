/*
 * The template: a process that loads the library once and forks the workers. It is a fresh execution of the
 * daemon's program with no secret in its arguments or environment, and never sees a request, so a worker
 * inherits no token, key or other session's data.
 */
#ifndef SLGD_WORKER_TEMPLATE_H
#define SLGD_WORKER_TEMPLATE_H

#include <stddef.h>

/* Obeys the daemon until it hangs up, and gives the exit status. */
int template_main(size_t memory_limit);

#endif
