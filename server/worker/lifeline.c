#include "worker/lifeline.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "worker/link.h"

/* A message of one byte, with room for two descriptors or for the sender's credentials. */
struct envelope {
    struct msghdr message;
    struct iovec part;
    char byte;
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(struct ucred))];
};

static struct msghdr *envelope_open(struct envelope *envelope, size_t enclosed)
{
    *envelope = (struct envelope){.part = {&envelope->byte, 1},
                                  .message = {.msg_iov = &envelope->part,
                                              .msg_iovlen = 1,
                                              .msg_control = envelope->control,
                                              .msg_controllen = CMSG_SPACE(enclosed)}};
    return &envelope->message;
}

static bool envelope_take(const struct envelope *envelope, int type, void *target, size_t size)
{
    const struct cmsghdr *header = CMSG_FIRSTHDR(&envelope->message);
    if (!header || header->cmsg_type != type || header->cmsg_len != CMSG_LEN(size))
        return false;
    memcpy(target, CMSG_DATA(header), size);
    return true;
}

bool lifeline_create(int ends[2])
{
    if (socketpair(AF_UNIX, SOCK_SEQPACKET, 0, ends) != 0)
        return false;
    setsockopt(ends[0], SOL_SOCKET, SO_PASSCRED, &(int){1}, sizeof(int));
    return true;
}

int lifeline_request(int lifeline, struct birthright birthright)
{
    int descriptors[] = {birthright.socket, birthright.lifeline};
    struct envelope envelope;
    envelope_open(&envelope, sizeof descriptors);
    envelope.byte = (char)birthright.may_fork;
    struct cmsghdr *header = (struct cmsghdr *)envelope.control;
    *header = (struct cmsghdr){CMSG_LEN(sizeof descriptors), SOL_SOCKET, SCM_RIGHTS};
    memcpy(CMSG_DATA(header), descriptors, sizeof descriptors);
    return sendmsg(lifeline, &envelope.message, MSG_DONTWAIT | MSG_NOSIGNAL) == 1 ? 0 : errno;
}

pid_t lifeline_newborn(int lifeline)
{
    struct envelope envelope;
    struct ucred sender;
    ssize_t size = recvmsg(lifeline, envelope_open(&envelope, sizeof sender), MSG_DONTWAIT);
    if (size < 0 && errno == EAGAIN)
        return 0;
    return size == 1 && envelope_take(&envelope, SCM_CREDENTIALS, &sender, sizeof sender) ? sender.pid : -1;
}

static bool move_descriptor(int from, int to)
{
    return from < 0 || from == to || (dup2(from, to) == to && close(from) == 0);
}

bool birthright_claim(struct birthright birthright)
{
    prctl(PR_SET_NAME, birthright.may_fork ? "slgd-program" : "slgd-worker");
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    return move_descriptor(birthright.socket, DAEMON_DESCRIPTOR) &&
           move_descriptor(birthright.lifeline, LIFELINE_DESCRIPTOR);
}

static struct birthright await_request(void)
{
    int descriptors[2];
    struct envelope envelope;
    if (recvmsg(LIFELINE_DESCRIPTOR, envelope_open(&envelope, sizeof descriptors), 0) != 1 ||
        !envelope_take(&envelope, SCM_RIGHTS, descriptors, sizeof descriptors))
        _exit(EXIT_SUCCESS);
    return (struct birthright){descriptors[0], descriptors[1], envelope.byte};
}

struct birthright lifeline_serve(void)
{
    for (;;) {
        struct birthright birthright = await_request();
        if (syscall(SYS_clone, LIFELINE_CLONE_FLAGS, NULL, NULL, NULL, NULL) == 0) {
            /* Signals may come once the byte is sent. Sending it fails if the parent has already died. */
            link_start_afresh();
            if (!birthright_claim(birthright) || write(LIFELINE_DESCRIPTOR, "", 1) != 1)
                _exit(EXIT_FAILURE);
            return birthright;
        }
        /* If the fork failed, closing the new lifeline is what tells the library's template. */
        close(birthright.socket);
        close(birthright.lifeline);
    }
}
