#include "rpc/http_access.h"

#include <arpa/inet.h>
#include <inttypes.h>
#include <strings.h>

/* The longest name in the DNS, a port and a NUL. */
#define AUTHORITY_SIZE (253 + sizeof ":65535")

static const struct http_refusal repeated_header = {"400 Bad Request", "", RPC_INVALID_REQUEST,
                                                    "A header is there twice"};
static const struct http_refusal no_host = {"400 Bad Request", "", RPC_INVALID_REQUEST,
                                            "HTTP/1.1 needs a Host"};
static const struct http_refusal bad_authority = {"400 Bad Request", "", RPC_INVALID_REQUEST,
                                                  "An absolute target needs a host, and no user"};
static const struct http_refusal coded_in_1_0 = {"400 Bad Request", "", RPC_INVALID_REQUEST,
                                                 "HTTP/1.0 has no Transfer-Encoding"};
static const struct http_refusal no_token = {"401 Unauthorized", "WWW-Authenticate: Bearer\r\n",
                                             RPC_NOT_AUTHORISED,
                                             "Send a valid token as Authorization: Bearer"};
static const struct http_refusal wrong_host = {"403 Forbidden", "", RPC_NOT_AUTHORISED,
                                               "This Host is not allowed; see --allow-host"};
static const struct http_refusal from_page = {"403 Forbidden", "", RPC_NOT_AUTHORISED,
                                              "Requests with an Origin, as from web pages, are refused"};
static const struct http_refusal not_found = {"404 Not Found", "", RPC_INVALID_REQUEST,
                                              "The paths are /rpc, /healthz and /metrics"};
static const struct http_refusal needs_post = {"405 Method Not Allowed", "Allow: POST\r\n",
                                               RPC_INVALID_REQUEST, "This path takes POST"};
static const struct http_refusal needs_get = {"405 Method Not Allowed", "Allow: GET, HEAD\r\n",
                                              RPC_INVALID_REQUEST, "This path takes GET"};
static const struct http_refusal not_json = {"415 Unsupported Media Type", "", RPC_INVALID_REQUEST,
                                             "Content-Type must be application/json"};
static const struct http_refusal unknown_coding = {"501 Not Implemented", "", RPC_INVALID_REQUEST,
                                                   "The only Transfer-Encoding is chunked"};

void http_head_add(struct http_head *head, const char *name, const char *value)
{
    static const char *const names[HEADER_COUNT] = {"host",          "origin", "content-type",
                                                    "authorization", "expect", "transfer-encoding"};
    for (enum header header = 0; header < HEADER_COUNT; header++) {
        if (strcasecmp(name, names[header]) != 0)
            continue;
        head->repeats_header |= head->headers[header] != NULL;
        head->headers[header] = value;
    }
}

/* Whether a text, up to the first of some delimiters, is this word in any case. */
static bool starts_with_word(const char *text, const char *delimiters, const char *word)
{
    return text && strcspn(text, delimiters) == strlen(word) && strncasecmp(text, word, strlen(word)) == 0;
}

/* Whether a header's value is this word, apart from the trailing blanks that the parser leaves. */
static bool is_word(const char *value, const char *word)
{
    return starts_with_word(value, " \t", word) &&
           value[strlen(word) + strspn(value + strlen(word), " \t")] == '\0';
}

bool http_expects_continue(const struct http_head *head)
{
    return !head->is_http_1_0 && is_word(head->headers[HEADER_EXPECT], "100-continue");
}

static const struct http_refusal *check_headers(const struct http_head *head)
{
    const char *coding = head->headers[HEADER_TRANSFER_ENCODING];
    if (head->repeats_header)
        return &repeated_header;
    if (!head->is_http_1_0 && !head->headers[HEADER_HOST])
        return &no_host;
    if (coding && head->is_http_1_0)
        return &coded_in_1_0;
    return coding && !is_word(coding, "chunked") ? &unknown_coding : NULL;
}

