/*
 * JSON-RPC 2.0's envelope: from a message's text to its requests, with their parameters checked. This is all
 * the work that grows with a message's length. It touches nothing shared, so any thread may do it.
 */
#ifndef SLGD_RPC_MESSAGE_READING_H
#define SLGD_RPC_MESSAGE_READING_H

#include "rpc/request.h"

struct read_request {
    struct request *request; /* from request_create */
    enum rpc_error code;     /* 0 if it is sound */
    char fault[PARAMETER_FAULT_SIZE];
};

struct message_reading {
    /* Set these, and zero the rest. */
    const struct method *methods;
    size_t nesting_limit, batch_limit;

    struct scan_verdict verdict;
    bool is_batch, is_out_of_memory;
    size_t count; /* of requests; past the batch limit, counting stops and none is read */
    struct read_request *requests;
};

void message_read(struct message_reading *reading, struct span text);
/* Frees the requests that have not been taken and replaced by NULL. */
void message_reading_free(struct message_reading *reading);

#endif
