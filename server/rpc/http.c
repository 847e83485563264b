/* JSON-RPC over HTTP/1.1. A connection has one request in hand at a time, so responses keep their order. */
#include <llhttp.h>
#include <time.h>

#include "rpc/errors.h"
#include "rpc/http_access.h"
#include "rpc/http_lines.h"
#include "rpc/message.h"

#define HEAD_BYTES_MAX ((size_t)16 << 10)
/* While a request is in hand a little more is read, so as to see the client hang up. */
#define READ_AHEAD_BYTES ((size_t)64 << 10)
#define NOT_HTTP "This is not HTTP/1.1"
#define JSON_TYPE "application/json"

struct http {
    llhttp_t parser;
    struct http_lines lines;
    struct bytes input;
    struct bytes head; /* the target, then each header's name and value, all terminated */
    struct bytes body;
    enum route route;
    bool is_in_hand, keeps_alive;
};

static const struct http_refusal large_head = {"431 Request Header Fields Too Large", "", RPC_SIZE_LIMIT,
                                               "The headers are over 16 KB"};

static struct http *http_of(struct connection *connection)
{
    return (struct http *)connection->state;
}

static void add_date(struct bytes *output)
{
    time_t now = time(NULL);
    char header[64];
    size_t length =
        strftime(header, sizeof header, "Date: %a, %d %b %Y %T GMT\r\n", gmtime_r(&now, &(struct tm){0}));
    bytes_add(output, (struct span){header, length});
}

static void respond(struct connection *connection, const char *status, const char *extra_header,
                    const char *type, const struct span *pieces, size_t count)
{
    struct http *http = http_of(connection);
    struct bytes *output = &connection->channel.pending;
    size_t length = 0;
    for (size_t i = 0; i < count; i++)
        length += pieces[i].length;
    http->keeps_alive &= !connection->gateway->is_draining;
    bytes_add_format(output, "HTTP/1.1 %s\r\n%sConnection: %s\r\n", status, extra_header,
                     http->keeps_alive ? "keep-alive" : "close");
    add_date(output);
    if (count > 0)
        bytes_add_format(output, "Content-Type: %s\r\nContent-Length: %zu\r\n", type, length);
    bytes_add(output, span_of("Cache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\n\r\n"));
    for (size_t i = 0; i < count && http->parser.method != HTTP_HEAD; i++)
        bytes_add(output, pieces[i]);
    channel_flush(&connection->channel);
    http->is_in_hand = false;
    if (!http->keeps_alive)
        connection_dismiss(connection);
    else if (http->input.length > 0)
        connection_schedule(connection);
}

/* The rest of a refused request is not read, so the connection cannot go on. */
static int send_refusal(struct connection *connection, const char *status, const char *extra_header,
                        struct bytes *error)
{
    http_of(connection)->keeps_alive = false;
    struct span pieces[] = {span_of(UNADDRESSED_ERROR), bytes_span(error), span_of("}\n")};
    respond(connection, status, extra_header, JSON_TYPE, pieces, 3);
    bytes_free(error);
    return -1;
}

static int refuse_request(struct connection *connection, const struct http_refusal *refusal)
{
    struct bytes error = {0};
    error_write(&error, refusal->code, refusal->sentence, NULL);
    traffic_count_error(&connection->gateway->traffic, refusal->code);
    return send_refusal(connection, refusal->status, refusal->extra_header, &error);
}

static int refuse_malformed(struct connection *connection, const char *sentence)
{
    return refuse_request(connection,
                          &(struct http_refusal){"400 Bad Request", "", RPC_PARSE_ERROR, sentence});
}

static int require_body_size(struct connection *connection, uint64_t size)
{
    if (size <= connection_message_limit(connection))
        return 0;
    struct bytes error = {0};
    error_write_limit(&error, connection->gateway->limits, RPC_SIZE_LIMIT, LIMIT_MESSAGE_BYTES,
                      "The message is too long");
    traffic_count_error(&connection->gateway->traffic, RPC_SIZE_LIMIT);
    return send_refusal(connection, "413 Content Too Large", "", &error);
}

static int on_head_text(llhttp_t *parser, const char *text, size_t length)
{
    struct bytes *head = &http_of(parser->data)->head;
    if (head->length + length > HEAD_BYTES_MAX || !bytes_add(head, (struct span){text, length}))
        return refuse_request(parser->data, &large_head);
    return 0;
}

static int on_head_text_complete(llhttp_t *parser)
{
    return on_head_text(parser, "", 1);
}

static struct http_head read_head(const struct http *http)
{
    const char *text = http->head.start, *end = text + http->head.length;
    struct http_head head = {llhttp_method_name(http->parser.method), text, http->parser.http_minor == 0};
    for (const char *name = text + strlen(text) + 1, *value; name < end; name = value + strlen(value) + 1) {
        value = name + strlen(name) + 1;
        if (value >= end)
            break;
        http_head_add(&head, name, value);
    }
    return head;
}

