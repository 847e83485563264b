/* The store's life on the loop: its connections, its log, and the housekeeping that no query waits for. */
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "store/internal.h"

#define TIDY_DELAY_MS 1000
#define LOG_REPEAT_MS 60000

void service_log(struct store_service *service, const char *warning)
{
    uint64_t now = uv_now(service->loop);
    if (strcmp(warning, service->last_logged) == 0 && now - service->last_logged_ms < LOG_REPEAT_MS)
        return;
    snprintf(service->last_logged, sizeof service->last_logged, "%s", warning);
    service->last_logged_ms = now;
    if (service->log)
        service->log(service->log_data, warning);
}

struct chore {
    struct job job;
    struct bytes touched;
};

static void record_uses(struct backend *backend, struct job *job)
{
    for (struct fields ids = fields_of(&((struct chore *)job)->touched); ids.length > 0;)
        catalog_touch(backend, (int64_t)fields_take_number(&ids));
}

/* A failure is not reported: it costs only the precision of eviction, and a read-only store is fine. */
static void finish_chore(struct job *job, const char *failure)
{
    (void)failure;
    bytes_free(&((struct chore *)job)->touched);
    free(job);
}

static void submit_chore(struct store_service *service, struct lane *lane, bool then_tidy)
{
    struct chore *chore = malloc(sizeof *chore);
    if (!chore)
        return;
    enum access access = service->touched.length > 0 ? ACCESS_WRITE_IF_FREE : ACCESS_READ;
    *chore = (struct chore){{access, record_uses, finish_chore, then_tidy}, service->touched};
    service->touched = (struct bytes){0};
    lane_submit(lane, &chore->job);
}

static void tidy(uv_timer_t *timer)
{
    struct store_service *service = timer->data;
    submit_chore(service, &service->writer, true);
}

static void plan_tidying(struct store_service *service)
{
    if (!service->closing && !uv_is_active((uv_handle_t *)&service->tidy_timer))
        uv_timer_start(&service->tidy_timer, tidy, TIDY_DELAY_MS, 0);
}

void service_touch(struct store_service *service, int64_t id)
{
    bytes_add_number(&service->touched, (uint64_t)id);
    plan_tidying(service);
}

void service_write(struct store_service *service, struct job *job)
{
    if (service->touched.length > 0)
        submit_chore(service, &service->writer, false);
    lane_submit(&service->writer, job);
    plan_tidying(service);
}

static void free_service(struct store_service *service)
{
    backend_close(&service->second.backend);
    backend_close(&service->writer.backend);
    bytes_free(&service->touched);
    free(service);
}

static void on_timer_closed(uv_handle_t *timer)
{
    free_service(timer->data);
}

static void close_if_idle(void *data)
{
    struct store_service *service = data;
    if (service->closing && lane_is_idle(&service->writer) && lane_is_idle(&service->second))
        uv_close((uv_handle_t *)&service->tidy_timer, on_timer_closed);
}

void store_service_close(struct store_service *service)
{
    service->closing = true;
    uv_timer_stop(&service->tidy_timer);
    if (service->touched.length > 0)
        submit_chore(service, &service->writer, false);
    close_if_idle(service);
}

/* The back end that was refused, or NULL. */
static const struct backend *open_backends(struct store_service *service, const char *where)
{
    struct backend *first = &service->writer.backend;
    if (!backend_open(first, where))
        return first;
    if (!backend_transact(first, ACCESS_READ, NULL, NULL) && first->failure == FAILURE_REFUSED)
        return first;
    service->reader = backend_is_private(first) ? &service->writer : &service->second;
    if (!backend_open(&service->second.backend, first->where))
        return &service->second.backend;
    service->second.backend.resting_till = first->resting_till;
    if (first->failure)
        backend_fail(&service->second.backend, first->failure, "%s", first->sentence);
    return NULL;
}

struct store_service *store_service_open(uv_loop_t *loop, const struct store_options *options,
                                         char refusal[STORE_SENTENCE_SIZE])
{
    /* A lane moves among the pool's threads, and with an arena for each would keep touching fresh pages. */
    mallopt(M_ARENA_MAX, 1);
    struct store_service *service = calloc(1, sizeof *service);
    const struct backend *refused = service ? open_backends(service, options->where) : NULL;
    if (!service || refused) {
        snprintf(refusal, STORE_SENTENCE_SIZE, "%s", refused ? refused->sentence : "out of memory");
        if (service)
            free_service(service);
        return NULL;
    }
    uint64_t limit = options->size_limit ? options->size_limit : STORE_DEFAULT_SIZE_LIMIT;
    service->size_limit = limit > INT64_MAX ? INT64_MAX : (int64_t)limit;
    service->log = options->log;
    service->log_data = options->log_data;
    service->loop = service->writer.loop = service->second.loop = loop;
    service->writer.on_idle = service->second.on_idle = close_if_idle;
    service->writer.data = service->second.data = service->tidy_timer.data = service;
    uv_timer_init(loop, &service->tidy_timer);
    uv_unref((uv_handle_t *)&service->tidy_timer);
    if (service->writer.backend.failure)
        service_log(service, service->writer.backend.sentence);
    else
        submit_chore(service, service->reader, false); /* connects, so that the first query need not */
    return service;
}
