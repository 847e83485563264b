/* A request for a job's state and answers, which may wait for the job to end. */
#ifndef SLGD_JOB_INQUIRY_H
#define SLGD_JOB_INQUIRY_H

#include "job/jobs.h"
#include "rpc/request.h"

/* The job that the request names, in the client's namespace. A malformed id gives a name that no job has. */
struct job_name request_job_name(const struct request *request);
void request_fail_no_job(struct request *request);

/* job.get. Takes the request. */
void inquiry_start(struct jobs *jobs, struct request *request);

void inquiries_tick(struct jobs *jobs);
void inquiries_note_end(struct jobs *jobs, struct span id);

#endif
