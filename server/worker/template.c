#include "worker/template.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "library/startup.h"
#include "worker/sandbox.h"
#include "worker/worker.h"

struct child {
    uint64_t worker;
    pid_t process;
};

struct template_state {
    struct engine *engine;
    struct sandbox sandbox;
    pid_t process;
    struct bytes children; /* of struct child */
};

static struct child *child_at(const struct template_state *state, size_t index)
{
    bool exists = index < state->children.length / sizeof(struct child);
    return exists ? (struct child *)state->children.start + index : NULL;
}

static void report_death(uint64_t worker, int status)
{
    struct obituary obituary = {worker, status};
    send(DAEMON_DESCRIPTOR, &obituary, sizeof obituary, MSG_NOSIGNAL);
}

static _Noreturn void become_worker(const struct template_state *state, int socket)
{
    prctl(PR_SET_NAME, "slgd-worker");
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    /* libuv made the socket non-blocking in passing it on. */
    if (getppid() == state->process && fcntl(socket, F_SETFL, 0) == 0 && dup2(socket, DAEMON_DESCRIPTOR) >= 0)
        worker_main(state->engine, &state->sandbox);
    _exit(EXIT_FAILURE);
}

static void fork_worker(struct template_state *state, uint64_t worker, int socket)
{
    errno = EMFILE;
    pid_t process = socket >= 0 && bytes_reserve(&state->children, sizeof(struct child)) ? fork() : -1;
    if (process == 0)
        become_worker(state, socket);
    struct child child = {worker, process};
    if (process < 0)
        report_death(worker, -errno);
    else
        bytes_add(&state->children, (struct span){(const char *)&child, sizeof child});
    close(socket);
}

static void signal_worker(const struct template_state *state, const struct order *order)
{
    const struct child *child;
    for (size_t i = 0; (child = child_at(state, i)); i++)
        if (child->worker == order->worker)
            sigqueue(child->process, order->signal, (union sigval){.sival_ptr = (void *)order->serial});
}

static void reap(struct template_state *state)
{
    int status;
    for (pid_t process; (process = waitpid(-1, &status, WNOHANG)) > 0;) {
        struct child *child;
        for (size_t i = 0; (child = child_at(state, i)) && child->process != process;)
            i++;
        if (!child)
            continue;
        report_death(child->worker, status);
        *child = *child_at(state, state->children.length / sizeof *child - 1);
        state->children.length -= sizeof *child;
    }
}

static bool receive_order(struct order *order, int *socket)
{
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof *socket)];
    struct msghdr message = {.msg_iov = &(struct iovec){order, sizeof *order},
                             .msg_iovlen = 1,
                             .msg_control = control,
                             .msg_controllen = sizeof control};
    if (recvmsg(DAEMON_DESCRIPTOR, &message, MSG_WAITALL) != sizeof *order)
        return false;
    *socket = -1;
    const struct cmsghdr *header = CMSG_FIRSTHDR(&message);
    if (header && header->cmsg_len == CMSG_LEN(sizeof *socket))
        memcpy(socket, CMSG_DATA(header), sizeof *socket);
    return true;
}

static bool obey(struct template_state *state)
{
    struct order order;
    int socket;
    if (!receive_order(&order, &socket))
        return false;
    if (order.kind == ORDER_FORK)
        fork_worker(state, order.worker, socket);
    else if (order.kind == ORDER_SIGNAL)
        signal_worker(state, &order);
    else
        return engine_precompile(state->engine);
    return true;
}

static void serve(struct template_state *state, int deaths)
{
    struct pollfd sources[] = {{DAEMON_DESCRIPTOR, POLLIN}, {deaths, POLLIN}};
    while (poll(sources, count_of(sources), -1) >= 0) {
        struct signalfd_siginfo death;
        if (sources[1].revents && read(deaths, &death, sizeof death) > 0)
            reap(state);
        if (sources[0].revents && !obey(state))
            return;
    }
}

/* Gives a descriptor that tells of dead children. Workers start with their own signals held back. */
static int arrange_signals(void)
{
    /* A terminal or a service manager sends these to every process, and the daemon drains first. */
    static const int ignored[] = {SIGHUP, SIGINT, SIGTERM, SIGPIPE};
    for (size_t i = 0; i < count_of(ignored); i++)
        signal(ignored[i], SIG_IGN);
    sigset_t held = link_signals(), deaths;
    sigemptyset(&deaths);
    sigaddset(&deaths, SIGCHLD);
    sigaddset(&held, SIGCHLD);
    sigprocmask(SIG_SETMASK, &held, NULL);
    return signalfd(-1, &deaths, 0);
}

static void kill_workers(const struct template_state *state)
{
    const struct child *child;
    for (size_t i = 0; (child = child_at(state, i)); i++)
        kill(child->process, SIGKILL);
    while (wait(NULL) > 0)
        continue;
}

int template_main(size_t memory_limit)
{
    prctl(PR_SET_NAME, "slgd-template");
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    closefrom(DAEMON_DESCRIPTOR + 1);
    /* A worker could not read the time zone for itself. */
    tzset();
    struct template_state state = {.process = getpid()};
    int deaths = arrange_signals();
    if (deaths < 0 || !sandbox_prepare(&state.sandbox)) {
        fputs("slgd: the workers' sandbox cannot be prepared\n", stderr);
        return EXIT_FAILURE;
    }
    state.engine = engine_create(memory_limit);
    if (!state.engine) {
        fprintf(stderr, "slgd: no engine can be made for %zu MB: see --max-memory-mb\n", memory_limit >> 20);
        return EXIT_FAILURE;
    }
    serve(&state, deaths);
    kill_workers(&state);
    _exit(EXIT_SUCCESS);
}
