#include "session/session.h"

#include <inttypes.h>

#include "base/allocate.h"
#include "rpc/errors.h"
#include "store/service.h"

#define FIRST_PROGRESS_MS 100

static struct task *first_queued(const struct session *session)
{
    return list_is_empty(&session->queue) ? NULL : owner_of(session->queue.next, struct task, in_session);
}

/* Takes the running task, or else the first that waits. */
static struct task *take_task(struct session *session)
{
    struct task *task = session->running ? session->running : first_queued(session);
    session->running = NULL;
    if (task)
        list_remove(&task->in_session);
    return task;
}

static uint64_t elapsed_ms(const struct session *session)
{
    return loop_now(session->sessions->loop) - session->used_at;
}

static void drop_process(struct session *session)
{
    if (!session->process)
        return;
    process_dismiss(session->process);
    session->process = NULL;
    session->sessions->count -= is_for_client(session->kind);
}

void session_end(struct session *session)
{
    log_write(session->sessions->log, LOG_DEBUG, "session %" PRIu64 " ended", session->number);
    for (struct task *task; (task = take_task(session));)
        task->events->on_failure(task, RPC_NO_SESSION, "The session has been closed", NULL);
    drop_process(session);
    registry_remove(session);
    list_remove(&session->in_owner);
    free(session);
}

void session_report_death(const struct session *session, struct task *task)
{
    char sentence[sizeof session->death + 32];
    snprintf(sentence, sizeof sentence, "The session's process %s", session->death);
    struct bytes data = {0};
    bytes_add(&data, span_of("{\"why\":"));
    json_text_add_string(&data, span_of(session->death));
    bytes_add(&data, (struct span){"}", 2});
    task->events->on_failure(task, RPC_SESSION_DIED, sentence, data.has_failed ? NULL : data.start);
    bytes_free(&data);
}

static void on_death(void *owner, const char *why)
{
    struct session *session = owner;
    log_write(session->sessions->log, LOG_WARNING, "the process of session %" PRIu64 " in %s %s",
              session->number, session->namespace, why);
    session->sessions->workers_lost++;
    snprintf(session->death, sizeof session->death, "%s", why);
    drop_process(session);
    bool is_told = false;
    for (struct task *task; (task = take_task(session)); is_told = true)
        session_report_death(session, task);
    if (is_told)
        session_end(session);
}

static void on_reply(void *owner, int64_t code, struct span json)
{
    struct session *session = owner;
    struct task *task = take_task(session);
    task->events->on_reply(task, code, json);
    session->used_at = loop_now(session->sessions->loop);
    session->is_open |= code == 0 && session->kind != SESSION_ONE_CALL && session->kind != SESSION_JOB;
    if (!session->is_open) {
        session_end(session);
        return;
    }
    if (session->kind == SESSION_KEPT)
        list_remove(&session->in_owner);
    session_advance(session);
}

static void on_progress(void *owner)
{
    const struct session *session = owner;
    if (session->running->events->on_progress)
        session->running->events->on_progress(session->running, elapsed_ms(session),
                                              process_usage(session->process));
}

static struct session_settings choose_settings(const struct sessions *sessions,
                                               const struct session_plan *plan)
{
    const size_t *limits = sessions->limits;
    return (struct session_settings){within_limit(limits, LIMIT_MEMORY_MB, plan->memory_mb) * MEGABYTE,
                                     limits[LIMIT_PAGE_BYTES],
                                     limits[LIMIT_OUTPUT_BYTES],
                                     plan->persistence,
                                     sessions->checkpoint_ms,
                                     .version = plan->origin.version};
}

static bool start_process(struct session *session, const struct session_plan *plan)
{
    static const struct process_events events = {on_reply, on_progress, on_death};
    struct sessions *sessions = session->sessions;
    struct store_session *store = NULL;
    if (plan->persistence != PERSIST_OFF &&
        !(store = store_session_open(sessions->store, session->namespace,
                                     plan->persistence == PERSIST_READWRITE)))
        return false;
    struct parent *parent = plan->origin.parent ? plan->origin.parent : &sessions->spawner->library;
    session->process = spawner_take(sessions->spawner, parent, plan->kind == SESSION_TEMPLATE);
    if (!session->process) {
        store_session_close(store);
        return false;
    }
    sessions->count += is_for_client(session->kind);
    struct session_settings settings = choose_settings(sessions, plan);
    memcpy(settings.id, session->id, sizeof settings.id);
    process_assign(session->process, &settings, store, &events, session);
    return true;
}