static int on_headers_complete(llhttp_t *parser)
{
    struct connection *connection = parser->data;
    struct http *http = http_of(connection);
    if (on_head_text_complete(parser) != 0)
        return -1;
    if (parser->http_major != 1)
        return refuse_malformed(connection, NOT_HTTP);
    struct http_head head = read_head(http);
    const struct http_refusal *refusal = http_admit(connection, &head, &http->route);
    if (refusal)
        return refuse_request(connection, refusal);
    if (require_body_size(connection, parser->content_length) != 0)
        return -1;
    http_lines_expect_data(&http->lines, parser->content_length, false);
    if (http_expects_continue(&head)) {
        bytes_add(&connection->channel.pending, span_of("HTTP/1.1 100 Continue\r\n\r\n"));
        channel_flush(&connection->channel);
    }
    /* An offer of another protocol, as from curl --http2, is declined by ignoring it. */
    parser->upgrade = 0;
    return 0;
}

static int on_chunk_header(llhttp_t *parser)
{
    http_lines_expect_data(&http_of(parser->data)->lines, parser->content_length, true);
    return 0;
}

static int on_body(llhttp_t *parser, const char *text, size_t length)
{
    struct bytes *body = &http_of(parser->data)->body;
    if (require_body_size(parser->data, body->length + length) != 0)
        return -1;
    return bytes_add(body, (struct span){text, length}) ? 0 : -1;
}

static int on_message_complete(llhttp_t *parser)
{
    http_of(parser->data)->keeps_alive = llhttp_should_keep_alive(parser);
    return HPE_PAUSED;
}

static const llhttp_settings_t callbacks = {
    .on_url = on_head_text,
    .on_url_complete = on_head_text_complete,
    .on_header_field = on_head_text,
    .on_header_field_complete = on_head_text_complete,
    .on_header_value = on_head_text,
    .on_header_value_complete = on_head_text_complete,
    .on_headers_complete = on_headers_complete,
    .on_chunk_header = on_chunk_header,
    .on_body = on_body,
    .on_message_complete = on_message_complete,
};

static void serve_request(struct connection *connection)
{
    struct http *http = http_of(connection);
    http->is_in_hand = true;
    if (http->route == ROUTE_RPC && http->body.length >= LONG_MESSAGE_BYTES) {
        message_receive_long(connection, http->body, bytes_span(&http->body));
        http->body = (struct bytes){0};
    } else if (http->route == ROUTE_RPC) {
        message_receive(connection, bytes_span(&http->body));
    } else if (http->route == ROUTE_HEALTH) {
        bool is_serving = !connection->gateway->is_draining;
        struct span text = span_of(is_serving ? "ok\n" : "stopping\n");
        respond(connection, is_serving ? "200 OK" : "503 Service Unavailable", "", "text/plain", &text, 1);
    } else {
        struct bytes metrics = {0};
        connection->gateway->events->write_metrics(connection->gateway->owner, &metrics);
        struct span text = bytes_span(&metrics);
        respond(connection, "200 OK", "", "text/plain; version=0.0.4", &text, 1);
        bytes_free(&metrics);
    }
    bytes_drop(&http->head, http->head.length);
    bytes_drop(&http->body, http->body.length);
}

/* Takes the input as far as the end of a request. */
static void parse(struct connection *connection)
{
    struct http *http = http_of(connection);
    llhttp_errno_t error = HPE_OK;
    const char *fault = NULL;
    size_t taken = 0;
    while (taken < http->input.length && error == HPE_OK) {
        struct span piece = {http->input.start + taken, http->input.length - taken};
        fault = http_lines_cut(&http->lines, &piece);
        error = fault ? HPE_STRICT : llhttp_execute(&http->parser, piece.start, piece.length);
        taken += piece.length;
    }
    bool is_whole = error == HPE_PAUSED;
    bytes_drop(&http->input, taken);
    connection->is_mid_message = !is_whole;
    if (is_whole) {
        llhttp_resume(&http->parser);
        serve_request(connection);
    } else if (error != HPE_OK && !connection->channel.is_finishing) {
        refuse_malformed(connection, fault ? fault : NOT_HTTP);
    }
}

static void receive(struct connection *connection, struct span input)
{
    struct http *http = http_of(connection);
    if (!http->parser.data) {
        llhttp_init(&http->parser, HTTP_REQUEST, &callbacks);
        http->parser.data = connection;
    }
    if (!bytes_add(&http->input, input))
        connection_close(connection);
    while (!http->is_in_hand && http->input.length > 0 && connection_accepts_input(connection))
        parse(connection);
    if (!connection->channel.is_finishing)
        channel_set_reading(&connection->channel, http->input.length < READ_AHEAD_BYTES);
}

/* Nothing may be written before a response, so a client that stops sending is taken to have gone. */
static void end(struct connection *connection)
{
    channel_finish(&connection->channel, false);
}

static void send_reply(struct connection *connection, const struct span *pieces, size_t count)
{
    respond(connection, count > 0 ? "200 OK" : "204 No Content", "", JSON_TYPE, pieces, count);
}

static void refuse(struct connection *connection, struct span error)
{
    respond(connection, "503 Service Unavailable", "", JSON_TYPE, &error, 1);
}

static void release(struct connection *connection)
{
    struct http *http = http_of(connection);
    bytes_free(&http->input);
    bytes_free(&http->head);
    bytes_free(&http->body);
}

const struct framing http_framing = {sizeof(struct http), false, receive, end, send_reply, refuse, release};
