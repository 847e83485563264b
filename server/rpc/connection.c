#include "rpc/connection.h"

#include <inttypes.h>

#include "base/allocate.h"
#include "rpc/errors.h"

#define CONGESTED_BYTES (4 * MEGABYTE)
/* What a client may use before it has shown a token. */
#define STRANGER_MESSAGE_BYTES ((size_t)64 << 10)
#define STRANGER_IDLE_MS 10000
#define LINGER_MS 2000
/* The most connections past the limit that are kept open just long enough to be sent a refusal. */
#define REFUSED_MAX 64

static struct connection *connection_of(struct channel *channel)
{
    return owner_of(channel, struct connection, channel);
}

static void note_activity(struct connection *connection)
{
    connection->active_at = loop_now(connection->gateway->loop);
}

bool connection_is_congested(const struct connection *connection)
{
    return channel_backlog(&connection->channel) > CONGESTED_BYTES;
}

bool connection_accepts_input(const struct connection *connection)
{
    const struct channel *channel = &connection->channel;
    return !channel->is_closing && !channel->is_finishing && !connection->is_being_read &&
           !connection_is_congested(connection);
}

size_t connection_message_limit(const struct connection *connection)
{
    size_t limit = connection->gateway->limits[LIMIT_MESSAGE_BYTES];
    return connection_is_authorised(connection) || limit < STRANGER_MESSAGE_BYTES ? limit
                                                                                  : STRANGER_MESSAGE_BYTES;
}

static void resume(struct connection *connection)
{
    if (!connection_accepts_input(connection))
        return;
    if (connection->has_held_back) {
        connection->has_held_back = false;
        connection->gateway->events->on_relieved(connection->gateway->owner);
    }
    connection->framing->receive(connection, (struct span){0});
    bool is_over = connection->channel.has_ended || connection->gateway->is_draining;
    if (is_over && connection->request_count == 0 && connection_accepts_input(connection))
        channel_finish(&connection->channel, false);
}

static void on_turn(uv_idle_t *turn)
{
    struct gateway *gateway = owner_of(turn, struct gateway, turn);
    /* Those that come due meanwhile wait for the next turn. */
    for (size_t left = gateway->connection_count; left > 0 && !list_is_empty(&gateway->due_connections);
         left--) {
        struct connection *connection = owner_of(gateway->due_connections.next, struct connection, in_due);
        list_remove(&connection->in_due);
        resume(connection);
    }
    if (list_is_empty(&gateway->due_connections))
        uv_idle_stop(turn);
}

void connection_schedule(struct connection *connection)
{
    if (connection->channel.is_closing || !list_is_empty(&connection->in_due))
        return;
    list_append(&connection->gateway->due_connections, &connection->in_due);
    uv_idle_start(&connection->gateway->turn, on_turn);
}

void connection_send(struct connection *connection, const struct span *pieces, size_t count)
{
    if (connection->channel.is_closing || connection->channel.is_finishing)
        return;
    note_activity(connection);
    connection->framing->send(connection, pieces, count);
    if (connection->channel.has_ended || connection->gateway->is_draining)
        connection_schedule(connection);
}

static void on_input(struct channel *channel, struct span input)
{
    struct connection *connection = connection_of(channel);
    if (connection_is_authorised(connection))
        note_activity(connection);
    connection->framing->receive(connection, input);
}

static void on_end(struct channel *channel)
{
    struct connection *connection = connection_of(channel);
    connection->framing->end(connection);
    if (channel_has_hung_up(channel))
        channel_close(channel);
    connection_schedule(connection);
}

static void on_written(struct channel *channel)
{
    note_activity(connection_of(channel));
    connection_schedule(connection_of(channel));
}

void connection_release(struct connection *connection)
{
    if (--connection->holders == 0)
        free(connection);
}

static void on_closed(struct channel *channel)
{
    struct connection *connection = connection_of(channel);
    struct gateway *gateway = connection->gateway;
    log_write(gateway->log, channel->failure ? LOG_INFO : LOG_DEBUG, "connection %" PRIu64 " closed%s%s",
              connection->number, channel->failure ? ": TLS: " : "",
              channel->failure ? channel->failure : "");
    list_remove(&connection->in_gateway);
    list_remove(&connection->in_due);
    gateway->connection_count--;
    gateway->events->on_closed(gateway->owner, connection);
    connection->framing->release(connection);
    connection_release(connection);
}

