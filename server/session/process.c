#include "session/process.h"

#include <sys/wait.h>

#include "base/allocate.h"
#include "base/limits.h"
#include "store/service.h"
#include "transport/channel.h"
#include "wire/unicode.h"

#define GRACE_MS 1000
/*
 * A worker that is told to stop has a grace period before it is killed. It must finish any collection and
 * free its unfinished tables, which take longer with more memory. So it gets the grace again for each so
 * many bytes that it says it holds.
 */
#define BYTES_PER_GRACE (256 * MEGABYTE)
/* A worker that is saving its work gets its grace again at each exchange with the store, for this long. */
#define SAVING_MS_MAX 60000
/* Dismissed workers count against no limit of the operator's. Beyond this many, they are killed at once. */
#define DISMISSED_MAX 256
/* For what a reply holds besides answers, a ball and output. */
#define REPLY_SLACK_BYTES MEGABYTE
/* Long parameters are copied for sending a slice at a time, so that the loop is not held up. */
#define SLICE_BYTES MEGABYTE

struct process {
    struct channel channel;
    uv_timer_t deadline;
    unsigned open_handles;
    struct spawner *spawner;
    struct list in_spawner, in_spares;
    uint64_t worker, parent; /* by their numbers */
    struct parent as_parent;
    const struct process_events *events;
    void *owner;
    struct store_session *store;
    struct bytes input;
    struct span unsent; /* of the running operation's parameters */
    size_t reply_limit, memory_limit;
    struct usage usage;
    int64_t serial;
    size_t timeout_ms;
    uint64_t stopped_at;
    bool may_save, is_dismissed;
    bool may_fork, is_ready, is_busy, is_stopping, has_full_grace, awaits_store;
    const char *doom; /* why the daemon has killed it, or NULL */
};

static void send_signal(const struct process *process, int signal)
{
    spawner_signal(process->spawner, process->worker, signal, process->serial);
}

static void add_heading(struct process *process, enum packet_kind kind, size_t size)
{
    struct packet packet = {kind, process->serial, size};
    bytes_add(&process->channel.pending, (struct span){(const char *)&packet, sizeof packet});
}

static void send_packet(struct process *process, enum packet_kind kind, struct span payload)
{
    if (process->channel.is_closing)
        return;
    add_heading(process, kind, payload.length);
    bytes_add(&process->channel.pending, payload);
    channel_flush(&process->channel);
}

static void send_slices(struct channel *channel)
{
    struct span *unsent = &owner_of(channel, struct process, channel)->unsent;
    while (unsent->length > 0 && !channel->is_closing && channel_backlog(channel) < SLICE_BYTES) {
        size_t length = unsent->length < SLICE_BYTES ? unsent->length : SLICE_BYTES;
        bytes_add(&channel->pending, (struct span){unsent->start, length});
        *unsent = (struct span){unsent->start + length, unsent->length - length};
        channel_flush(channel);
    }
}

/* Kills the worker, for the reason `doom`. The owner is told once the template has seen it die. */
static void condemn(struct process *process, const char *doom)
{
    if (!process->doom)
        process->doom = doom;
    channel_close(&process->channel);
}

static void stop(struct process *process, int signal);

static void on_deadline(uv_timer_t *timer)
{
    struct process *process = timer->data;
    if (process->is_stopping)
        condemn(process, "did not stop soon after its time limit or cancel, and was killed");
    else
        stop(process, SIGNAL_TIMEOUT);
}

static void start_clock(struct process *process)
{
    size_t wait_ms = process->is_stopping ? GRACE_MS : process->timeout_ms;
    if (process->is_ready && process->is_busy && wait_ms > 0)
        uv_timer_start(&process->deadline, on_deadline, wait_ms, 0);
}

static void stop(struct process *process, int signal)
{
    if (!process->is_busy || process->is_stopping)
        return;
    process->is_stopping = true;
    process->has_full_grace = false;
    process->stopped_at = loop_now(process->spawner->loop);
    send_signal(process, signal);
    process_ask_progress(process);
    start_clock(process);
}

static void grant_full_grace(struct process *process)
{
    process->has_full_grace = true;
    size_t used = process->usage.memory_bytes;
    size_t parts = (used < process->memory_limit ? used : process->memory_limit) / BYTES_PER_GRACE;
    uv_timer_start(&process->deadline, on_deadline, (1 + parts) * GRACE_MS, 0);
}

void process_cancel(struct process *process)
{
    stop(process, SIGNAL_CANCEL);
}

void process_ask_progress(struct process *process)
{
    if (process->is_ready)
        send_signal(process, SIGNAL_PROGRESS);
}

struct usage process_usage(const struct process *process)
{
    return process->usage;
}

void process_run(struct process *process, enum packet_kind operation, struct span parameters,
                 size_t timeout_ms)
{
    process->serial++;
    process->is_busy = true;
    process->is_stopping = false;
    process->timeout_ms = timeout_ms;
    process->unsent = parameters;
    if (!process->channel.is_closing)
        add_heading(process, operation, parameters.length);
    send_slices(&process->channel);
    start_clock(process);
}

