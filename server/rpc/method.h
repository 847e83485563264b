/* A method, and the checks that a request passes on its way to one. */
#ifndef SLGD_RPC_METHOD_H
#define SLGD_RPC_METHOD_H

#include "rpc/request.h"

enum method_trait {
    METHOD_PUBLIC = 1, /* needs no token */
    METHOD_URGENT = 2, /* is taken even when the queue is full, or the daemon is stopping */
};

/* Takes the request, whose parameters have been checked. The context is the gateway's `method_context`. */
typedef void method_function(struct request *request, void *context);

struct method {
    const char *name;
    method_function *handle;
    uint64_t required, optional;
    unsigned operation; /* for a function that handles several methods to tell them apart */
    unsigned traits;
};

/* By a JSON string; NULL if there is none. */
const struct method *method_named(const struct method *methods, struct span name);
/* Takes a request whose method is set, and what is wrong with its parameters, or NULL. */
void method_call(struct request *request, const char *fault);

#endif
