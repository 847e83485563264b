/*
 * The queue of jobs in the database.
 *
 *     queued --> running --> done, failed
 *       ^  \      /  \
 *       |   cancelled |    a daemon gives the job back, or its lease lapses
 *       +-------------+
 *
 * Each attempt has a random *holder*, and nothing that it writes counts unless the job still has that holder.
 * Time is the database's. On PostgreSQL each statement commits by itself, so a daemon that is stopped at any
 * point holds no lock. Every function may be run twice.
 *
 * Namespaces take turns: a job's *turn* is one after that of its namespace's last waiting job, or else that
 * of the head of the queue.
 *
 * Call these within backend_transact.
 */
#ifndef SLGD_STORE_QUEUE_H
#define SLGD_STORE_QUEUE_H

#include "store/programs.h"

#define JOB_ID_SIZE 33
#define JOB_KEY_SIZE 257
#define JOB_STATE_SIZE 16

/* On PostgreSQL, listeners are sent the id of a job that has ended, or nothing if one has been queued. */
#define QUEUE_CHANNEL "slgd_jobs"

struct job_name {
    char namespace[NAMESPACE_SIZE], id[JOB_ID_SIZE];
};

/* What a client asks of the queue. */

struct submission {
    struct job_name name;
    char key[JOB_KEY_SIZE], program[PROGRAM_NAME_SIZE]; /* each may be empty */
    struct version version;
    struct span request; /* the parameters of its query, from queue_seal */
    int64_t jobs_max;
    bool is_repeated; /* then the id and the version are those of the earlier job of its key */
};

void queue_seal(struct bytes *content, const struct job_name *name);
/* False if the namespace has too many jobs. */
bool queue_submit(struct backend *backend, struct submission *submission);

struct job_report {
    char state[JOB_STATE_SIZE]; /* empty if there is no such job */
    int64_t attempts, spent_ms, answer_count;
    struct bytes members; /* of a JSON object, each after a comma: the rest of its outcome */
    struct bytes answers; /* those that were asked for, or a few megabytes of them, with commas between */
    int64_t answers_given;
    bool is_damaged;
};

void queue_report(struct backend *backend, const struct job_name *name, int64_t offset, int64_t limit,
                  struct job_report *report);
void job_report_free(struct job_report *report);
bool job_state_is_final(const char *state);

/* {"jobs": [...], "more", "counts"}, oldest first. `state` may be empty. */
json_t *queue_list(struct backend *backend, const char *namespace, const char *state, int64_t offset,
                   int64_t limit);
/* Gives the state that the job is left in, which is empty if there is no such job. */
void queue_cancel(struct backend *backend, const struct job_name *name, char state[JOB_STATE_SIZE]);
/* False if there is no such job. */
bool queue_drop(struct backend *backend, const struct job_name *name);

/* What a daemon that runs jobs asks of it: see leases.c. */

struct lease {
    int64_t holder, length_ms; /* the caller sets these */
    int64_t number;            /* of the job; 0 if none was free */
    struct job_name name;
    char program[PROGRAM_NAME_SIZE];
    struct version version; /* only its number and stamp */
    int64_t deaths, lapses, spent_ms;
    struct bytes request; /* empty if it is damaged */
};

/* How many jobs are queued, or have a lease that has lapsed. */
int64_t queue_count_waiting(struct backend *backend);
void queue_lease(struct backend *backend, struct lease *lease);
/* `spent_ms` is over all attempts. False if the job is no longer the holder's. */
bool queue_renew(struct backend *backend, const struct lease *lease, int64_t spent_ms);
/* Whether another namespace has a job waiting, and fewer running than this one. */
bool queue_has_rival(struct backend *backend, const struct lease *lease);

enum settlement_kind {
    SETTLE_DONE,
    SETTLE_FAILED,
    SETTLE_RETURNED, /* to the queue, through no fault of its own */
    SETTLE_YIELDED,  /* the same, but behind another namespace's job */
    SETTLE_DIED,     /* the same, and it counts against the job */
};

struct settlement {
    enum settlement_kind kind;
    int64_t spent_ms;
    struct bytes members; /* as in struct job_report */
    struct bytes answers; /* each followed by a newline, of which they hold none */
};

/* False if the job was no longer the holder's. */
bool queue_settle(struct backend *backend, const struct lease *lease, const struct settlement *settlement);

/* What the files that know a job's rows share. */

int64_t queue_count_lines(struct span text);
bool queue_unseal(struct span *content, const struct job_name *name);
#define NOTIFYING(payload) ", pg_notify('" QUEUE_CHANNEL "', " payload ")"

#endif
