/* The tracer's and the profiler's part in a query's requests. */
#ifndef SLGD_WORKER_OBSERVATION_H
#define SLGD_WORKER_OBSERVATION_H

#include "worker/worker.h"

/* For a query that has just been opened. */
void observation_begin(struct worker *worker);
/* Before each page. */
void observation_continue(struct worker *worker);
/* Adds the port at which the query has paused or, if it is over, its profile. */
void observation_report(struct worker *worker);

#endif
