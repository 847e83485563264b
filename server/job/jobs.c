#include "job/jobs.h"

#include "job/attempt.h"
#include "job/inquiry.h"

#define TICK_MS 250
#define TICKS_IN_A_LEASE_MIN 6
#define SURVEY_MS 1000
/*
 * The queue is counted a millisecond later for each so many waiting jobs. Counting a long queue is costly,
 * and the workers are busy anyway.
 */
#define JOBS_FOR_A_MS_MORE 10

static void take_lease(struct backend *backend, struct errand *errand)
{
    queue_lease(backend, &owner_of(errand, struct jobs, leasing)->lease);
}

static void lease_if_free(struct jobs *jobs);

static void on_leased(struct errand *errand, const char *failure)
{
    struct jobs *jobs = owner_of(errand, struct jobs, leasing);
    jobs->is_leasing = false;
    if (!failure && jobs->lease.number) {
        jobs->may_find_job = true;
        jobs->waiting -= jobs->waiting > 0;
        attempt_start(jobs, &jobs->lease);
    }
    bytes_free(&jobs->lease.request);
    lease_if_free(jobs);
}

static void lease_if_free(struct jobs *jobs)
{
    if (!jobs->may_find_job || jobs->is_leasing || jobs->is_draining ||
        attempts_at_work(jobs) >= jobs->workers)
        return;
    jobs->may_find_job = false;
    jobs->is_leasing = true;
    jobs->lease = (struct lease){record_stamp(), (int64_t)jobs->lease_ms};
    jobs->leasing = (struct errand){ACCESS_WRITE, take_lease, on_leased};
    store_service_submit_to_queue(jobs->sessions->store, &jobs->leasing);
}

void jobs_wake(struct jobs *jobs)
{
    jobs->may_find_job = true;
    lease_if_free(jobs);
}

static void count_waiting(struct backend *backend, struct errand *errand)
{
    owner_of(errand, struct jobs, surveying)->surveyed = queue_count_waiting(backend);
}

static void on_surveyed(struct errand *errand, const char *failure)
{
    struct jobs *jobs = owner_of(errand, struct jobs, surveying);
    jobs->is_surveying = false;
    if (!failure)
        jobs->waiting = jobs->surveyed;
    jobs->next_survey_at = loop_now(jobs->sessions->loop) +
                           (jobs->lease_ms < SURVEY_MS ? jobs->lease_ms : SURVEY_MS) +
                           (uint64_t)jobs->waiting / JOBS_FOR_A_MS_MORE;
    if (!failure && jobs->waiting > 0)
        jobs_wake(jobs);
}

static void survey_if_due(struct jobs *jobs)
{
    if ((jobs->workers == 0 && !jobs->is_watched) || jobs->is_surveying || jobs->is_draining ||
        loop_now(jobs->sessions->loop) < jobs->next_survey_at)
        return;
    jobs->is_surveying = true;
    jobs->surveying = (struct errand){ACCESS_READ, count_waiting, on_surveyed, .is_optional = true};
    store_service_submit_to_queue(jobs->sessions->store, &jobs->surveying);
}

static void on_tick(uv_timer_t *timer)
{
    struct jobs *jobs = timer->data;
    attempts_tick(jobs);
    inquiries_tick(jobs);
    survey_if_due(jobs);
}

void jobs_note_end(struct jobs *jobs, struct span id)
{
    attempts_note_end(jobs, id);
    inquiries_note_end(jobs, id);
}

static void on_news(void *jobs, struct span payload)
{
    if (payload.length > 0)
        jobs_note_end(jobs, payload);
    else
        jobs_wake(jobs);
}

void jobs_open(struct jobs *jobs)
{
    list_init(&jobs->attempts);
    list_init(&jobs->inquiries);
    store_service_listen(jobs->sessions->store, on_news, jobs);
    uv_timer_init(&jobs->sessions->loop->uv, &jobs->timer);
    jobs->timer.data = jobs;
    size_t tick_ms = jobs->lease_ms / TICKS_IN_A_LEASE_MIN;
    uv_timer_start(&jobs->timer, on_tick, 0, tick_ms < TICK_MS ? tick_ms : TICK_MS);
}

void jobs_drain(struct jobs *jobs)
{
    if (jobs->is_draining)
        return;
    jobs->is_draining = true;
    attempts_stop(jobs);
    inquiries_tick(jobs);
}

bool jobs_are_idle(const struct jobs *jobs)
{
    return !jobs->is_leasing && list_is_empty(&jobs->attempts);
}

void jobs_close(struct jobs *jobs)
{
    jobs->is_draining = true;
    uv_close((uv_handle_t *)&jobs->timer, NULL);
}
