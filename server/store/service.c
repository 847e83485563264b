/* The store's life on the loop: its connections, its log, and the housekeeping that no query waits for. */
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>

#include "store/internal.h"
#include "store/removal.h"

#define TIDY_DELAY_MS 1000
/* How long eviction may go on once the daemon is stopping. The next daemon to write does the rest. */
#define LAST_EVICTION_MS 3000

void service_log(struct store_service *service, const char *warning)
{
    if (service->log && warning_is_news(&service->warnings, warning, uv_now(service->loop)))
        service->log(service->log_data, warning);
}

void describe_failure(char sentence[STORE_SENTENCE_SIZE], enum access access, const char *cause)
{
    snprintf(sentence, STORE_SENTENCE_SIZE, "the store cannot be %s: %.480s",
             access == ACCESS_READ ? "read" : "written", cause);
}

struct chore {
    struct errand errand;
    struct bytes touched;
};

static void record_uses(struct backend *backend, struct errand *errand)
{
    for (struct fields ids = fields_of(&((struct chore *)errand)->touched); ids.length > 0;)
        catalog_touch(backend, (int64_t)fields_take_number(&ids));
}

/* A failure is not reported: it costs only the precision of eviction, and a read-only store is fine. */
static void finish_chore(struct errand *errand, const char *failure)
{
    (void)failure;
    bytes_free(&((struct chore *)errand)->touched);
    free(errand);
}

static void submit_chore(struct store_service *service, struct lane *lane, bool then_tidy)
{
    struct chore *chore = malloc(sizeof *chore);
    if (!chore)
        return;
    enum access access = service->touched.length > 0 ? ACCESS_WRITE_IF_FREE : ACCESS_READ;
    *chore =
        (struct chore){{access, record_uses, finish_chore, then_tidy, .is_optional = true}, service->touched};
    service->touched = (struct bytes){0};
    lane_submit(lane, &chore->errand);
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

void service_write(struct store_service *service, struct errand *errand)
{
    if (service->touched.length > 0)
        submit_chore(service, &service->writer, false);
    lane_submit(&service->writer, errand);
    plan_tidying(service);
}

void store_service_submit(struct store_service *service, struct errand *errand)
{
    if (errand->access == ACCESS_READ)
        lane_submit(service->reader, errand);
    else
        service_write(service, errand);
}

void store_service_submit_to_queue(struct store_service *service, struct errand *errand)
{
    if (backend_is_postgres(&service->writer.backend))
        queue_lane_submit(&service->queue, errand);
    else
        store_service_submit(service, errand);
}

void store_service_listen(struct store_service *service, news_function *on_news, void *data)
{
    service->queue.on_news = on_news;
    service->queue.data = data;
}

static void evict_a_step(struct backend *backend, struct errand *errand)
{
    struct eviction_errand *eviction = (struct eviction_errand *)errand;
    int64_t enough = INT64_MAX;
    eviction->is_done = evict_down_to(backend, eviction->service->size_limit, &enough);
}

static void finish_eviction_step(struct errand *errand, const char *failure)
{
    struct eviction_errand *eviction = (struct eviction_errand *)errand;
    struct store_service *service = eviction->service;
    bool is_late = service->closing && uv_now(service->loop) - service->closed_at_ms > LAST_EVICTION_MS;
    eviction->is_under_way = false;
    if (!failure && !eviction->is_done && !is_late)
        service_evict(service);
}

void service_evict(struct store_service *service)
{
    if (service->eviction.is_under_way)
        return;
    service->eviction =
        (struct eviction_errand){{ACCESS_REMOVE, evict_a_step, finish_eviction_step}, service, true};
    service_write(service, &service->eviction.errand);
}

static void note_outcome(void *data, enum access access, const struct backend *backend)
{
    struct store_service *service = data;
    if (outage_begins(&service->warnings, access, backend->failure)) {
        char sentence[STORE_SENTENCE_SIZE];
        describe_failure(sentence, access, backend->sentence);
        service_log(service, sentence);
    }
    /* The reader may be unable to connect again until the writer has let go of the old files. */
    if (backend->failure == FAILURE_LOST && backend != &service->writer.backend)
        plan_tidying(service);
}

static void free_service(struct store_service *service)
{
    backend_close(&service->queue.lane.backend);
    backend_close(&service->second.backend);
    backend_close(&service->writer.backend);
    bytes_free(&service->touched);
    directories_free(&service->directories);
    free(service);
}

static void on_timer_closed(uv_handle_t *timer)
{
    free_service(timer->data);
}

static void close_if_idle(void *data)
{
    struct store_service *service = data;
    if (service->closing && lane_is_idle(&service->writer) && lane_is_idle(&service->second) &&
        lane_is_idle(&service->queue.lane))
        uv_close((uv_handle_t *)&service->tidy_timer, on_timer_closed);
}

static void on_queue_idle(void *data)
{
    struct store_service *service = data;
    if (service->closing)
        close_if_idle(service);
    else
        queue_lane_listen(&service->queue);
}

void store_service_close(struct store_service *service)
{
    service->closing = true;
    service->closed_at_ms = uv_now(service->loop);
    uv_timer_stop(&service->tidy_timer);
    queue_lane_stop_listening(&service->queue);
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
    if (!backend_open(&service->queue.lane.backend, first->where))
        return &service->queue.lane.backend;
    service->queue.lane.backend.listens = true;
    first->twin = &service->second.backend;
    service->second.backend.twin = first;
    service->second.backend.resting_till = first->resting_till;
    if (first->failure)
        backend_fail(&service->second.backend, first->failure, "%s", first->sentence);
    return NULL;
}

struct store_service *store_service_open(uv_loop_t *loop, const struct store_options *options,
                                         char refusal[STORE_SENTENCE_SIZE])
{
    /*
     * Use one malloc arena. A lane moves among the pool's threads, and would touch fresh pages in each's
     * own.
     */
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
    service->loop = loop;
    service->tidy_timer.data = service;
    struct lane *lanes[] = {&service->writer, &service->second, &service->queue.lane};
    for (size_t i = 0; i < sizeof lanes / sizeof *lanes; i++) {
        lanes[i]->loop = loop;
        lanes[i]->tells_details = options->tells_details;
        lanes[i]->on_outcome = note_outcome;
        lanes[i]->on_idle = close_if_idle;
        lanes[i]->data = service;
    }
    service->queue.lane.is_for_queue = true;
    service->queue.lane.on_idle = on_queue_idle;
    uv_timer_init(loop, &service->tidy_timer);
    uv_unref((uv_handle_t *)&service->tidy_timer);
    if (service->writer.backend.failure)
        note_outcome(service, ACCESS_READ, &service->writer.backend);
    else
        submit_chore(service, service->reader, false); /* connects, so that the first query need not */
    return service;
}
