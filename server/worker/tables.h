/* What a session tells of its tables. */
#ifndef SLGD_WORKER_TABLES_H
#define SLGD_WORKER_TABLES_H

#include "worker/worker.h"

/* Names the predicates whose tables were largest when memory ran out, in an error's data and message. */
void report_largest_tables(struct reply *reply);

#endif