static void on_store_reply(void *data, char *reply, size_t size)
{
    struct process *process = data;
    process->awaits_store = false;
    send_packet(process, PACKET_STORE, (struct span){reply, size});
    free(reply);
}

/* It has been sent the whole of an operation, and has not replied. */
static bool is_at_work(const struct process *process)
{
    return process->is_busy && process->unsent.length == 0;
}

static bool is_in_order(const struct process *process, const struct packet *packet)
{
    switch (packet->kind) {
    case PACKET_READY:
        return !process->is_ready && packet->size == 0;
    case PACKET_PROGRESS:
        return process->is_busy && packet->size == 0;
    case PACKET_REPLY:
        return is_at_work(process) && !process->awaits_store && packet->size <= process->reply_limit;
    case PACKET_STORE:
        /* Allow one request at a time, or a worker that never read the answers would make them pile up. */
        return is_at_work(process) && process->store && !process->awaits_store &&
               process->channel.pending.length == 0 && packet->size <= STORE_MESSAGE_MAX;
    default:
        return false;
    }
}

/* The process of the worker with this number, or NULL if there is none any more. */
static struct process *find_process(const struct spawner *spawner, uint64_t worker)
{
    list_each (link, &spawner->processes)
        if (owner_of(link, struct process, in_spawner)->worker == worker)
            return owner_of(link, struct process, in_spawner);
    return NULL;
}

static void replace_spare(const struct process *process)
{
    struct spawner *spawner = process->spawner;
    struct process *parent = process->parent ? find_process(spawner, process->parent) : NULL;
    if (parent || !process->parent)
        spawner_restock(spawner, parent ? &parent->as_parent : &spawner->library);
}

static void take_reply(struct process *process, int64_t code, struct span json)
{
    /* The JSON is passed on unparsed, so it must have no newline, which would end the client's message. */
    if (json.length == 0 || memchr(json.start, '\n', json.length)) {
        condemn(process, "sent a malformed reply, and was killed");
        return;
    }
    process->is_busy = false;
    uv_timer_stop(&process->deadline);
    process->events->on_reply(process->owner, code, json);
    if (process->serial == 1 && !process->may_fork)
        replace_spare(process);
}

static void take_packet(struct process *process, const struct packet *packet, struct span payload)
{
    process->usage = packet->usage;
    if (packet->kind == PACKET_READY) {
        process->is_ready = true;
        start_clock(process);
    } else if (packet->kind == PACKET_PROGRESS && process->is_stopping) {
        if (!process->has_full_grace)
            grant_full_grace(process);
    } else if (packet->kind == PACKET_PROGRESS) {
        process->events->on_progress(process->owner);
    } else if (packet->kind == PACKET_STORE) {
        if (process->is_stopping && loop_now(process->spawner->loop) - process->stopped_at < SAVING_MS_MAX)
            grant_full_grace(process);
        process->awaits_store = true;
        store_session_submit(process->store, payload.start, payload.length, on_store_reply, process);
    } else {
        take_reply(process, packet->number, payload);
    }
}

static void on_input(struct channel *channel, struct span more)
{
    struct process *process = owner_of(channel, struct process, channel);
    struct bytes *input = &process->input;
    if (!bytes_add(input, more))
        condemn(process, "sent more than the daemon has memory for, and was killed");
    size_t taken = 0;
    for (struct packet packet; !channel->is_closing && input->length - taken >= sizeof packet;) {
        memcpy(&packet, input->start + taken, sizeof packet);
        if (!is_in_order(process, &packet))
            condemn(process, "sent a packet that was too long or out of turn, and was killed");
        if (channel->is_closing || input->length - taken - sizeof packet < packet.size)
            break;
        take_packet(process, &packet, (struct span){input->start + taken + sizeof packet, packet.size});
        taken += sizeof packet + packet.size;
    }
    bytes_drop(input, taken);
}

static void release(struct process *process)
{
    if (--process->open_handles > 0)
        return;
    bytes_free(&process->input);
    free(process);
}

static void on_channel_closed(struct channel *channel)
{
    struct process *process = owner_of(channel, struct process, channel);
    send_signal(process, SIGKILL);
    release(process);
}

static void on_timer_closed(uv_handle_t *timer)
{
    release(timer->data);
}

struct process *process_create(struct spawner *spawner, const struct order *order, int socket)
{
    static const struct channel_events events = {on_input, channel_close, send_slices, on_channel_closed};
    uv_loop_t *loop = &spawner->loop->uv;
    struct process *process = allocate(sizeof *process);
    process->spawner = spawner;
    process->worker = process->as_parent.worker = order->worker;
    process->parent = order->parent;
    process->may_fork = order->may_fork;
    process->open_handles = 2;
    list_append(&spawner->processes, &process->in_spawner);
    list_init(&process->in_spares);
    list_init(&process->as_parent.spares);
    uv_timer_init(loop, &process->deadline);
    process->deadline.data = process;
    uv_pipe_init(loop, &process->channel.socket.pipe, false);
    uv_pipe_open(&process->channel.socket.pipe, socket);
    channel_open(&process->channel, &events);
    channel_set_reading(&process->channel, true);
    return process;
}

