/* One JSON-RPC call: the request, the wait with its notifications and its cancelling, and the reply. */
#include <stdint.h>
#include <stdlib.h>
#include <sys/eventfd.h>

#include "library/client.h"
#include "wire/protocol.h"
#include "wire/scan.h"

#define STATUS_UNAUTHORISED 401
#define SHOWN_BYTES 200

/* The members of a message, found in one pass because a result can be large. */
struct envelope {
    struct span id, method, params, result, error;
};

static int out_of_memory(struct slg *client)
{
    return client_fail(client, SLG_NO_MEMORY, "out of memory");
}

/* A stream cannot be taken up again; HTTP opens another connection for the next call. */
static int lose_connection(struct slg *client, const char *why)
{
    client_fail(client, SLG_CONNECTION_FAILED, "no reply from %s: %s", client->peer, why);
    if (client->uses_http)
        channel_close(&client->channel);
    else
        client_disconnect(client);
    return SLG_CONNECTION_FAILED;
}

/* NULL if there is no memory. What is not a string gives empty text. */
static char *unquote(struct span string)
{
    char *text = calloc(string.length + 1, 1);
    if (text && scan_kind_of(string) == SCAN_STRING)
        text[scan_unquote(string, text)] = '\0';
    return text;
}

static bool keep_reply(struct slg *client, struct span value)
{
    client->reply.length = 0;
    bytes_add(&client->reply, value.start ? value : span_of("null"));
    return bytes_add(&client->reply, (struct span){"", 1});
}

static bool open_envelope(struct span text, struct envelope *envelope)
{
    struct scan_verdict verdict = scan_check(text, SCAN_DEPTH_MAX);
    if (verdict.fault || scan_kind_of(verdict.value) != SCAN_OBJECT)
        return false;
    *envelope = (struct envelope){0};
    struct span name;
    struct span value;
    for (const char *cursor = verdict.value.start; scan_next_member(&cursor, &name, &value);) {
        if (scan_equals(name, "id"))
            envelope->id = value;
        else if (scan_equals(name, "method"))
            envelope->method = value;
        else if (scan_equals(name, "params"))
            envelope->params = value;
        else if (scan_equals(name, "result"))
            envelope->result = value;
        else if (scan_equals(name, "error") && scan_kind_of(value) == SCAN_OBJECT)
            envelope->error = value;
    }
    return envelope->method.start || envelope->result.start || envelope->error.start;
}

static int take_reply(struct slg *client, const struct envelope *envelope)
{
    if (!envelope->error.start)
        return keep_reply(client, envelope->result) ? SLG_OK : out_of_memory(client);
    struct span number = scan_member(envelope->error, "code");
    int code = number.start ? (int)strtol(number.start, NULL, 10) : 0;
    char *message = unquote(scan_member(envelope->error, "message"));
    if (message && keep_reply(client, scan_member(envelope->error, "data")))
        code = client_fail(client, code ? code : RPC_INTERNAL_ERROR, "%s", message);
    else
        code = out_of_memory(client);
    free(message);
    return code;
}

static void notify(struct slg *client, const struct envelope *envelope)
{
    char *method = client->listener ? unquote(envelope->method) : NULL;
    if (method && keep_reply(client, envelope->params))
        client->listener(client->listener_context, method, client->reply.start);
    free(method);
}

static void post_aside(struct slg *client, struct span request)
{
    struct channel channel = CHANNEL_CLOSED;
    struct http_response response = {0};
    if (channel_connect(&channel, &client->address, client->trust) &&
        http_post(&channel, &client->address, client->settings[SETTING_TOKEN], request, &response))
        http_receive(&channel, &response, NO_DESCRIPTOR);
    http_response_free(&response);
    channel_close(&channel);
}

static void forget_wake_up(struct slg *client)
{
    eventfd_read(client->wake_up, &(eventfd_t){0});
}

static void send_cancel(struct slg *client, struct span params)
{
    forget_wake_up(client);
    struct span session = scan_member(params, "session");
    struct bytes request = {0};
    if (scan_kind_of(session) == SCAN_STRING &&
        bytes_add_format(&request,
                         "{\"jsonrpc\":\"2.0\",\"method\":\"query.cancel\",\"params\":{\"session\":%.*s}}\n",
                         (int)session.length, session.start)) {
        if (client->uses_http)
            post_aside(client, bytes_span(&request));
        else
            channel_send(&client->channel, bytes_span(&request));
    }
    bytes_free(&request);
}

/* An error without an id refuses a request, or the connection, before the id was read. */
static bool answers_last_request(const struct slg *client, const struct envelope *envelope)
{
    size_t id;
    return scan_size(envelope->id, &id) ? id == client->last_id : envelope->error.start != NULL;
}

