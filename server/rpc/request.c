#include "rpc/request.h"

#include <inttypes.h>
#include <stdarg.h>

#include "base/allocate.h"
#include "rpc/method.h"

struct message *message_create(struct connection *connection, bool is_batch)
{
    struct message *message = allocate(sizeof *message);
    *message = (struct message){connection, .holders = 1, .is_batch = is_batch};
    connection->holders++;
    return message;
}

void message_release(struct message *message)
{
    if (--message->holders > 0)
        return;
    struct span batch[] = {bytes_span(&message->replies), span_of("]")};
    if (message->replies.has_failed)
        connection_close(message->connection);
    else if (!message->is_answered)
        connection_send(message->connection, batch, message->replies.length > 0 ? 2 : 0);
    connection_release(message->connection);
    bytes_free(&message->replies);
    free(message);
}

struct request *request_create(struct span id, struct span parameters)
{
    struct bytes text = {0};
    if (!bytes_reserve(&text, id.length + parameters.length))
        return NULL;
    bytes_add(&text, id);
    bytes_add(&text, parameters);
    struct request *request = allocate(sizeof *request);
    request->id = (struct span){id.start ? text.start : NULL, id.length};
    request->json = (struct span){text.start + id.length, parameters.length};
    request->text = text;
    return request;
}

void request_free(struct request *request)
{
    if (request)
        bytes_free(&request->text);
    free(request);
}

void request_enrol(struct request *request, struct message *message)
{
    struct connection *connection = message->connection;
    request->gateway = connection->gateway;
    request->connection = connection;
    request->message = message;
    request->received_ns = uv_hrtime();
    list_append(&connection->requests, &request->in_connection);
    connection->request_count++;
    connection->request_bytes += request->text.length;
    message->holders++;
}

static void send_reply(const struct request *request, bool is_error, struct span json)
{
    struct message *message = request->message;
    struct span pieces[] = {span_of("{\"jsonrpc\":\"2.0\",\"id\":"), request->id,
                            span_of(is_error ? ",\"error\":" : ",\"result\":"), json, span_of("}")};
    size_t count = sizeof pieces / sizeof *pieces;
    if (!message->is_batch) {
        message->is_answered = true;
        connection_send(request->connection, pieces, count);
        return;
    }
    bytes_add(&message->replies, span_of(message->replies.length == 0 ? "[" : ","));
    for (size_t i = 0; i < count; i++)
        bytes_add(&message->replies, pieces[i]);
}

static void record(const struct request *request, int64_t code)
{
    struct gateway *gateway = request->gateway;
    uint64_t nanoseconds = uv_hrtime() - request->received_ns;
    traffic_count_duration(&gateway->traffic, nanoseconds);
    if (code != 0)
        traffic_count_error(&gateway->traffic, code);
    log_write(gateway->log, LOG_DEBUG, "connection %" PRIu64 " %s gave %" PRId64 " in %.3f ms",
              request->connection->number, request->method ? request->method->name : "a bad request", code,
              (double)nanoseconds / 1e6);
}

void request_finish(struct request *request, int64_t code, struct span json)
{
    struct connection *connection = request->connection;
    list_remove(&request->in_connection);
    connection->request_count--;
    connection->request_bytes -= request->text.length;
    record(request, code);
    if (request->id.start)
        send_reply(request, code != 0, json);
    message_release(request->message);
    request_free(request);
}

void request_fail_for(struct request *request, struct fault fault)
{
    request_finish(request, fault.code, fault_json(&fault));
    fault_free(&fault);
}

void request_fail_with(struct request *request, enum rpc_error code, const char *sentence, const char *data)
{
    request_fail_for(request, fault_with_data(code, sentence, data));
}

void request_fail_limit(struct request *request, enum rpc_error code, enum limit limit, const char *sentence)
{
    request_fail_for(request, fault_of_limit(request->gateway->limits, code, limit, sentence));
}

void request_fail(struct request *request, enum rpc_error code, const char *format, ...)
{
    char sentence[ERROR_SENTENCE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(sentence, sizeof sentence, format, arguments);
    va_end(arguments);
    request_fail_with(request, code, sentence, NULL);
}

void request_succeed(struct request *request, json_t *result)
{
    char *text = result ? json_dumps(result, JSON_COMPACT) : NULL;
    if (text)
        request_finish(request, 0, span_of(text));
    else
        request_fail(request, RPC_INTERNAL_ERROR, "The result could not be written");
    free(text);
    json_decref(result);
}
