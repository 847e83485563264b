#include "worker/link.h"

#include <errno.h>
#include <poll.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

#include "table/pulse.h"
#include "table/tabling.h"

/* What the signal handler shares with the rest. */
static volatile struct {
    struct engine *engine;
    _Atomic int64_t running; /* the operation's serial, or 0 */
    _Atomic int64_t stopped; /* the serial of the latest that was told to stop */
    sig_atomic_t reason;
    sig_atomic_t is_sending;
    size_t inherited_bytes;
    timer_t timer;
    bool has_timer, is_pulsing;
} shared;

sigset_t link_signals(void)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGNAL_CANCEL);
    sigaddset(&signals, SIGNAL_TIMEOUT);
    sigaddset(&signals, SIGNAL_PROGRESS);
    sigaddset(&signals, SIGNAL_PULSE);
    return signals;
}

static void on_signal(int signal, siginfo_t *details, void *context)
{
    (void)context;
    int saved_errno = errno;
    int64_t serial = (int64_t)details->si_value.sival_ptr;
    if (signal == SIGNAL_PULSE) {
        pulse_beat(shared.engine);
    } else if (signal != SIGNAL_PROGRESS && serial >= shared.stopped) {
        shared.stopped = serial;
        shared.reason = signal == SIGNAL_CANCEL ? INTERRUPT_CANCEL : INTERRUPT_TIMEOUT;
        if (serial == shared.running)
            pulse_stop(shared.engine, (enum interrupt)shared.reason);
    } else if (signal == SIGNAL_PROGRESS && serial == shared.running && !shared.is_sending) {
        link_send(PACKET_PROGRESS, 0, (struct text){0});
    }
    errno = saved_errno;
}

/* Creates the timer for pulses. If that fails, work is saved only when a request ends. */
static void create_timer(void)
{
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGNAL_PULSE};
    timer_t timer = NULL;
    shared.has_timer = timer_create(CLOCK_MONOTONIC, &event, &timer) == 0;
    shared.timer = timer;
}

void link_set_pulsing(bool is_pulsing)
{
    if (!shared.has_timer || shared.is_pulsing == is_pulsing)
        return;
    struct timespec period = {.tv_nsec = is_pulsing ? (long)(PULSE_SECONDS * 1e9) : 0};
    timer_settime(shared.timer, 0, &(struct itimerspec){period, period}, NULL);
    shared.is_pulsing = is_pulsing;
}

void link_open(struct engine *engine)
{
    shared.engine = engine;
    create_timer();
    struct sigaction action = {
        .sa_sigaction = on_signal, .sa_mask = link_signals(), .sa_flags = SA_SIGINFO | SA_RESTART};
    sigaction(SIGNAL_CANCEL, &action, NULL);
    sigaction(SIGNAL_TIMEOUT, &action, NULL);
    sigaction(SIGNAL_PROGRESS, &action, NULL);
    sigaction(SIGNAL_PULSE, &action, NULL);
    sigprocmask(SIG_UNBLOCK, &action.sa_mask, NULL);
}

void link_start_afresh(void)
{
    shared.stopped = 0;
    create_timer();
    shared.inherited_bytes = shared.engine->memory.used;
}

void link_begin_operation(int64_t serial)
{
    shared.running = serial;
    if (shared.stopped == serial)
        pulse_stop(shared.engine, (enum interrupt)shared.reason);
}

void link_end_operation(void)
{
    shared.running = 0;
    link_set_pulsing(false);
    pulse_forget_stop(shared.engine);
}

bool link_stays_quiet(long milliseconds)
{
    struct pollfd input = {DAEMON_DESCRIPTOR, POLLIN};
    return ppoll(&input, 1, &(struct timespec){.tv_nsec = milliseconds * 1000000}, NULL) == 0;
}

static bool read_fully(void *target, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = read(DAEMON_DESCRIPTOR, (char *)target + done, size - done);
        if (count <= 0)
            return false;
        done += (size_t)count;
    }
    return true;
}

bool link_receive(struct packet *packet, struct bytes *payload)
{
    bytes_drop(payload, payload->length);
    if (!read_fully(packet, sizeof *packet) || !bytes_reserve(payload, packet->size))
        return false;
    payload->length = packet->size;
    return read_fully(payload->start, payload->length);
}

static bool write_fully(struct iovec parts[2])
{
    while (parts[0].iov_len + parts[1].iov_len > 0) {
        ssize_t count = writev(DAEMON_DESCRIPTOR, parts, 2);
        if (count < 0)
            return false;
        for (size_t i = 0, left = (size_t)count; i < 2 && left > 0; i++) {
            size_t taken = left < parts[i].iov_len ? left : parts[i].iov_len;
            parts[i] = (struct iovec){(char *)parts[i].iov_base + taken, parts[i].iov_len - taken};
            left -= taken;
        }
    }
    return true;
}

bool link_send(enum packet_kind kind, int64_t number, struct text payload)
{
    struct table_counts counts = tabling_counts(shared.engine);
    size_t used = shared.engine->memory.used, inherited = shared.inherited_bytes;
    struct packet packet = {kind,
                            number,
                            payload.length,
                            {used > inherited ? used - inherited : 0, counts.tables, counts.answers}};
    shared.is_sending = true;
    bool is_sent =
        write_fully((struct iovec[]){{&packet, sizeof packet}, {(char *)payload.bytes, payload.length}});
    shared.is_sending = false;
    return is_sent;
}
