/* A stream of bytes to a daemon: a socket, with or without TLS, or a private child process. */
#ifndef SLG_LIBRARY_CHANNEL_H
#define SLG_LIBRARY_CHANNEL_H

#include <openssl/ssl.h>
#include <sys/types.h>

#include "wire/address.h"
#include "wire/bytes.h"

#define NO_DESCRIPTOR (-1)
#define CHANNEL_CLOSED ((struct channel){.socket = NO_DESCRIPTOR})

struct channel {
    int socket;
    SSL *tls;
    pid_t child;
    const char *failure; /* a lasting phrase: why the last function here failed */
};

enum arrival {
    ARRIVAL_DATA,
    ARRIVAL_WAKE_UP,
    ARRIVAL_END,
    ARRIVAL_FAILURE
};

/* These two take a closed channel, and leave it closed if they fail. `trust` is NULL for no TLS. */
bool channel_connect(struct channel *channel, const struct address *address, SSL_CTX *trust);
bool channel_spawn(struct channel *channel, const char *const *command);

bool channel_send(struct channel *channel, struct span bytes);
/* Waits until it can add to `input`, or until the descriptor `wake_up` can be read. */
enum arrival channel_receive(struct channel *channel, struct bytes *input, int wake_up);
/* Whether it is open, and the other end has neither spoken nor left. */
bool channel_is_quiet(const struct channel *channel);
/* Waits for a child to exit. It may be called twice. */
void channel_close(struct channel *channel);

#endif
