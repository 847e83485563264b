/* The one list of methods. proto/openrpc.json describes them, and the tests hold the two together. */
#ifndef SLGD_DAEMON_METHODS_H
#define SLGD_DAEMON_METHODS_H

#include "daemon/services.h"
#include "rpc/method.h"

/* The parameters that say what a new session's program is, and those that make up a job's query. */
#define PROGRAM_CHOICE (WITH(SOURCES) | WITH(FILES) | WITH(PROGRAM) | WITH(VERSION))
#define JOB_QUERY                                                                                   \
    (PROGRAM_CHOICE | WITH(GOAL) | WITH(BINDINGS) | WITH(LIMIT) | WITH(FORMAT) | WITH(TIMEOUT_MS) | \
     WITH(MEMORY_MB))

/* The last entry has no name. The context of each is the `struct services`. */
extern const struct method methods[];

/* server_methods.c */
void handle_info(struct request *request, void *context);
void handle_discover(struct request *request, void *context);
void handle_login(struct request *request, void *context);

/* session_methods.c */
void handle_open(struct request *request, void *context);
void handle_run(struct request *request, void *context);
void handle_in_session(struct request *request, void *context);
void handle_cancel(struct request *request, void *context);
void handle_list_sessions(struct request *request, void *context);

/*
 * Checks that a request does not have both "sources" and "program" and, if `needs_one`, that it has one of
 * them. On false, the request has been answered with an error.
 */
bool request_names_one_program(struct request *request, bool needs_one);

/* program_methods.c */
void handle_publish(struct request *request, void *context);
void handle_update(struct request *request, void *context);
void handle_upload(struct request *request, void *context);
void handle_list_programs(struct request *request, void *context);
void handle_drop_program(struct request *request, void *context);

/* job_methods.c */
void handle_submit(struct request *request, void *context);
void handle_get_job(struct request *request, void *context);
void handle_list_jobs(struct request *request, void *context);
void handle_cancel_job(struct request *request, void *context);
void handle_drop_job(struct request *request, void *context);

/* store_methods.c */
void handle_store_list(struct request *request, void *context);
void handle_store_drop(struct request *request, void *context);

#endif
