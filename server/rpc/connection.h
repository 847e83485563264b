/*
 * A client's connection: who it is, what it is owed, and when it ends.
 *
 * A connection whose replies pile up unread is congested. None of its input is then read and none of its
 * queued requests is started, so it uses bounded memory and holds up only the sessions that it has asked.
 */
#ifndef SLGD_RPC_CONNECTION_H
#define SLGD_RPC_CONNECTION_H

#include "rpc/gateway.h"
#include "transport/channel.h"

struct connection;

/* How messages are marked off in the bytes. */
struct framing {
    size_t state_size;
    /* Whether the client can be told things unasked, and its sessions end with the connection. */
    bool is_stream;
    /* Takes more input, or none, and passes on the whole messages in it while the connection accepts them. */
    void (*receive)(struct connection *connection, struct span input);
    void (*end)(struct connection *connection);
    /* Sends the reply to a message, in pieces; there are none if it needs no reply. */
    void (*send)(struct connection *connection, const struct span *pieces, size_t count);
    /* Turns a new client away with this JSON-RPC error. */
    void (*refuse)(struct connection *connection, struct span error);
    void (*release)(struct connection *connection);
};

extern const struct framing line_framing, http_framing;

struct connection {
    struct channel channel;
    struct gateway *gateway;
    const struct framing *framing;
    struct list in_gateway, in_due;
    uint64_t number;
    struct identity identity;
    bool is_stdio, is_loopback;
    unsigned failed_logins;
    struct list requests; /* those not yet answered */
    size_t request_count, request_bytes;
    size_t holders;         /* its channel, and each message in progress */
    struct list dependants; /* ended when it closes; while it has any, it is not idle */
    bool has_held_back;     /* congestion has kept one of its requests from starting */
    bool is_mid_message;
    bool is_being_read; /* see message_receive_long */
    uint64_t active_at;
    _Alignas(max_align_t) char state[]; /* the framing's, zeroed */
};

/* The caller initialises channel.socket, and then starts it. */
struct connection *connection_create(struct gateway *gateway, const struct framing *framing);
/* `tls` may be NULL. */
void connection_start(struct connection *connection, SSL_CTX *tls);
void connection_close(struct connection *connection);
/* Closes it once the client has had what has been sent. */
void connection_dismiss(struct connection *connection);
/* Lets go of one of `holders`. */
void connection_release(struct connection *connection);

void connection_send(struct connection *connection, const struct span *pieces, size_t count);
bool connection_is_congested(const struct connection *connection);
bool connection_accepts_input(const struct connection *connection);
size_t connection_message_limit(const struct connection *connection);

static inline bool connection_is_authorised(const struct connection *connection)
{
    return connection->identity.namespace[0] != '\0';
}

/* Asks for a check, on the loop's next turn, of whether the connection can read on or should close. */
void connection_schedule(struct connection *connection);
void connection_tick(struct connection *connection);
/* Closes it if its token has been withdrawn. */
void connection_confirm_identity(struct connection *connection);

#endif
