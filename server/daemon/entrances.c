#include "daemon/entrances.h"

#include <errno.h>

#include "wire/tls.h"

bool entrances_load_certificate(struct entrances *entrances, const struct options *options, struct log *log)
{
    SSL_CTX *context = tls_server_context(options->certificate, options->key);
    if (!context) {
        log_write(log, LOG_ERROR, "cannot use the certificate %s with the key %s: %s", options->certificate,
                  options->key, tls_failure(NULL));
        return false;
    }
    SSL_CTX_free(entrances->tls);
    entrances->tls = context;
    return true;
}

static void on_arrival(void *owner, struct listener *listener, int status)
{
    struct entrances *entrances = owner;
    if (status < 0)
        log_write(entrances->gateway->log, LOG_WARNING, "cannot accept a connection: %s",
                  uv_strerror(status));
    else
        gateway_accept(entrances->gateway, listener, entrances->tls);
}

static const char *check_exposure(const struct options *options, const struct listener *listener)
{
    bool uses_tls = address_uses_tls(&listener->address);
    bool is_exposed = listener->address.scheme != SCHEME_UNIX && !listener->is_loopback;
    if (is_exposed && !options->tokens)
        return "listening beyond loopback needs --tokens";
    if (is_exposed && !uses_tls && !options->allows_plaintext)
        return "listening beyond loopback needs TLS (tls:// or https://), or --allow-plaintext";
    return uses_tls && !options->certificate ? "TLS needs --tls-cert and --tls-key" : NULL;
}

/* Gives NULL on success, and otherwise the reason for failing. */
static const char *listen_on(struct entrances *entrances, const struct options *options, const char *text)
{
    struct address address;
    const char *fault = address_parse(text, &address);
    if (fault)
        return fault;
    struct listener *listener = &entrances->listeners[entrances->listener_count++];
    fault = listener_open(listener, entrances->gateway->loop, &address);
    if (!fault)
        fault = check_exposure(options, listener);
    if (!fault)
        fault = listener_start(listener, on_arrival, entrances);
    entrances->may_come_free = listener->may_come_free;
    return fault;
}

static bool open_addresses(struct entrances *entrances, const struct options *options)
{
    struct log *log = entrances->gateway->log;
    for (size_t i = 0; i < options->listen.count; i++) {
        const char *fault = listen_on(entrances, options, options->listen.values[i]);
        if (fault) {
            log_write(log, LOG_ERROR, "cannot listen on %s: %s", options->listen.values[i], fault);
            return false;
        }
    }
    for (size_t i = 0; i < entrances->listener_count; i++) {
        char text[ADDRESS_TEXT_SIZE];
        address_format(&entrances->listeners[i].address, text);
        log_listening(log, text);
    }
    return true;
}

static bool open_stdio(struct entrances *entrances)
{
    if (!stdio_open(&entrances->stdio)) {
        log_write(entrances->gateway->log, LOG_ERROR, "cannot use standard input and output: %s",
                  strerror(errno));
        return false;
    }
    gateway_accept_stdio(entrances->gateway, &entrances->stdio);
    return true;
}

bool entrances_open(struct entrances *entrances, const struct options *options, struct gateway *gateway)
{
    entrances->gateway = gateway;
    return options->stdio ? open_stdio(entrances) : open_addresses(entrances, options);
}

void entrances_close(struct entrances *entrances)
{
    while (entrances->listener_count > 0)
        listener_close(&entrances->listeners[--entrances->listener_count]);
}

void entrances_free(struct entrances *entrances)
{
    stdio_close(&entrances->stdio);
    SSL_CTX_free(entrances->tls);
}
