#include "rpc/message.h"

#include "base/allocate.h"
#include "rpc/errors.h"
#include "rpc/message_reading.h"
#include "rpc/method.h"

/* A message that is read on another thread. Its connection takes no more input meanwhile. */
struct long_message {
    uv_work_t work;
    struct connection *connection;
    struct bytes buffer;
    struct span text;
    struct message_reading reading;
};

static void send_error(struct connection *connection, enum rpc_error code, struct bytes *error)
{
    traffic_count_error(&connection->gateway->traffic, code);
    if (error->has_failed)
        connection_close(connection);
    connection_send(connection, (struct span[]){span_of(UNADDRESSED_ERROR), bytes_span(error), span_of("}")},
                    3);
    bytes_free(error);
}

void message_refuse(struct connection *connection, enum rpc_error code, const char *sentence)
{
    struct bytes error = {0};
    error_write(&error, code, sentence, NULL);
    send_error(connection, code, &error);
}

static void refuse_limit(struct connection *connection, enum limit limit, const char *sentence)
{
    struct bytes error = {0};
    error_write_limit(&error, connection->gateway->limits, RPC_SIZE_LIMIT, limit, sentence);
    send_error(connection, RPC_SIZE_LIMIT, &error);
}

void message_refuse_size(struct connection *connection)
{
    if (connection_is_authorised(connection))
        refuse_limit(connection, LIMIT_MESSAGE_BYTES, "The message is too long");
    else
        message_refuse(connection, RPC_NOT_AUTHORISED, "Call auth.login before sending a long message");
}

static void take_requests(struct connection *connection, struct message_reading *reading)
{
    struct message *message = message_create(connection, reading->is_batch);
    for (struct read_request *read = reading->requests; read < reading->requests + reading->count; read++) {
        struct request *request = read->request;
        read->request = NULL;
        request_enrol(request, message);
        if (request->method)
            method_call(request, read->code ? read->fault : NULL);
        else
            request_fail(request, read->code, "%s", read->fault);
    }
    message_release(message);
}

static void act_on(struct connection *connection, struct message_reading *reading)
{
    if (reading->is_out_of_memory) {
        connection_close(connection);
    } else if (reading->verdict.is_too_deep) {
        refuse_limit(connection, LIMIT_NESTING, "The message is nested too deeply");
    } else if (reading->verdict.fault) {
        char sentence[160];
        snprintf(sentence, sizeof sentence, "This is not JSON: at byte %zu, %s", reading->verdict.offset + 1,
                 reading->verdict.fault);
        message_refuse(connection, RPC_PARSE_ERROR, sentence);
    } else if (reading->count == 0) {
        message_refuse(connection, RPC_INVALID_REQUEST, "The batch is empty");
    } else if (!reading->requests) {
        refuse_limit(connection, LIMIT_BATCH, "The batch has too many requests");
    } else {
        take_requests(connection, reading);
    }
}

static struct message_reading reading_for(const struct gateway *gateway)
{
    return (struct message_reading){gateway->methods, gateway->limits[LIMIT_NESTING],
                                    gateway->limits[LIMIT_BATCH]};
}

void message_receive(struct connection *connection, struct span text)
{
    struct message_reading reading = reading_for(connection->gateway);
    message_read(&reading, text);
    act_on(connection, &reading);
    message_reading_free(&reading);
}

static void read_aside(uv_work_t *work)
{
    struct long_message *message = owner_of(work, struct long_message, work);
    message_read(&message->reading, message->text);
    bytes_free(&message->buffer);
}

static void on_read_aside(uv_work_t *work, int status)
{
    (void)status;
    struct long_message *message = owner_of(work, struct long_message, work);
    struct connection *connection = message->connection;
    connection->is_being_read = false;
    if (!connection->channel.is_closing && !connection->channel.is_finishing)
        act_on(connection, &message->reading);
    connection_schedule(connection);
    connection_release(connection);
    message_reading_free(&message->reading);
    free(message);
}

void message_receive_long(struct connection *connection, struct bytes buffer, struct span text)
{
    struct long_message *message = allocate(sizeof *message);
    *message =
        (struct long_message){.connection = connection, buffer, text, reading_for(connection->gateway)};
    connection->is_being_read = true;
    connection->holders++;
    uv_queue_work(&connection->gateway->loop->uv, &message->work, read_aside, on_read_aside);
}
