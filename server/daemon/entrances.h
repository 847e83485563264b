/* The ways by which clients reach the gateway: the addresses of --listen, or else --stdio. */
#ifndef SLGD_DAEMON_ENTRANCES_H
#define SLGD_DAEMON_ENTRANCES_H

#include "daemon/options.h"
#include "rpc/gateway.h"

/* Starts zeroed. */
struct entrances {
    struct gateway *gateway;
    SSL_CTX *tls;
    struct listener listeners[REPEATS_MAX];
    size_t listener_count;
    bool may_come_free; /* listening failed for a cause that may pass, such as an address in use */
    struct stdio stdio;
};

/* Loads the certificate for future connections. If it cannot be used, that is logged and nothing changes. */
bool entrances_load_certificate(struct entrances *entrances, const struct options *options, struct log *log);
/* Announces the addresses once all are open. If one is unsafe or cannot be had, logs why and gives false. */
bool entrances_open(struct entrances *entrances, const struct options *options, struct gateway *gateway);
/* Lets no more clients in. */
void entrances_close(struct entrances *entrances);
/* Call once the loop has ended. */
void entrances_free(struct entrances *entrances);

#endif
