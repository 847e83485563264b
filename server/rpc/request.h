/*
 * A request, from its arrival to its reply. Whoever holds one ends it exactly once, with any of the
 * functions below, which frees it. That is so for a notification too, and after the client has gone.
 */
#ifndef SLGD_RPC_REQUEST_H
#define SLGD_RPC_REQUEST_H

#include <jansson.h>

#include "parameters/parameters.h"
#include "rpc/connection.h"
#include "rpc/errors.h"

/* One JSON text from a client: a request, or a batch of them. */
struct message {
    struct connection *connection;
    size_t holders; /* its unanswered requests, and whoever is still adding them */
    bool is_batch, is_answered;
    struct bytes replies; /* of a batch */
};

struct request {
    struct gateway *gateway;
    struct connection *connection;
    struct message *message;
    struct list in_connection;
    const struct method *method; /* NULL until it is known */
    void *task;                  /* its method may note here what is at work on it */
    uint64_t received_ns;
    struct span id;   /* absent in a notification */
    struct span json; /* the object of its parameters */
    struct parameters parameters;
    struct bytes text; /* holds the spans above */
};

struct message *message_create(struct connection *connection, bool is_batch);
void message_release(struct message *message);

/* Copies the spans. NULL if there is not the memory. It belongs to no connection yet. */
struct request *request_create(struct span id, struct span parameters);
/* Frees a request that was never enrolled, or NULL. */
void request_free(struct request *request);
/* Adds the request to a message. From now on it must be ended with a reply. */
void request_enrol(struct request *request, struct message *message);

/* `json` is the result if the code is 0, and otherwise the whole error object. */
void request_finish(struct request *request, int64_t code, struct span json);
/*
 * Takes over the reference to `result`. NULL, which jansson gives for lack of memory, is an internal error.
 */
void request_succeed(struct request *request, json_t *result);
void request_fail(struct request *request, enum rpc_error code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void request_fail_for(struct request *request, struct fault fault);
/* `data` is JSON. */
void request_fail_with(struct request *request, enum rpc_error code, const char *sentence, const char *data);
void request_fail_limit(struct request *request, enum rpc_error code, enum limit limit, const char *sentence);

#endif
