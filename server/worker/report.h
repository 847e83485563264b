/* The reports of src/debug, as JSON. */
#ifndef SLGD_WORKER_REPORT_H
#define SLGD_WORKER_REPORT_H

#include "worker/reply.h"

/* Adds a member. See debug/debug.h for what a report is. */
void reply_add_report(struct reply *reply, const char *name, term report);

#endif
