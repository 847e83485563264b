#include "library/channel.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include "wire/tls.h"

#define CONNECT_MILLISECONDS 10000
#define FOREVER (-1)
#define PIECE_SIZE (256 << 10)

static bool fail(struct channel *channel, const char *failure)
{
    channel->failure = failure;
    return false;
}

/* A negative descriptor is passed over. */
static enum arrival await(struct channel *channel, short event, int wake_up, int milliseconds)
{
    struct pollfd watched[] = {{channel->socket, event}, {wake_up, POLLIN}};
    int ready;
    while ((ready = poll(watched, 2, milliseconds)) < 0 && errno == EINTR)
        continue;
    if (ready > 0)
        return watched[1].revents ? ARRIVAL_WAKE_UP : ARRIVAL_DATA;
    fail(channel, strerror(ready == 0 ? ETIMEDOUT : errno));
    return ARRIVAL_FAILURE;
}

static bool send_plain(struct channel *channel, struct span bytes)
{
    while (bytes.length > 0) {
        ssize_t sent = send(channel->socket, bytes.start, bytes.length, MSG_NOSIGNAL | MSG_DONTWAIT);
        if (sent >= 0)
            bytes = (struct span){bytes.start + sent, bytes.length - (size_t)sent};
        else if (errno != EAGAIN)
            return fail(channel, strerror(errno));
        else if (await(channel, POLLOUT, NO_DESCRIPTOR, FOREVER) != ARRIVAL_DATA)
            return false;
    }
    return true;
}

/* OpenSSL writes to memory, and we to the socket, because its own writes would raise SIGPIPE. */
static bool flush_tls(struct channel *channel)
{
    BIO *output = SSL_get_wbio(channel->tls);
    char *start;
    long length = BIO_get_mem_data(output, &start);
    bool sent = send_plain(channel, (struct span){start, (size_t)length});
    (void)BIO_reset(output);
    return sent;
}

static bool start_tls(struct channel *channel, SSL_CTX *trust, const char *host)
{
    ERR_clear_error();
    channel->tls = tls_client_open(trust, host);
    if (!channel->tls)
        return fail(channel, tls_failure(NULL));
    SSL_set_bio(channel->tls, BIO_new_socket(channel->socket, BIO_NOCLOSE), BIO_new(BIO_s_mem()));
    if (!SSL_get_rbio(channel->tls) || !SSL_get_wbio(channel->tls))
        return fail(channel, strerror(ENOMEM));
    for (int result; (result = SSL_connect(channel->tls)) != 1;) {
        if (SSL_get_error(channel->tls, result) != SSL_ERROR_WANT_READ)
            return fail(channel, tls_failure(channel->tls));
        if (!flush_tls(channel) ||
            await(channel, POLLIN, NO_DESCRIPTOR, CONNECT_MILLISECONDS) != ARRIVAL_DATA)
            return false;
    }
    return flush_tls(channel);
}

static bool finish_connecting(struct channel *channel)
{
    int error = errno;
    if (error == EINPROGRESS) {
        if (await(channel, POLLOUT, NO_DESCRIPTOR, CONNECT_MILLISECONDS) != ARRIVAL_DATA)
            return false;
        getsockopt(channel->socket, SOL_SOCKET, SO_ERROR, &error, &(socklen_t){sizeof error});
    }
    return error == 0 || fail(channel, strerror(error));
}

static bool connect_socket(struct channel *channel, const struct sockaddr *place, socklen_t size, int flags)
{
    channel->socket = socket(place->sa_family, SOCK_STREAM | SOCK_CLOEXEC | flags, 0);
    if (channel->socket < 0)
        return fail(channel, strerror(errno));
    if (connect(channel->socket, place, size) == 0 || finish_connecting(channel))
        return true;
    channel_close(channel);
    return false;
}

static bool connect_unix(struct channel *channel, const char *path)
{
    struct sockaddr_un place = {AF_UNIX};
    memcpy(place.sun_path, path, strnlen(path, sizeof place.sun_path - 1));
    return connect_socket(channel, (struct sockaddr *)&place, sizeof place, 0);
}