static int exchange_on_stream(struct slg *client, struct span request, struct span params)
{
    channel_send(&client->channel, request); /* If it fails, the daemon's last words may say why. */
    for (;;) {
        struct span line;
        struct envelope envelope;
        if (line_reader_next(&client->lines, SIZE_MAX, &line) != LINE_READY) {
            enum arrival arrival = channel_receive(&client->channel, &client->lines.input, client->wake_up);
            if (arrival == ARRIVAL_WAKE_UP)
                send_cancel(client, params);
            else if (arrival != ARRIVAL_DATA)
                return lose_connection(client, client->channel.failure);
        } else if (!open_envelope(line, &envelope)) {
            return lose_connection(client, "what came is not JSON-RPC; check the address's scheme");
        } else if (envelope.method.start) {
            notify(client, &envelope);
        } else if (answers_last_request(client, &envelope)) {
            return take_reply(client, &envelope);
        }
    }
}

static int take_http_reply(struct slg *client)
{
    struct span body = bytes_span(&client->response.body);
    struct envelope envelope;
    if (open_envelope(body, &envelope))
        return take_reply(client, &envelope);
    int status = client->response.parser.status_code;
    int shown = 0;
    while (shown < SHOWN_BYTES && (size_t)shown < body.length && (unsigned char)body.start[shown] >= ' ')
        shown++;
    return client_fail(client, status == STATUS_UNAUTHORISED ? RPC_NOT_AUTHORISED : SLG_CONNECTION_FAILED,
                       "%s answered with HTTP status %d: %.*s", client->peer, status, shown, body.start);
}

static int exchange_over_http(struct slg *client, struct span request, struct span params)
{
    struct channel *channel = &client->channel;
    /*
     * Reconnect if the server has closed or spoken since the last response. Before the first request this is
     * not checked, since what there is to read may be TLS's own messages.
     */
    if (channel->socket < 0 || (client->response.is_complete && !channel_is_quiet(channel))) {
        channel_close(channel);
        if (!channel_connect(channel, &client->address, client->trust))
            return lose_connection(client, channel->failure);
    }
    if (!http_post(channel, &client->address, client->settings[SETTING_TOKEN], request, &client->response))
        return out_of_memory(client);
    enum arrival arrival;
    while ((arrival = http_receive(channel, &client->response, client->wake_up)) == ARRIVAL_WAKE_UP)
        send_cancel(client, params);
    if (arrival != ARRIVAL_DATA)
        return lose_connection(client, channel->failure);
    if (!client->response.keeps_alive)
        channel_close(channel);
    return take_http_reply(client);
}

static bool make_request(struct bytes *request, size_t id, const char *method, struct span params)
{
    char *quoted = slg_quote(method, strlen(method));
    if (!quoted)
        return false;
    bytes_add_format(request, "{\"jsonrpc\":\"2.0\",\"id\":%zu,\"method\":%s,\"params\":", id, quoted);
    free(quoted);
    if (!bytes_add(request, params))
        return false;
    /* In sound JSON a line end is only layout, and on a stream it would end the message. */
    char *end = request->start + request->length;
    for (char *c = request->start; (c = memchr(c, '\n', (size_t)(end - c)));)
        *c = ' ';
    return bytes_add(request, span_of("}\n"));
}

static int call(struct slg *client, const char *method, const char *params)
{
    if (!client->is_connected)
        return client_fail(client, SLG_CONNECTION_FAILED, "not connected to a daemon");
    forget_wake_up(client);
    struct scan_verdict verdict = scan_check(span_of(params), SCAN_DEPTH_MAX);
    if (verdict.fault)
        return client_fail(client, SLG_MISUSE, "the parameters are not JSON, at byte %zu: %s", verdict.offset,
                           verdict.fault);
    if (scan_kind_of(verdict.value) != SCAN_OBJECT)
        return client_fail(client, SLG_MISUSE, "the parameters must be a JSON object");
    struct bytes request = {0};
    int code;
    if (!make_request(&request, ++client->last_id, method, verdict.value))
        code = out_of_memory(client);
    else if (client->uses_http)
        code = exchange_over_http(client, bytes_span(&request), verdict.value);
    else
        code = exchange_on_stream(client, bytes_span(&request), verdict.value);
    bytes_free(&request);
    return code;
}

int slg_call(struct slg *client, const char *method, const char *params, const char **reply)
{
    /* The last reply is kept until now, since the parameters may be a part of it. */
    struct bytes last_reply = client->reply;
    client->reply = (struct bytes){0};
    int code = call(client, method, params ? params : "{}");
    bytes_free(&last_reply);
    bool has_reply = code != SLG_CONNECTION_FAILED && code != SLG_NO_MEMORY && client->reply.start;
    if (reply)
        *reply = has_reply ? client->reply.start : "null";
    return code;
}
