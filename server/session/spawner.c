#include "session/spawner.h"

#include <sys/socket.h>
#include <unistd.h>

#include "base/allocate.h"
#include "session/process.h"

#define OBITUARIES_AT_ONCE 64
/* Workers forked ahead of need. With several, a burst of sessions keeps more than one core forking. */
#define SPARES_WANTED 4
/* Fewer of a published program, since each costs a copy of its page tables. */
#define PROGRAM_SPARES_WANTED 2

struct template_link {
    struct spawner *spawner;
    uv_process_t process;
    uv_pipe_t pipe;
    unsigned open_handles;
    bool is_precompiled;
    struct obituary obituaries[OBITUARIES_AT_ONCE];
    size_t received; /* bytes of those */
};

struct sent_order {
    uv_write_t write;
    struct order order;
    uv_pipe_t socket; /* for ORDER_FORK */
};

/* The only variables that the template and the workers are shown. */
static const char *const passed_variables[] = {"TZ=", "LD_LIBRARY_PATH=", "ASAN_OPTIONS=", "UBSAN_OPTIONS="};
#define PASSED_VARIABLE_COUNT (sizeof passed_variables / sizeof *passed_variables)

static void on_passed_socket_closed(uv_handle_t *handle)
{
    free(owner_of(handle, struct sent_order, socket));
}

static void on_order_sent(uv_write_t *write, int status)
{
    (void)status; /* If the template has gone, its exit tells of it. */
    struct sent_order *sent = owner_of(write, struct sent_order, write);
    if (sent->order.kind == ORDER_FORK)
        uv_close((uv_handle_t *)&sent->socket, on_passed_socket_closed);
    else
        free(sent);
}

/* Takes the socket, for ORDER_FORK. */
static void send_order(struct template_link *link, struct order order, int socket)
{
    struct sent_order *sent = allocate(sizeof *sent);
    sent->order = order;
    uv_stream_t *passed = NULL;
    if (order.kind == ORDER_FORK) {
        uv_pipe_init(link->pipe.loop, &sent->socket, false);
        uv_pipe_open(&sent->socket, socket);
        passed = (uv_stream_t *)&sent->socket;
    }
    uv_buf_t buffer = uv_buf_init((char *)&sent->order, sizeof sent->order);
    int error = uv_write2(&sent->write, (uv_stream_t *)&link->pipe, &buffer, 1, passed, on_order_sent);
    if (error)
        on_order_sent(&sent->write, error);
}

static void on_allocate(uv_handle_t *handle, size_t suggested, uv_buf_t *buffer)
{
    (void)suggested;
    struct template_link *link = handle->data;
    *buffer = uv_buf_init((char *)link->obituaries + link->received,
                          (unsigned)(sizeof link->obituaries - link->received));
}

static void on_read(uv_stream_t *stream, ssize_t size, const uv_buf_t *buffer)
{
    (void)buffer;
    struct template_link *link = stream->data;
    if (size < 0) {
        uv_read_stop(stream);
        return;
    }
    link->received += (size_t)size;
    size_t count = link->received / sizeof(struct obituary);
    for (size_t i = 0; i < count; i++)
        processes_note_death(link->spawner, &link->obituaries[i]);
    link->received %= sizeof(struct obituary);
    memmove(link->obituaries, link->obituaries + count, link->received);
}

static void on_handle_closed(uv_handle_t *handle)
{
    struct template_link *link = handle->data;
    if (--link->open_handles == 0)
        free(link);
}

static void close_link(struct template_link *link)
{
    uv_close((uv_handle_t *)&link->process, on_handle_closed);
    uv_close((uv_handle_t *)&link->pipe, on_handle_closed);
}

static void on_template_exit(uv_process_t *process, int64_t status, int signal)
{
    struct template_link *link = process->data;
    struct spawner *spawner = link->spawner;
    if (!spawner->is_closed)
        log_write(spawner->log, LOG_ERROR, "the workers' template ended with %s %d",
                  signal ? "signal" : "status", signal ? signal : (int)status);
    spawner->template_link = NULL;
    close_link(link);
    processes_note_death(spawner, NULL);
}

static void choose_environment(char *environment[PASSED_VARIABLE_COUNT + 1])
{
    size_t count = 0;
    for (char **entry = environ; *entry; entry++)
        for (size_t i = 0; i < PASSED_VARIABLE_COUNT && count < PASSED_VARIABLE_COUNT; i++)
            if (strncmp(*entry, passed_variables[i], strlen(passed_variables[i])) == 0)
                environment[count++] = *entry;
    environment[count] = NULL;
}

