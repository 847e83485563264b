#include "transport/listener.h"

#include <errno.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#define KEEPALIVE_SECONDS 60

static void stream_init(uv_loop_t *loop, union stream *stream, const struct address *address)
{
    if (address->scheme == SCHEME_UNIX)
        uv_pipe_init(loop, &stream->pipe, false);
    else
        uv_tcp_init(loop, &stream->tcp);
}

static void on_connection(uv_stream_t *stream, int status)
{
    struct listener *listener = stream->data;
    listener->on_arrival(listener->owner, listener, status);
}

void listener_accept(struct listener *listener, struct channel *channel)
{
    union stream *socket = &channel->socket;
    stream_init(listener->socket.handle.loop, socket, &listener->address);
    if (uv_accept(&listener->socket.stream, &socket->stream) == 0 &&
        listener->address.scheme != SCHEME_UNIX) {
        uv_tcp_nodelay(&socket->tcp, true);
        uv_tcp_keepalive(&socket->tcp, true, KEEPALIVE_SECONDS);
    }
}

static bool is_socket(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0 && S_ISSOCK(status.st_mode);
}

/* Only a socket that nobody listens on is removed: a daemon that was killed leaves one behind. */
static void remove_stale_socket(const char *path)
{
    if (!is_socket(path))
        return;
    struct sockaddr_un address = {AF_UNIX};
    memcpy(address.sun_path, path, strnlen(path, sizeof address.sun_path - 1));
    int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (probe < 0)
        return;
    if (connect(probe, (const struct sockaddr *)&address, sizeof address) != 0 && errno == ECONNREFUSED)
        unlink(path);
    close(probe);
}

/* An address is not available until its network is up. */
static const char *note_outcome(struct listener *listener, int error)
{
    listener->may_come_free = error == UV_EADDRINUSE || error == UV_EADDRNOTAVAIL;
    return error ? uv_strerror(error) : NULL;
}

static const char *bind_path(struct listener *listener)
{
    remove_stale_socket(listener->address.host);
    int error = uv_pipe_bind(&listener->socket.pipe, listener->address.host);
    /* Setting the mode after binding is safe, since nobody can connect before the socket listens. */
    if (!error && chmod(listener->address.host, S_IRUSR | S_IWUSR) != 0)
        return strerror(errno);
    if (error == UV_EADDRINUSE && !is_socket(listener->address.host))
        return "its path is already in use, by something that is not a socket";
    return error == UV_EACCES ? "its folder is missing or cannot be written" : note_outcome(listener, error);
}

static bool is_loopback(const struct sockaddr *address)
{
    if (address->sa_family == AF_INET)
        return ntohl(((const struct sockaddr_in *)address)->sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
    return IN6_IS_ADDR_LOOPBACK(&((const struct sockaddr_in6 *)address)->sin6_addr);
}

static const char *resolve(struct listener *listener)
{
    char port[8];
    snprintf(port, sizeof port, "%u", listener->address.port);
    struct addrinfo *found;
    int error =
        getaddrinfo(listener->address.host, port, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    listener->may_come_free = error == EAI_AGAIN;
    if (error)
        return gai_strerror(error);
    /* Of a name's addresses the IPv4 one is taken, which every client can reach. */
    const struct addrinfo *chosen = found;
    while (chosen->ai_family != AF_INET && chosen->ai_next)
        chosen = chosen->ai_next;
    listener->is_loopback = is_loopback(chosen->ai_addr);
    memcpy(&listener->place, chosen->ai_addr, chosen->ai_addrlen);
    freeaddrinfo(found);
    return NULL;
}

const char *listener_open(struct listener *listener, struct loop *loop, const struct address *address)
{
    *listener = (struct listener){.address = *address};
    stream_init(&loop->uv, &listener->socket, address);
    listener->socket.handle.data = listener;
    return address->scheme == SCHEME_UNIX ? NULL : resolve(listener);
}

static const char *bind_port(struct listener *listener)
{
    int error = uv_tcp_bind(&listener->socket.tcp, (const struct sockaddr *)&listener->place, 0);
    /* The port lies at the same place in both families. */
    struct sockaddr_in6 bound;
    if (!error &&
        uv_tcp_getsockname(&listener->socket.tcp, (struct sockaddr *)&bound, &(int){sizeof bound}) == 0)
        listener->address.port = ntohs(bound.sin6_port);
    return note_outcome(listener, error);
}

const char *listener_start(struct listener *listener, arrival_function *on_arrival, void *owner)
{
    listener->on_arrival = on_arrival;
    listener->owner = owner;
    const char *fault = listener->address.scheme == SCHEME_UNIX ? bind_path(listener) : bind_port(listener);
    return fault ? fault
                 : note_outcome(listener, uv_listen(&listener->socket.stream, SOMAXCONN, on_connection));
}

void listener_close(struct listener *listener)
{
    uv_close(&listener->socket.handle, NULL);
}