/* Gives the path, or NULL if the target is unsound. The authority is empty unless the target is absolute. */
static const char *split_target(const char *target, char authority[AUTHORITY_SIZE])
{
    *authority = '\0';
    if (strncasecmp(target, "http://", strlen("http://")) != 0 &&
        strncasecmp(target, "https://", strlen("https://")) != 0)
        return target;
    const char *start = strchr(target, '/') + strlen("//");
    size_t length = strcspn(start, "/?");
    if (length == 0 || length >= AUTHORITY_SIZE || memchr(start, '@', length))
        return NULL;
    snprintf(authority, AUTHORITY_SIZE, "%.*s", (int)length, start);
    return start + length;
}

static bool is_loopback_host(const char *host)
{
    char name[INET_ADDRSTRLEN + 1];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(host, ": \t"), host);
    struct in_addr address;
    return starts_with_word(host, "]", "[::1") || strcasecmp(name, "localhost") == 0 ||
           (inet_pton(AF_INET, name, &address) == 1 && ntohl(address.s_addr) >> 24 == IN_LOOPBACKNET);
}

/*
 * Guards against DNS rebinding: a web page whose name has been made to resolve to this machine still sends
 * that name as its Host.
 */
static bool is_host_allowed(const struct connection *connection, const char *host)
{
    const struct gateway *gateway = connection->gateway;
    if (!connection->is_loopback && gateway->allowed_host_count == 0)
        return true;
    if (!host)
        return false;
    bool is_bracketed = *host == '[';
    for (size_t i = 0; i < gateway->allowed_host_count; i++)
        if (starts_with_word(host + is_bracketed, is_bracketed ? "]" : ": \t", gateway->allowed_hosts[i]))
            return true;
    return is_loopback_host(host);
}

static bool authenticate(struct connection *connection, const char *authorization)
{
    struct gateway *gateway = connection->gateway;
    if (!gateway->tokens)
        return true;
    if (starts_with_word(authorization, " ", "Bearer")) {
        const char *token = authorization + strlen("Bearer");
        token += strspn(token, " ");
        if (tokens_identify(gateway->tokens, (struct span){token, strcspn(token, " \t")},
                            &connection->identity))
            return true;
    }
    log_write(gateway->log, LOG_WARNING, "connection %" PRIu64 " gave no valid token", connection->number);
    return false;
}

static bool find_route(const char *path, enum route *route)
{
    static const char *const paths[] = {"/rpc", "/healthz", "/metrics"};
    for (*route = ROUTE_RPC; *route <= ROUTE_METRICS; ++*route)
        if (starts_with_word(path, "?", paths[*route]))
            return true;
    return false;
}

const struct http_refusal *http_admit(struct connection *connection, const struct http_head *head,
                                      enum route *route)
{
    const struct http_refusal *refusal = check_headers(head);
    if (refusal)
        return refusal;
    char authority[AUTHORITY_SIZE];
    const char *path = split_target(head->target, authority);
    if (!path)
        return &bad_authority;
    const char *host = *authority ? authority : head->headers[HEADER_HOST];
    bool is_found = find_route(path, route);
    /* Load balancers ask for the health route without a Host, which no browser does. */
    bool is_bare_probe = !host && is_found && *route == ROUTE_HEALTH;
    if (!is_bare_probe && !is_host_allowed(connection, host))
        return &wrong_host;
    if (head->headers[HEADER_ORIGIN])
        return &from_page;
    if (!is_found)
        return &not_found;
    if (*route == ROUTE_RPC && strcmp(head->method, "POST") != 0)
        return &needs_post;
    if (*route != ROUTE_RPC && strcmp(head->method, "GET") != 0 && strcmp(head->method, "HEAD") != 0)
        return &needs_get;
    if (*route != ROUTE_HEALTH && !authenticate(connection, head->headers[HEADER_AUTHORIZATION]))
        return &no_token;
    /* Require JSON: a web page can post plain text to any site, but needs the site's consent to post JSON. */
    if (*route == ROUTE_RPC &&
        !starts_with_word(head->headers[HEADER_CONTENT_TYPE], "; \t", "application/json"))
        return &not_json;
    return NULL;
}