static bool connect_network(struct channel *channel, const struct address *address)
{
    char port[sizeof "65535"];
    snprintf(port, sizeof port, "%u", address->port);
    struct addrinfo *places;
    int error = getaddrinfo(address->host, port, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &places);
    if (error)
        return fail(channel, gai_strerror(error));
    bool connected = false;
    for (const struct addrinfo *place = places; place && !connected; place = place->ai_next)
        connected = connect_socket(channel, place->ai_addr, place->ai_addrlen, SOCK_NONBLOCK);
    freeaddrinfo(places);
    if (connected) {
        setsockopt(channel->socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
        setsockopt(channel->socket, SOL_SOCKET, SO_KEEPALIVE, &(int){1}, sizeof(int));
    }
    return connected;
}

bool channel_connect(struct channel *channel, const struct address *address, SSL_CTX *trust)
{
    if (address->scheme == SCHEME_UNIX)
        return connect_unix(channel, address->host);
    if (connect_network(channel, address) && (!trust || start_tls(channel, trust, address->host)))
        return true;
    channel_close(channel);
    return false;
}

/* The child has a process group of its own, so that Ctrl-C at the terminal does not reach it. */
static int spawn(pid_t *child, const char *const *command, int socket)
{
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_init(&actions);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    int error = posix_spawn_file_actions_adddup2(&actions, socket, STDIN_FILENO);
    if (!error)
        error = posix_spawn_file_actions_adddup2(&actions, socket, STDOUT_FILENO);
    if (!error)
        error = posix_spawnp(child, command[0], &actions, &attributes, (char *const *)command, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

bool channel_spawn(struct channel *channel, const char *const *command)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return fail(channel, strerror(errno));
    pid_t child = 0;
    int error = spawn(&child, command, ends[1]);
    close(ends[1]);
    if (error) {
        close(ends[0]);
        return fail(channel, strerror(error));
    }
    *channel = (struct channel){.socket = ends[0], .child = child};
    return true;
}

bool channel_send(struct channel *channel, struct span bytes)
{
    if (!channel->tls)
        return send_plain(channel, bytes);
    for (size_t done = 0, written; done < bytes.length; done += written) {
        size_t piece = bytes.length - done < PIECE_SIZE ? bytes.length - done : PIECE_SIZE;
        if (!SSL_write_ex(channel->tls, bytes.start + done, piece, &written))
            return fail(channel, tls_failure(channel->tls));
        if (!flush_tls(channel))
            return false;
    }
    return true;
}

/* As recv, for a socket that does not block; but after a failure, the channel says why. */
static ssize_t read_piece(struct channel *channel, char *piece)
{
    if (!channel->tls) {
        ssize_t count = recv(channel->socket, piece, PIECE_SIZE, MSG_DONTWAIT);
        if (count < 0 && errno == ECONNRESET && channel->child)
            return 0; /* it exited without reading all that it was sent */
        if (count < 0 && errno != EAGAIN)
            fail(channel, strerror(errno));
        return count;
    }
    ERR_clear_error();
    int count = SSL_read(channel->tls, piece, PIECE_SIZE);
    int error = SSL_get_error(channel->tls, count);
    if (error == SSL_ERROR_NONE || error == SSL_ERROR_ZERO_RETURN)
        return count;
    if (error != SSL_ERROR_WANT_READ)
        fail(channel, tls_failure(channel->tls));
    return -1;
}

enum arrival channel_receive(struct channel *channel, struct bytes *input, int wake_up)
{
    channel->failure = bytes_reserve(input, PIECE_SIZE) ? NULL : strerror(ENOMEM);
    while (!channel->failure) {
        bool is_buffered = channel->tls && SSL_pending(channel->tls) > 0;
        enum arrival arrival = is_buffered ? ARRIVAL_DATA : await(channel, POLLIN, wake_up, FOREVER);
        if (arrival != ARRIVAL_DATA)
            return arrival;
        ssize_t count = read_piece(channel, input->start + input->length);
        if (count > 0) {
            input->length += (size_t)count;
            return ARRIVAL_DATA;
        }
        if (count == 0) {
            fail(channel, channel->child ? "it has exited" : "it closed the connection");
            return ARRIVAL_END;
        }
    }
    return ARRIVAL_FAILURE;
}

bool channel_is_quiet(const struct channel *channel)
{
    return channel->socket >= 0 && poll(&(struct pollfd){channel->socket, POLLIN}, 1, 0) == 0;
}

void channel_close(struct channel *channel)
{
    SSL_free(channel->tls);
    if (channel->child > 0)
        shutdown(channel->socket, SHUT_RDWR); /* in case a fork of this process holds the socket too */
    if (channel->socket >= 0)
        close(channel->socket);
    while (channel->child > 0 && waitpid(channel->child, NULL, 0) < 0 && errno == EINTR)
        continue;
    *channel = (struct channel){.socket = NO_DESCRIPTOR, .failure = channel->failure};
}
