#include "transport/stdio.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <pthread.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "base/allocate.h"

#define RELAY_BUFFER_SIZE 65536

struct relay {
    int source, target;
    pthread_t thread;
};

static bool write_fully(int target, const char *bytes, ssize_t length)
{
    for (ssize_t done = 0, count; done < length; done += count)
        if ((count = write(target, bytes + done, (size_t)(length - done))) < 0)
            return false;
    return true;
}

/* Closing the pipe tells the loop that the input has ended, or that the output has failed. */
static void relay_copy(const struct relay *relay)
{
    char buffer[RELAY_BUFFER_SIZE];
    ssize_t length;
    while ((length = read(relay->source, buffer, sizeof buffer)) > 0 &&
           write_fully(relay->target, buffer, length))
        continue;
    close(relay->source == STDIN_FILENO ? relay->target : relay->source);
}

static void *relay_input(void *pipe_end)
{
    relay_copy(&(struct relay){STDIN_FILENO, (int)(intptr_t)pipe_end});
    return NULL;
}

static void *relay_output(void *relay)
{
    relay_copy(relay);
    return NULL;
}

static bool can_be_polled(int descriptor)
{
    struct stat status;
    return fstat(descriptor, &status) == 0 && (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode));
}

/* These give the descriptor for the loop, or -1. */

/*
 * Opens an anonymous pipe anew. A named pipe is not reopened: if its last writer had already gone, the new
 * descriptor would never report the end of the input.
 */
static int reopen_pipe(int descriptor)
{
    struct statfs system;
    if (fstatfs(descriptor, &system) != 0 || system.f_type != PIPEFS_MAGIC)
        return -1;
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    return open(path, (fcntl(descriptor, F_GETFL) & O_ACCMODE) | O_NONBLOCK | O_CLOEXEC);
}

static int open_pollable(struct stdio *stdio, int descriptor)
{
    int own = reopen_pipe(descriptor);
    if (own >= 0)
        return own;
    stdio->must_restore[descriptor] = !(fcntl(descriptor, F_GETFL) & O_NONBLOCK);
    return descriptor;
}

static int open_input(struct stdio *stdio)
{
    int ends[2];
    pthread_t thread;
    if (can_be_polled(STDIN_FILENO))
        return open_pollable(stdio, STDIN_FILENO);
    if (pipe2(ends, O_CLOEXEC) != 0 ||
        pthread_create(&thread, NULL, relay_input, (void *)(intptr_t)ends[1]) != 0)
        return -1;
    /* Never joined, since the thread may still be waiting for a terminal when the daemon ends. */
    pthread_detach(thread);
    return ends[0];
}

static int open_output(struct stdio *stdio)
{
    int ends[2];
    if (can_be_polled(STDOUT_FILENO))
        return open_pollable(stdio, STDOUT_FILENO);
    if (pipe2(ends, O_CLOEXEC) != 0)
        return -1;
    struct relay *relay = allocate(sizeof *relay);
    *relay = (struct relay){ends[0], STDOUT_FILENO};
    if (pthread_create(&relay->thread, NULL, relay_output, relay) != 0) {
        free(relay);
        return -1;
    }
    stdio->relay = relay;
    return ends[1];
}

bool stdio_open(struct stdio *stdio)
{
    return (stdio->input = open_input(stdio)) >= 0 && (stdio->output = open_output(stdio)) >= 0;
}

void stdio_attach(const struct stdio *stdio, struct loop *loop, struct channel *channel)
{
    channel->output = allocate(sizeof *channel->output);
    uv_pipe_init(&loop->uv, &channel->socket.pipe, false);
    uv_pipe_init(&loop->uv, &channel->output->pipe, false);
    uv_pipe_open(&channel->socket.pipe, stdio->input);
    uv_pipe_open(&channel->output->pipe, stdio->output);
}

void stdio_close(struct stdio *stdio)
{
    if (stdio->relay)
        pthread_join(stdio->relay->thread, NULL);
    free(stdio->relay);
    for (int descriptor = STDIN_FILENO; descriptor <= STDOUT_FILENO; descriptor++)
        if (stdio->must_restore[descriptor])
            fcntl(descriptor, F_SETFL, fcntl(descriptor, F_GETFL) & ~O_NONBLOCK);
}
