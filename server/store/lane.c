#include "store/lane.h"

static void run_jobs(struct backend *backend, void *data)
{
    for (struct job *job = data; job && !backend->failure; job = job->next)
        if (job->run)
            job->run(backend, job);
}

static void work(uv_work_t *request)
{
    struct lane *lane = request->data;
    enum access access = ACCESS_READ;
    bool then_tidy = false;
    for (const struct job *job = lane->running; job; job = job->next) {
        access = job->access > access ? job->access : access;
        then_tidy |= job->then_tidy;
    }
    if (backend_transact(&lane->backend, access, run_jobs, lane->running) && then_tidy)
        backend_tidy(&lane->backend);
}

static void after_work(uv_work_t *request, int status);

static void start(struct lane *lane)
{
    lane->running = lane->first_queued;
    lane->first_queued = lane->last_queued = NULL;
    lane->work.data = lane;
    uv_queue_work(lane->loop, &lane->work, work, after_work);
}

static void after_work(uv_work_t *request, int status)
{
    (void)status;
    struct lane *lane = request->data;
    for (struct job *job = lane->running, *next; job; job = next) {
        next = job->next;
        job->finish(job, lane->backend.failure ? lane->backend.sentence : NULL);
    }
    lane->running = NULL;
    if (lane->first_queued)
        start(lane);
    else
        lane->on_idle(lane->data);
}

void lane_submit(struct lane *lane, struct job *job)
{
    job->next = NULL;
    *(lane->last_queued ? &lane->last_queued->next : &lane->first_queued) = job;
    lane->last_queued = job;
    if (!lane->running)
        start(lane);
}
