#include "session/call.h"

#include <inttypes.h>

#include "base/allocate.h"
#include "rpc/method.h"

struct call {
    struct task task;
    struct request *request;
};

static struct request *request_of(struct task *task)
{
    return owner_of(task, struct call, task)->request;
}

/* Frees the call, and leaves its request to be ended. */
static struct request *end_call(struct task *task)
{
    struct request *request = request_of(task);
    free(owner_of(task, struct call, task));
    return request;
}

static enum task_readiness on_turn(struct task *task)
{
    struct request *request = request_of(task);
    if (request->message->replies.length > request->gateway->limits[LIMIT_PAGE_BYTES]) {
        task_withdraw(task);
        request_fail_limit(end_call(task), RPC_SIZE_LIMIT, LIMIT_PAGE_BYTES,
                           "Not run, as the batch's reply is full");
        return TASK_WITHDRAWN;
    }
    if (!connection_is_congested(request->connection))
        return TASK_READY;
    request->connection->has_held_back = true;
    return TASK_HELD;
}

static void on_progress(struct task *task, uint64_t elapsed_ms, struct usage usage)
{
    const struct request *request = request_of(task);
    struct connection *connection = request->connection;
    if (!scan_is_true(request->parameters.values[PARAMETER_PROGRESS]) || !connection->framing->is_stream ||
        connection_is_congested(connection))
        return;
    char figures[256];
    snprintf(figures, sizeof figures,
             ",\"session\":\"%s\",\"time_ms\":%" PRIu64 ",\"tables\":%" PRIu64 ",\"answers\":%" PRIu64
             ",\"memory_bytes\":%" PRIu64 "}}",
             task->session->id, elapsed_ms, usage.tables, usage.answers, usage.memory_bytes);
    struct span pieces[] = {
        span_of("{\"jsonrpc\":\"2.0\",\"method\":\"query.progress\",\"params\":{\"request\":"),
        request->id.start ? request->id : span_of("null"), span_of(figures)};
    connection_send(connection, pieces, 3);
}

static void on_reply(struct task *task, int64_t code, struct span json)
{
    request_finish(end_call(task), code, json);
}

static void on_failure(struct task *task, enum rpc_error code, const char *sentence, const char *data)
{
    request_fail_with(end_call(task), code, sentence, data);
}

static struct task *create_call(const struct session *session, struct request *request)
{
    static const struct task_events events = {on_turn, on_progress, on_reply, on_failure};
    size_t timeout_ms = parameter_size(&request->parameters, PARAMETER_TIMEOUT_MS, session->timeout_ms);
    struct call *call = allocate(sizeof *call);
    *call = (struct call){{&events, request->method->operation, request->json, timeout_ms}, request};
    request->task = &call->task;
    return &call->task;
}

void call_session(struct session *session, struct request *request)
{
    session_submit(session, create_call(session, request));
}

void call_new_session(struct sessions *sessions, struct origin origin, enum session_kind kind,
                      struct request *request)
{
    if (sessions->count >= sessions->limits[LIMIT_SESSIONS]) {
        request_fail_limit(request, RPC_TOO_MANY, LIMIT_SESSIONS, "There are too many sessions");
        return;
    }
    struct connection *connection = request->connection;
    const struct parameters *parameters = &request->parameters;
    char owner_name[32];
    snprintf(owner_name, sizeof owner_name, "connection %" PRIu64, connection->number);
    struct session_plan plan = {
        .kind = kind,
        .origin = origin,
        .owned = &connection->dependants,
        .owner_name = owner_name,
        .namespace = connection->identity.namespace,
        .memory_mb = parameter_size(parameters, PARAMETER_MEMORY_MB, SIZE_MAX),
        .timeout_ms = parameter_size(parameters, PARAMETER_TIMEOUT_MS, sessions->limits[LIMIT_TIMEOUT_MS]),
        .persistence = parameter_choice(parameters, PARAMETER_PERSIST),
    };
    struct session *session = session_open(sessions, &plan);
    if (session)
        call_session(session, request);
    else
        request_fail_for(request, fault_no_process());
}

struct session *call_find_session(struct sessions *sessions, struct request *request)
{
    struct session *session =
        registry_find(&sessions->registry, request->parameters.values[PARAMETER_SESSION]);
    /* A session of another namespace is treated as if it did not exist. */
    if (!session || !is_for_client(session->kind) ||
        strcmp(session->namespace, request->connection->identity.namespace) != 0) {
        request_fail(request, RPC_NO_SESSION, "There is no such session");
        return NULL;
    }
    if (!session->process) {
        session_report_death(session, create_call(session, request));
        session_end(session);
        return NULL;
    }
    return session;
}

static void abandon(struct task *task)
{
    if (task->session->running == task) {
        process_cancel(task->session->process);
    } else if (task->operation != OPERATION_END) {
        task_withdraw(task);
        request_fail(end_call(task), RPC_CANCELLED, "The client has gone");
    }
}

void calls_forget_connection(struct sessions *sessions, struct connection *connection)
{
    sessions_end_owned(&connection->dependants);
    if (connection->request_count == 0)
        return;
    list_each (link, &connection->requests) {
        struct task *task = owner_of(link, struct request, in_connection)->task;
        if (task)
            abandon(task);
    }
    sessions_advance(sessions);
}
