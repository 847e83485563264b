/* The methods about a namespace's stored tables. */
#include "daemon/methods.h"
#include "store/service.h"

typedef void store_function(struct store_service *service, const char *namespace, const char *predicate,
                            store_result_function *on_result, void *data);

static void on_result(void *request, json_t *result, const char *failure)
{
    if (result)
        request_succeed(request, result);
    else
        request_fail(request, RPC_INTERNAL_ERROR, "%s", failure);
}

static void ask_store(const struct services *services, struct request *request, store_function *ask)
{
    size_t length = 0;
    char *predicate = parameter_copy(&request->parameters, PARAMETER_PREDICATE, &length);
    /* Refuse a name that could not be copied whole, or has a NUL: it would select more than was asked. */
    if (request->parameters.values[PARAMETER_PREDICATE].start && (!predicate || strlen(predicate) != length))
        request_fail(request, RPC_INVALID_PARAMETERS, "The store cannot look for this predicate's name");
    else
        ask(services->store, request->connection->identity.namespace, predicate, on_result, request);
    free(predicate);
}

void handle_store_list(struct request *request, void *context)
{
    ask_store(context, request, store_service_list);
}

void handle_store_drop(struct request *request, void *context)
{
    ask_store(context, request, store_service_drop);
}
