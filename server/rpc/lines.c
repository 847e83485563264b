/* JSON-RPC on a stream: one message a line. */
#include "rpc/connection.h"
#include "rpc/message.h"
#include "wire/framing.h"

static struct line_reader *reader_of(struct connection *connection)
{
    return (struct line_reader *)connection->state;
}

/*
 * Recognises HTTP, so that it can be refused. A web page can make a browser post to any local port, and the
 * body of that post would otherwise be taken for a message.
 */
static bool is_http(struct span line)
{
    if (line.start[0] < 'A' || line.start[0] > 'Z')
        return false;
    return memmem(line.start, line.length, " HTTP/", strlen(" HTTP/")) ||
           memmem(line.start, line.length, "Host:", strlen("Host:"));
}

static void take_line(struct connection *connection, struct span line)
{
    if (is_http(line)) {
        message_refuse(connection, RPC_PARSE_ERROR, "This address takes one JSON message a line, not HTTP");
        connection_dismiss(connection);
    } else if (line.length >= LONG_MESSAGE_BYTES) {
        message_receive_long(connection, line_reader_detach(reader_of(connection)), line);
    } else {
        message_receive(connection, line);
    }
}

static void receive(struct connection *connection, struct span input)
{
    struct line_reader *reader = reader_of(connection);
    if (!line_reader_add(reader, input))
        connection_close(connection);
    struct span line;
    enum line_result result;
    while (connection_accepts_input(connection) &&
           (result = line_reader_next(reader, connection_message_limit(connection), &line)) != LINE_NONE) {
        if (result == LINE_READY)
            take_line(connection, line);
        else
            message_refuse_size(connection);
    }
    connection->is_mid_message = reader->input.length > 0 || reader->is_skipping;
    if (!connection->channel.is_finishing)
        channel_set_reading(&connection->channel, connection_accepts_input(connection));
}

/* The last line needs no newline. */
static void end(struct connection *connection)
{
    receive(connection, span_of("\n"));
}

static void send_line(struct connection *connection, const struct span *pieces, size_t count)
{
    for (size_t i = 0; i < count; i++)
        bytes_add(&connection->channel.pending, pieces[i]);
    if (count > 0)
        bytes_add(&connection->channel.pending, span_of("\n"));
    channel_flush(&connection->channel);
}

static void refuse(struct connection *connection, struct span error)
{
    send_line(connection, &error, 1);
}

static void release(struct connection *connection)
{
    line_reader_free(reader_of(connection));
}

const struct framing line_framing = {
    sizeof(struct line_reader), true, receive, end, send_line, refuse, release};
