/*
 * A session: a queue of requests in front of a worker's process.
 *
 * If the process dies with no request to tell, the session stays without one, to say why to the next.
 * No function here ends any session but the one that it is given, so a list of them can be walked.
 */
#ifndef SLGD_SESSION_SESSION_H
#define SLGD_SESSION_SESSION_H

#include "rpc/request.h"
#include "session/process.h"

enum session_kind {
    SESSION_BOUND,    /* ends with its connection */
    SESSION_KEPT,     /* ends when it has been idle for too long */
    SESSION_ONE_CALL, /* ends with its first request */
};

struct session {
    struct daemon *daemon;
    struct list in_daemon, in_bucket, in_connection;
    char id[SESSION_ID_SIZE], namespace[NAMESPACE_SIZE];
    uint64_t number; /* for the log, as the id is a secret */
    enum session_kind kind;
    bool is_open; /* session.open has succeeded */
    size_t timeout_ms;
    struct process *process;
    char death[128]; /* why there is no process */
    struct list queue;
    struct request *running;
    uint64_t opened_at, used_at;
};

/* NULL if the system cannot give it a process. It belongs to the connection until it has replied once. */
struct session *session_open(struct connection *connection, const struct parameters *parameters,
                             enum session_kind kind);
/* Fails what it has not answered, and frees it. */
void session_end(struct session *session);

/* These take the request. */
void session_submit(struct session *session, struct request *request);
void session_report_death(const struct session *session, struct request *request);

/* Starts the next request, if it can. May end the session. */
void session_advance(struct session *session);
/* Stops what it has been sent, but for session.close, and gives how many requests that is. */
size_t session_cancel(struct session *session);
void session_tick(struct session *session);

/* Stops what a connection that has closed was waiting for, and ends its sessions. */
void sessions_forget_connection(struct connection *connection);

#endif