struct connection *connection_create(struct gateway *gateway, const struct framing *framing)
{
    struct connection *connection = allocate(sizeof *connection + framing->state_size);
    connection->gateway = gateway;
    connection->framing = framing;
    connection->number = ++gateway->traffic.connections;
    connection->holders = 1;
    list_init(&connection->in_due);
    list_init(&connection->requests);
    list_init(&connection->dependants);
    list_append(&gateway->connections, &connection->in_gateway);
    gateway->connection_count++;
    return connection;
}

static void turn_away(struct connection *connection)
{
    struct gateway *gateway = connection->gateway;
    log_write(gateway->log, LOG_WARNING, "connection %" PRIu64 " refused: too many connections",
              connection->number);
    struct bytes reply = {0};
    bytes_add(&reply, span_of(UNADDRESSED_ERROR));
    error_write_limit(&reply, gateway->limits, RPC_TOO_MANY, LIMIT_CONNECTIONS,
                      "There are too many connections");
    bytes_add(&reply, span_of("}"));
    traffic_count_error(&gateway->traffic, RPC_TOO_MANY);
    connection->framing->refuse(connection, bytes_span(&reply));
    bytes_free(&reply);
    connection_dismiss(connection);
    if (gateway->connection_count > gateway->limits[LIMIT_CONNECTIONS] + REFUSED_MAX)
        connection_close(connection);
}

void connection_start(struct connection *connection, SSL_CTX *tls)
{
    static const struct channel_events events = {on_input, on_end, on_written, on_closed};
    struct gateway *gateway = connection->gateway;
    if (!gateway->tokens || connection->is_stdio)
        connection->identity = (struct identity){.namespace = DEFAULT_NAMESPACE};
    note_activity(connection);
    channel_open(&connection->channel, &events);
    if (tls)
        channel_accept_tls(&connection->channel, tls);
    log_write(gateway->log, LOG_DEBUG, "connection %" PRIu64 " opened", connection->number);
    if (gateway->connection_count > gateway->limits[LIMIT_CONNECTIONS])
        turn_away(connection);
    else
        connection->framing->receive(connection, (struct span){0});
}

void connection_close(struct connection *connection)
{
    channel_close(&connection->channel);
}

void connection_dismiss(struct connection *connection)
{
    note_activity(connection);
    channel_finish(&connection->channel, !connection->is_stdio);
}

void connection_confirm_identity(struct connection *connection)
{
    struct gateway *gateway = connection->gateway;
    if (connection->is_stdio || !connection_is_authorised(connection) ||
        tokens_confirm(gateway->tokens, &connection->identity))
        return;
    log_write(gateway->log, LOG_INFO, "connection %" PRIu64 " dropped: its token was withdrawn",
              connection->number);
    connection_close(connection);
}

static bool has_overstayed(const struct connection *connection)
{
    const struct channel *channel = &connection->channel;
    uint64_t quiet_ms = loop_now(connection->gateway->loop) - connection->active_at;
    if (channel->is_finishing && !channel->is_writing)
        return quiet_ms >= LINGER_MS;
    if (!connection_is_authorised(connection) && quiet_ms >= STRANGER_IDLE_MS)
        return true;
    bool is_waiting = connection->request_count > 0;
    bool is_stalled = channel->is_writing || (connection->is_mid_message && !is_waiting);
    bool is_in_use = is_waiting || !list_is_empty(&connection->dependants);
    return (is_stalled || !is_in_use) && is_idle_too_long(connection->gateway->limits, quiet_ms);
}

void connection_tick(struct connection *connection)
{
    struct channel *channel = &connection->channel;
    if (channel->is_closing)
        return;
    bool is_waiting = connection->request_count > 0;
    if ((is_waiting && channel_has_hung_up(channel)) ||
        (!connection->is_stdio && has_overstayed(connection))) {
        channel_close(channel);
    } else if (is_waiting && channel->has_ended && channel->socket.handle.type == UV_TCP &&
               !channel->is_finishing) {
        /* Send a space: only a write shows whether a TCP client has gone, or has just finished sending. */
        bytes_add(&channel->pending, span_of(" "));
        channel_flush(channel);
    }
}
