/* Turns the reply to a job's query into what the queue keeps of it. */
#ifndef SLGD_JOB_OUTCOME_H
#define SLGD_JOB_OUTCOME_H

#include "parameters/parameters.h"
#include "store/queue.h"

/* What job.get says of a job that has no outcome. */
#define NO_OUTPUT ",\"output\":\"\""
#define NO_STATISTICS ",\"stats\":{}"

/* `code` and `json` are those of task_events.on_reply. They come from a worker, and so are not trusted. */
void outcome_from_reply(struct settlement *settlement, int64_t code, struct span json,
                        const struct parameters *query, const size_t *limits);

#endif