struct session *session_open(struct sessions *sessions, const struct session_plan *plan)
{
    struct session *session = allocate(sizeof *session);
    *session = (struct session){sessions,
                                .number = ++sessions->opened,
                                .kind = plan->kind,
                                .origin = plan->origin,
                                .opened_at = loop_now(sessions->loop),
                                .used_at = loop_now(sessions->loop),
                                .timeout_ms = plan->timeout_ms};
    snprintf(session->namespace, sizeof session->namespace, "%s", plan->namespace);
    if (!registry_add(&sessions->registry, session)) {
        free(session);
        return NULL;
    }
    list_init(&session->queue);
    list_append(plan->owned, &session->in_owner);
    log_write(sessions->log, LOG_DEBUG, "session %" PRIu64 " opened in %s by %s", session->number,
              session->namespace, plan->owner_name);
    if (start_process(session, plan))
        return session;
    session_end(session);
    return NULL;
}

static void run(struct session *session, struct task *task)
{
    list_remove(&task->in_session);
    session->running = task;
    session->used_at = loop_now(session->sessions->loop);
    const size_t *limits = session->sessions->limits;
    enum limit limit = session->kind == SESSION_JOB ? LIMIT_JOB_MS : LIMIT_TIMEOUT_MS;
    size_t timeout_ms = task->timeout_ms > 0 ? task->timeout_ms : limits[limit];
    process_run(session->process, task->operation, task->parameters, within_limit(limits, limit, timeout_ms));
}

void session_advance(struct session *session)
{
    for (struct task *task; !session->running && (task = first_queued(session));) {
        if (task->operation == OPERATION_END) {
            list_remove(&task->in_session);
            task->events->on_reply(task, 0, span_of("{}"));
            session_end(session);
            return;
        }
        enum task_readiness readiness = task->events->on_turn ? task->events->on_turn(task) : TASK_READY;
        if (readiness == TASK_HELD)
            return;
        if (readiness == TASK_READY)
            run(session, task);
    }
    /* If the task that was to open the session was dropped before it ran, the session ends. */
    if (!session->running && !session->is_open)
        session_end(session);
}

void session_submit(struct session *session, struct task *task)
{
    task->session = session;
    list_append(&session->queue, &task->in_session);
    session_advance(session);
}

size_t session_cancel(struct session *session)
{
    size_t count = session->running != NULL;
    list_each (link, &session->queue) {
        struct task *task = owner_of(link, struct task, in_session);
        if (task->operation != OPERATION_END) {
            list_remove(link);
            task->events->on_failure(task, RPC_CANCELLED, "The request was cancelled", "{}");
            count++;
        }
    }
    if (session->running)
        process_cancel(session->process);
    session_advance(session);
    return count;
}

static void tick(struct session *session)
{
    if (session->running) {
        if (session->running->events->on_progress && elapsed_ms(session) >= FIRST_PROGRESS_MS)
            process_ask_progress(session->process);
    } else if (session->kind == SESSION_KEPT && !first_queued(session) &&
               is_idle_too_long(session->sessions->limits, elapsed_ms(session))) {
        session_end(session);
    }
}

void sessions_open(struct sessions *sessions)
{
    registry_init(&sessions->registry);
}

bool sessions_are_saving(const struct sessions *sessions)
{
    return processes_are_saving(sessions->spawner);
}

void sessions_tick(struct sessions *sessions)
{
    list_each (link, &sessions->registry.all)
        tick(owner_of(link, struct session, in_registry));
}

void sessions_advance(struct sessions *sessions)
{
    list_each (link, &sessions->registry.all)
        session_advance(owner_of(link, struct session, in_registry));
}

void sessions_cancel(struct sessions *sessions)
{
    list_each (link, &sessions->registry.all)
        session_cancel(owner_of(link, struct session, in_registry));
}

void sessions_end(struct sessions *sessions)
{
    list_each (link, &sessions->registry.all)
        session_end(owner_of(link, struct session, in_registry));
}

void sessions_end_owned(struct list *owned)
{
    list_each (link, owned)
        session_end(owner_of(link, struct session, in_owner));
}
