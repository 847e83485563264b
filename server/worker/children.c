#include "worker/children.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

struct child {
    uint64_t worker, parent;
    pid_t process;                /* 0 until it is born */
    int lifeline;                 /* our end, or -1 */
    struct birthright birthright; /* its descriptors are -1 once they have been handed over */
    struct order early_signal;
};

static struct child *child_at(const struct children *children, size_t index)
{
    bool exists = index < children->all.length / sizeof(struct child);
    return exists ? (struct child *)children->all.start + index : NULL;
}

/* Finds a child by its worker number or, if that is 0, by its process id. */
static struct child *find_child(const struct children *children, uint64_t worker, pid_t process)
{
    struct child *child;
    for (size_t i = 0; (child = child_at(children, i)); i++)
        if (worker ? child->worker == worker : child->process == process)
            break;
    return child;
}

static void close_if_open(int *descriptor)
{
    if (*descriptor >= 0)
        close(*descriptor);
    *descriptor = -1;
}

static void hand_over(struct child *child)
{
    close_if_open(&child->birthright.socket);
    close_if_open(&child->birthright.lifeline);
}

static void report_death(uint64_t worker, int status)
{
    struct obituary obituary = {worker, status};
    send(DAEMON_DESCRIPTOR, &obituary, sizeof obituary, MSG_NOSIGNAL);
}

static void bury(struct children *children, struct child *child, int status)
{
    report_death(child->worker, status);
    hand_over(child);
    close_if_open(&child->lifeline);
    children->unborn -= child->process == 0;
    children->all.length -= sizeof *child;
    memmove(child, child + 1, (size_t)(children->all.start + children->all.length - (char *)child));
}

static void send_signal(const struct child *child, const struct order *order)
{
    sigqueue(child->process, order->signal, (union sigval){.sival_ptr = (void *)order->serial});
}

static void note_birth(struct children *children, struct child *child, pid_t process)
{
    child->process = process;
    children->unborn--;
    hand_over(child);
    if (!child->birthright.may_fork)
        close_if_open(&child->lifeline);
    if (child->early_signal.signal)
        send_signal(child, &child->early_signal);
}

static struct child *add_child(struct children *children, const struct order *order, int socket)
{
    int ends[] = {-1, -1};
    errno = EMFILE;
    /* libuv made the socket non-blocking in passing it on. */
    if (socket < 0 || fcntl(socket, F_SETFL, 0) != 0 ||
        !bytes_reserve(&children->all, sizeof(struct child)) ||
        ((order->parent || order->may_fork) && !lifeline_create(ends)))
        return NULL;
    struct child child = {order->worker, order->parent, 0, ends[0], {socket, ends[1], order->may_fork}};
    bytes_add(&children->all, (struct span){(const char *)&child, sizeof child});
    children->unborn++;
    return child_at(children, children->all.length / sizeof child - 1);
}

bool children_fork(struct children *children, const struct order *order, int socket,
                   struct birthright *birthright)
{
    struct child *child = add_child(children, order, socket);
    if (!child) {
        report_death(order->worker, -errno);
        close_if_open(&socket);
    }
    if (!child || child->parent)
        return false;
    *birthright = child->birthright;
    pid_t process = fork();
    if (process < 0)
        bury(children, child, -errno);
    else if (process > 0)
        note_birth(children, child, process);
    return process == 0;
}

void children_signal(struct children *children, const struct order *order)
{
    struct child *child = find_child(children, order->worker, 0);
    if (child && child->process)
        send_signal(child, order);
    else if (child && child->early_signal.signal != SIGKILL && order->signal != SIGNAL_PROGRESS)
        child->early_signal = *order;
}

static bool is_requested(const struct child *child)
{
    return child->birthright.socket < 0;
}

void children_watch(const struct children *children, struct bytes *watched)
{
    const struct child *child;
    for (size_t i = 0; children->unborn > 0 && (child = child_at(children, i)); i++) {
        struct pollfd birth = {child->lifeline, POLLIN};
        if (!child->process && is_requested(child))
            bytes_add(watched, (struct span){(const char *)&birth, sizeof birth});
    }
}

/* These two give 0, or an errno: EAGAIN if it is too soon. */

static int request_birth(const struct children *children, struct child *child)
{
    const struct child *parent = find_child(children, child->parent, 0);
    int error = parent ? lifeline_request(parent->lifeline, child->birthright) : ESRCH;
    if (!error)
        hand_over(child);
    return error;
}

static int learn_of_birth(struct children *children, struct child *child)
{
    pid_t process = lifeline_newborn(child->lifeline);
    if (process > 0)
        note_birth(children, child, process);
    return process > 0 ? 0 : process == 0 ? EAGAIN : ECHILD;
}

void children_attend(struct children *children)
{
    uint64_t busy_parent = 0;
    struct child *child;
    for (size_t i = 0; children->unborn > 0 && (child = child_at(children, i));) {
        int error = 0;
        if (!child->process && is_requested(child))
            error = learn_of_birth(children, child);
        else if (!child->process && child->parent != busy_parent &&
                 (error = request_birth(children, child)) == EAGAIN)
            busy_parent = child->parent;
        if (error && error != EAGAIN)
            bury(children, child, -error);
        else
            i++;
    }
}

void children_reap(struct children *children)
{
    int status;
    for (pid_t process; (process = waitpid(-1, &status, WNOHANG)) > 0;) {
        /* It may have died before we heard that it was born. */
        if (!find_child(children, 0, process))
            children_attend(children);
        struct child *child = find_child(children, 0, process);
        if (child)
            bury(children, child, status);
    }
}

/* One that is yet to be born finds its lifeline closed, and exits. */
void children_kill(struct children *children)
{
    const struct child *child;
    for (size_t i = 0; (child = child_at(children, i)); i++)
        if (child->process)
            kill(child->process, SIGKILL);
    for (size_t i = 0; (child = child_at(children, i)); i++)
        if (child->process)
            waitpid(child->process, NULL, 0);
}
