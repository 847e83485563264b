/* The parts of slg job. Each function reports what goes wrong. */
#ifndef SLG_COMMAND_JOB_H
#define SLG_COMMAND_JOB_H

#include "command/remote.h"

/* It owns the strings. */
struct job_ids {
    char **items;
    size_t count;
};

/*
 * Submits one job, or one for each row of --each. Even after a failure, `ids` has those that were submitted.
 */
enum exit_status jobs_submit(struct remote *remote, const struct options *options, struct job_ids *ids);
/* Waits for each in turn, and prints its answers. */
enum exit_status jobs_wait(struct remote *remote, const struct options *options, const struct job_ids *ids);
/* `others` is more members, each after a comma. */
bool job_call(struct remote *remote, const char *method, const char *id, const char *others);

#endif