static int spawn(const struct spawner *spawner, struct template_link *link)
{
    char memory[24], *environment[PASSED_VARIABLE_COUNT + 1];
    snprintf(memory, sizeof memory, "%zu", spawner->memory_bytes);
    choose_environment(environment);
    uv_stdio_container_t descriptors[DAEMON_DESCRIPTOR + 1] = {
        [STDERR_FILENO] = {UV_INHERIT_FD, {.fd = STDERR_FILENO}},
        [DAEMON_DESCRIPTOR] = {UV_CREATE_PIPE | UV_READABLE_PIPE | UV_WRITABLE_PIPE,
                               {(uv_stream_t *)&link->pipe}},
    };
    /* This path leads to the running program even after an upgrade has replaced its file. */
    uv_process_options_t options = {.exit_cb = on_template_exit,
                                    .file = "/proc/self/exe",
                                    .args = (char *[]){"slgd", TEMPLATE_FLAG, memory, NULL},
                                    .env = environment,
                                    .stdio_count = DAEMON_DESCRIPTOR + 1,
                                    .stdio = descriptors};
    return uv_spawn(&spawner->loop->uv, &link->process, &options);
}

static bool start_template(struct spawner *spawner)
{
    struct template_link *link = allocate(sizeof *link);
    link->spawner = spawner;
    link->open_handles = 2;
    link->process.data = link->pipe.data = link;
    uv_pipe_init(&spawner->loop->uv, &link->pipe, true);
    int error = spawn(spawner, link);
    if (error) {
        log_write(spawner->log, LOG_ERROR, "cannot start the workers' template: %s", uv_strerror(error));
        close_link(link);
        return false;
    }
    uv_read_start((uv_stream_t *)&link->pipe, on_allocate, on_read);
    spawner->template_link = link;
    return true;
}

/*
 * Whether to precompile the library and keep spares. A lone session is quicker compiling only what it calls.
 */
static bool expects_more(const struct spawner *spawner)
{
    return spawner->expects_many || spawner->taken > 1;
}

static struct process *fork_worker(struct spawner *spawner, const struct parent *parent, bool may_fork)
{
    int ends[2];
    if ((!spawner->template_link && !start_template(spawner)) ||
        socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return NULL;
    struct template_link *link = spawner->template_link;
    if (!link->is_precompiled && (may_fork || expects_more(spawner))) {
        link->is_precompiled = true;
        send_order(link, (struct order){ORDER_PRECOMPILE}, -1);
    }
    struct order order = {ORDER_FORK, .worker = ++spawner->last_worker, .parent = parent->worker,
                          .may_fork = may_fork};
    send_order(link, order, ends[1]);
    return process_create(spawner, &order, ends[0]);
}

static void replenish(struct spawner *spawner, struct parent *parent, size_t wanted)
{
    size_t count = 0;
    list_each (link, &parent->spares)
        count++;
    for (struct process *spare; count < wanted && (spare = fork_worker(spawner, parent, false)); count++)
        parent_keep_spare(parent, spare);
}

void spawner_open(struct spawner *spawner)
{
    list_init(&spawner->processes);
    list_init(&spawner->library.spares);
    replenish(spawner, &spawner->library, expects_more(spawner) ? SPARES_WANTED : 1);
}

void spawner_close(struct spawner *spawner)
{
    spawner->is_closed = true;
    parent_end_spares(&spawner->library);
    int descriptor;
    if (spawner->template_link && uv_fileno((uv_handle_t *)&spawner->template_link->pipe, &descriptor) == 0)
        shutdown(descriptor, SHUT_RDWR);
}

void spawner_restock(struct spawner *spawner, struct parent *parent)
{
    if (spawner->template_link && expects_more(spawner))
        replenish(spawner, parent, parent->worker ? PROGRAM_SPARES_WANTED : SPARES_WANTED);
}

struct process *spawner_take(struct spawner *spawner, struct parent *parent, bool may_fork)
{
    spawner->taken++;
    struct process *spare = may_fork ? NULL : parent_take_spare(parent);
    return spare ? spare : fork_worker(spawner, parent, may_fork);
}

void spawner_signal(struct spawner *spawner, uint64_t worker, int signal, int64_t serial)
{
    if (spawner->template_link)
        send_order(spawner->template_link, (struct order){ORDER_SIGNAL, signal, worker, serial}, -1);
}
