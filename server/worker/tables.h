/* What a session tells of its tables. */
#ifndef SLGD_WORKER_TABLES_H
#define SLGD_WORKER_TABLES_H

#include "worker/worker.h"

/* Adds to an error's data what was growing, and where the query was, when it was stopped. */
void report_stop(struct reply *reply);
/* Adds the names of those tables to the error's message. */
void name_largest_tables(struct reply *reply);

#endif
