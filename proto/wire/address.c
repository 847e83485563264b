#include "wire/address.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/un.h>

static const struct {
    const char *prefix;
    unsigned port;
} schemes[] = {
    [SCHEME_UNIX] = {"unix:", 0},    [SCHEME_TCP] = {"tcp://", 7543},    [SCHEME_TLS] = {"tls://", 7543},
    [SCHEME_HTTP] = {"http://", 80}, [SCHEME_HTTPS] = {"https://", 443},
};

static const char *parse_path(const char *path, struct address *address)
{
    size_t length = strlen(path);
    if (length == 0)
        return "the path is missing";
    if (length >= sizeof((struct sockaddr_un){0}.sun_path))
        return "the path of a Unix socket is at most 107 bytes";
    memcpy(address->host, path, length + 1);
    return NULL;
}

static const char *parse_port(const char *text, struct address *address)
{
    if (*text == ':') {
        size_t digits = strspn(++text, "0123456789");
        unsigned long port = strtoul(text, NULL, 10);
        if (digits == 0 || port > UINT16_MAX)
            return "the port must be a number from 0 to 65535";
        address->port = (unsigned)port;
        text += digits;
    }
    bool is_endpoint = address_uses_http(address) && (strcmp(text, "/") == 0 || strcmp(text, "/rpc") == 0);
    return *text == '\0' || is_endpoint ? NULL : "only a port may follow the host";
}

static const char *parse_host(const char *text, struct address *address)
{
    bool is_bracketed = *text == '[';
    text += is_bracketed;
    size_t length = strcspn(text, is_bracketed ? "] \t\r\n" : ":/@ \t\r\n");
    if (length == 0)
        return "the host is missing (write an IPv6 address in brackets)";
    if (length >= sizeof address->host)
        return "the host's name is too long";
    if (is_bracketed && text[length] != ']')
        return "the closing bracket is missing";
    memcpy(address->host, text, length);
    return parse_port(text + length + is_bracketed, address);
}

const char *address_parse(const char *text, struct address *address)
{
    for (enum scheme scheme = SCHEME_UNIX; scheme <= SCHEME_HTTPS; scheme++) {
        size_t length = strlen(schemes[scheme].prefix);
        if (strncmp(text, schemes[scheme].prefix, length) != 0)
            continue;
        *address = (struct address){.scheme = scheme, .port = schemes[scheme].port};
        return (scheme == SCHEME_UNIX ? parse_path : parse_host)(text + length, address);
    }
    return "an address starts with unix:, tcp://, tls://, http:// or https://";
}

void address_format(const struct address *address, char text[ADDRESS_TEXT_SIZE])
{
    const char *prefix = schemes[address->scheme].prefix;
    if (address->scheme == SCHEME_UNIX)
        snprintf(text, ADDRESS_TEXT_SIZE, "%s%s", prefix, address->host);
    else if (strchr(address->host, ':'))
        snprintf(text, ADDRESS_TEXT_SIZE, "%s[%s]:%u", prefix, address->host, address->port);
    else
        snprintf(text, ADDRESS_TEXT_SIZE, "%s%s:%u", prefix, address->host, address->port);
}
