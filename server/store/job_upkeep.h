/* Checking and copying jobs, one at a time, while daemons work on. */
#ifndef SLGD_STORE_JOB_UPKEEP_H
#define SLGD_STORE_JOB_UPKEEP_H

#include <jansson.h>

#include "store/backend.h"

/*
 * As programs_walk, for jobs. One that is running arrives as queued. The result gains "jobs", which counts
 * the sound ones, and "troubled_jobs": [{"namespace", "job", "trouble"}].
 */
void jobs_walk(struct backend *from, const char *namespace, struct backend *to, json_t *result);

#endif