void process_assign(struct process *process, const struct session_settings *settings,
                    struct store_session *store, const struct process_events *events, void *owner)
{
    process->events = events;
    process->owner = owner;
    process->store = store;
    process->may_save = store && settings->persistence == PERSIST_READWRITE && !process->may_fork;
    process->memory_limit = settings->memory_bytes;
    /* Diagnostics, a page, the answer that ends it, and a ball may each reach the page's size. */
    process->reply_limit =
        4 * settings->page_bytes + ESCAPE_LENGTH_MAX * settings->output_bytes + REPLY_SLACK_BYTES;
    send_packet(process, PACKET_SETTINGS, (struct span){(const char *)settings, sizeof *settings});
}

void process_end(struct process *process)
{
    parent_end_spares(&process->as_parent);
    list_remove(&process->in_spares);
    list_remove(&process->in_spawner);
    store_session_close(process->store);
    channel_close(&process->channel);
    uv_close((uv_handle_t *)&process->deadline, on_timer_closed);
}

static void end_on_reply(void *process, int64_t code, struct span json)
{
    (void)code;
    (void)json;
    process_end(process);
}

static void end_on_death(void *process, const char *why)
{
    (void)why;
    process_end(process);
}

static size_t count_dismissed(const struct spawner *spawner)
{
    size_t count = 0;
    list_each (link, &spawner->processes)
        count += owner_of(link, struct process, in_spawner)->is_dismissed;
    return count;
}

static bool may_be_saving(const struct process *process)
{
    return process->may_save && process->is_ready && is_at_work(process) && !process->channel.is_closing;
}

void process_dismiss(struct process *process)
{
    static const struct process_events events = {.on_reply = end_on_reply, .on_death = end_on_death};
    if (!may_be_saving(process) || count_dismissed(process->spawner) == DISMISSED_MAX) {
        process_end(process);
        return;
    }
    process->is_dismissed = true;
    process->events = &events;
    process->owner = process;
    process_cancel(process);
}

bool processes_are_saving(const struct spawner *spawner)
{
    list_each (link, &spawner->processes) {
        const struct process *process = owner_of(link, struct process, in_spawner);
        if (process->is_dismissed || (process->is_stopping && may_be_saving(process)))
            return true;
    }
    return false;
}

struct parent *process_as_parent(struct process *process)
{
    return &process->as_parent;
}

bool process_is_forking(const struct process *process)
{
    list_each (link, &process->spawner->processes) {
        const struct process *child = owner_of(link, struct process, in_spawner);
        if (child->parent == process->worker && child->owner && !child->is_ready)
            return true;
    }
    return false;
}

void parent_keep_spare(struct parent *parent, struct process *spare)
{
    list_append(&parent->spares, &spare->in_spares);
}

struct process *parent_take_spare(struct parent *parent)
{
    if (list_is_empty(&parent->spares))
        return NULL;
    struct process *spare = owner_of(parent->spares.next, struct process, in_spares);
    list_remove(&spare->in_spares);
    return spare;
}

void parent_end_spares(struct parent *parent)
{
    for (struct process *spare; (spare = parent_take_spare(parent));)
        process_end(spare);
}

static void note_death(struct process *process, const struct obituary *obituary)
{
    char why[128];
    int status = obituary ? (int)obituary->status : 0;
    if (!obituary || process->doom)
        snprintf(why, sizeof why, "%s",
                 process->doom ? process->doom : "died with the template that forked it");
    else if (status < 0)
        snprintf(why, sizeof why, "could not be started%s: %s",
                 process->parent ? " by its program's template" : "", strerror(-status));
    else if (WIFSIGNALED(status))
        snprintf(why, sizeof why, "died of signal %d (%s)", WTERMSIG(status), strsignal(WTERMSIG(status)));
    else
        snprintf(why, sizeof why, "exited with status %d", WEXITSTATUS(status));
    process->is_busy = false;
    process->unsent.length = 0;
    if (process->owner)
        process->events->on_death(process->owner, why);
    else
        process_end(process);
}

void processes_note_death(struct spawner *spawner, const struct obituary *obituary)
{
    if (obituary) {
        struct process *process = find_process(spawner, obituary->worker);
        if (process)
            note_death(process, obituary);
        return;
    }
    /* A death may end other processes, and start new ones, which are numbered after the rest. */
    for (uint64_t last = spawner->last_worker; !list_is_empty(&spawner->processes);) {
        struct process *oldest = owner_of(spawner->processes.next, struct process, in_spawner);
        if (oldest->worker > last)
            return;
        note_death(oldest, NULL);
    }
}
