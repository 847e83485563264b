/* Where a daemon listens: unix:PATH, or tcp, tls, http or https with ://HOST:PORT. */
#ifndef SLGD_WIRE_ADDRESS_H
#define SLGD_WIRE_ADDRESS_H

#include <stdbool.h>

#define ADDRESS_DEFAULT "tcp://127.0.0.1:7543"
#define ADDRESS_TEXT_SIZE 288

enum scheme {
    SCHEME_UNIX,
    SCHEME_TCP,
    SCHEME_TLS,
    SCHEME_HTTP,
    SCHEME_HTTPS,
};

struct address {
    enum scheme scheme;
    char host[256]; /* without the brackets of IPv6; for a Unix socket, its path, which fits a sockaddr_un */
    unsigned port;
};

/* NULL, or a phrase that says what is wrong. A port left out is 80 for http, 443 for https, else 7543. */
const char *address_parse(const char *text, struct address *address);
void address_format(const struct address *address, char text[ADDRESS_TEXT_SIZE]);

static inline bool address_uses_tls(const struct address *address)
{
    return address->scheme == SCHEME_TLS || address->scheme == SCHEME_HTTPS;
}

static inline bool address_uses_http(const struct address *address)
{
    return address->scheme == SCHEME_HTTP || address->scheme == SCHEME_HTTPS;
}

#endif
