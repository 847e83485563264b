#include "rpc/method.h"

/* The queued requests of a connection may hold as many bytes as this many of the longest messages. */
#define QUEUED_MESSAGES_MAX 4
#define QUEUED_BYTES_MIN (64 * MEGABYTE)

const struct method *method_named(const struct method *methods, struct span name)
{
    for (const struct method *method = methods; method->name; method++)
        if (scan_equals(name, method->name))
            return method;
    return NULL;
}

/* Ends the request unless the daemon has room for it. */
static bool admit(struct request *request)
{
    const struct connection *connection = request->connection;
    const size_t *limits = request->gateway->limits;
    size_t room = QUEUED_MESSAGES_MAX * limits[LIMIT_MESSAGE_BYTES];
    if (request->gateway->is_draining)
        request_fail_for(request, fault_stopping());
    else if (connection->request_count > limits[LIMIT_QUEUED_REQUESTS])
        request_fail_limit(request, RPC_TOO_MANY, LIMIT_QUEUED_REQUESTS, "Too many requests are waiting");
    else if (connection->request_bytes > (room > QUEUED_BYTES_MIN ? room : QUEUED_BYTES_MIN))
        request_fail_with(request, RPC_TOO_MANY, "The requests that are waiting are too large together",
                          "{\"limit\":\"queued_bytes\"}");
    else
        return true;
    return false;
}

void method_call(struct request *request, const char *fault)
{
    const struct method *method = request->method;
    struct gateway *gateway = request->gateway;
    gateway->traffic.requests[method - gateway->methods]++;
    if (!(method->traits & METHOD_PUBLIC) && !connection_is_authorised(request->connection))
        request_fail(request, RPC_NOT_AUTHORISED, "Call auth.login with a token first");
    else if (fault)
        request_fail(request, RPC_INVALID_PARAMETERS, "%s", fault);
    else if ((method->traits & METHOD_URGENT) || admit(request))
        method->handle(request, gateway->method_context);
}
