/*
 * One attempt at a job that this daemon has leased: it finds the program, runs the query in a session of its
 * own, renews the lease meanwhile, and settles with the queue.
 */
#ifndef SLGD_JOB_ATTEMPT_H
#define SLGD_JOB_ATTEMPT_H

#include "job/jobs.h"

/* Takes the lease's request. */
void attempt_start(struct jobs *jobs, struct lease *lease);

/* How many attempts hold a worker. */
size_t attempts_at_work(const struct jobs *jobs);
void attempts_tick(struct jobs *jobs);
void attempts_note_end(struct jobs *jobs, struct span id);
void attempts_stop(struct jobs *jobs);

#endif
