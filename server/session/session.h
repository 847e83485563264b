/*
 * A session: a queue of tasks in front of a worker's process. It knows nothing of connections.
 *
 * If the process dies with no task to tell, the session stays without one, to say why to the next.
 * No session_ function ends any session but the one that it is given, so a list of them can be walked.
 */
#ifndef SLGD_SESSION_SESSION_H
#define SLGD_SESSION_SESSION_H

#include "base/limits.h"
#include "rpc/tokens.h"
#include "session/process.h"
#include "session/registry.h"
#include "session/task.h"
#include "store/limits.h"

/* All the sessions of a daemon. */
struct sessions {
    /* The owner sets these, and keeps what they point to. */
    struct loop *loop;
    struct log *log;
    const size_t *limits; /* by enum limit */
    struct store_service *store;
    struct spawner *spawner;
    size_t checkpoint_ms;

    struct registry registry;
    size_t count; /* the clients' sessions that have a process */
    uint64_t opened, workers_lost;
};

enum session_kind {
    SESSION_BOUND, /* ends with its owner */
    SESSION_KEPT,  /* has an owner until it has replied once, and ends when it has been idle for too long */
    SESSION_ONE_CALL, /* ends with its first task */
    /* The rest are the daemon's own, which no client sees. */
    SESSION_JOB, /* ends with its first task, whose time the operator's limit on requests does not bound */
    SESSION_TEMPLATE, /* ends with its owner, and may become the template of a published program */
};

static inline bool is_for_client(enum session_kind kind)
{
    return kind < SESSION_JOB;
}

/* Where a session's worker comes from. Zeros stand for the library alone. */
struct origin {
    struct parent *parent; /* holds only until the session is open */
    char program[PROGRAM_NAME_SIZE];
    int64_t version;
};

/* What a session is to be. */
struct session_plan {
    enum session_kind kind;
    struct origin origin;
    struct list *owned;     /* the owner's sessions, which it joins, and leaves when it ends */
    const char *owner_name; /* for the log */
    const char *namespace;
    size_t memory_mb, timeout_ms; /* both are held within the operator's limits */
    enum persistence persistence;
};

struct session {
    struct sessions *sessions;
    struct list in_registry, in_bucket, in_owner;
    char id[SESSION_ID_SIZE], namespace[NAMESPACE_SIZE];
    uint64_t number; /* for the log, as the id is a secret */
    enum session_kind kind;
    struct origin origin;
    bool is_open;      /* OPERATION_OPEN has succeeded */
    size_t timeout_ms; /* for the tasks of those who ask for no other */
    struct process *process;
    char death[128]; /* why there is no process */
    struct list queue;
    struct task *running;
    uint64_t opened_at, used_at;
};

/* The first session that a list of `owned` ones holds, or NULL. */
static inline struct session *first_owned(const struct list *owned)
{
    return list_is_empty(owned) ? NULL : owner_of(owned->next, struct session, in_owner);
}

/* NULL if the system cannot give it a process. Submit its first task at once. */
struct session *session_open(struct sessions *sessions, const struct session_plan *plan);
/* Fails the tasks that it has not answered, and frees it. A worker that is busy still saves its work. */
void session_end(struct session *session);

/* The session must have a process. */
void session_submit(struct session *session, struct task *task);
/* For a session without a process: fails the task with the reason why the process died. */
void session_report_death(const struct session *session, struct task *task);

/* Starts the next task, if it can. May end the session. */
void session_advance(struct session *session);
/* Stops the session's tasks, except OPERATION_END, and gives how many it stopped. */
size_t session_cancel(struct session *session);

void sessions_open(struct sessions *sessions);
/* These do the above to each session. */
void sessions_advance(struct sessions *sessions);
void sessions_cancel(struct sessions *sessions);
void sessions_end(struct sessions *sessions);
void sessions_end_owned(struct list *owned);
/* Whether some worker that has been told to stop may still be saving its work. */
bool sessions_are_saving(const struct sessions *sessions);
/* Call a few times a second: asks for progress, and ends the kept sessions that are idle. */
void sessions_tick(struct sessions *sessions);

#endif
