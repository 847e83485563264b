/*
 * Moves bytes to and from a peer, through TLS if asked, and knows nothing of what they mean. Output leaves a
 * slice at a time, the next being made when the last write ends, so a large reply does not hold up the loop.
 *
 * Any failure closes the channel. No function here calls on_closed before it returns.
 */
#ifndef SLGD_TRANSPORT_CHANNEL_H
#define SLGD_TRANSPORT_CHANNEL_H

#include <openssl/types.h>

#include "transport/loop.h"
#include "wire/bytes.h"

struct channel;

struct channel_events {
    void (*on_input)(struct channel *channel, struct span input);
    void (*on_end)(struct channel *channel);     /* of the input */
    void (*on_written)(struct channel *channel); /* after a write that had to wait; may be NULL */
    void (*on_closed)(struct channel *channel);  /* the last event: the owner may free it */
};

union stream {
    uv_handle_t handle;
    uv_stream_t stream;
    uv_pipe_t pipe;
    uv_tcp_t tcp;
};

struct channel {
    const struct channel_events *events;
    union stream socket;
    union stream *output; /* the socket, or one from malloc */
    SSL *tls;
    struct bytes pending;    /* add to it, then call channel_flush */
    struct bytes sending;    /* does not move while a write is under way */
    size_t sent;             /* how much of that has been handed on */
    struct bytes ciphertext; /* of the write under way */
    uv_write_t write;
    uv_shutdown_t shutdown;
    unsigned open_handles;
    unsigned full_reads; /* in a row */
    bool is_reading, is_writing, has_ended, is_finishing, lingers, is_closing;
    const char *failure; /* of TLS, or NULL */
};

/* The owner has initialised `socket` on a `struct loop`, and has set `output` if it is another stream. */
void channel_open(struct channel *channel, const struct channel_events *events);
void channel_accept_tls(struct channel *channel, SSL_CTX *context);

void channel_set_reading(struct channel *channel, bool is_reading);
void channel_flush(struct channel *channel);

static inline size_t channel_backlog(const struct channel *channel)
{
    return channel->pending.length + channel->sending.length - channel->sent;
}

/* Whether nobody is left to read the output. */
bool channel_has_hung_up(const struct channel *channel);

/*
 * Closes once the output has been written. With `lingers`, it first discards input until the peer closes,
 * because closing with unread input sends a reset, which can overtake the output.
 */
void channel_finish(struct channel *channel, bool lingers);
void channel_close(struct channel *channel);

#endif
