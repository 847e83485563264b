#include "job/inquiry.h"

#include <inttypes.h>

#include "base/allocate.h"
#include "job/outcome.h"
#include "program/template.h"

#define DEFAULT_PAGE_ANSWERS 1000
#define LOOK_AGAIN_MS 500

struct inquiry {
    struct jobs *jobs;
    struct list in_jobs;
    struct request *request;
    struct job_name name;
    int64_t offset, limit;
    uint64_t deadline, looked_at;
    bool is_looking;
    bool has_news; /* news came during a read of the store, which may have missed it */
    struct errand errand;
    struct job_report report;
};

struct job_name request_job_name(const struct request *request)
{
    struct job_name name;
    memcpy(name.namespace, request->connection->identity.namespace, sizeof name.namespace);
    parameter_label(&request->parameters, PARAMETER_JOB, name.id, sizeof name.id);
    return name;
}

void request_fail_no_job(struct request *request)
{
    request_fail(request, RPC_NOT_FOUND, "There is no such job");
}

static struct inquiry *inquiry_at(const struct list *link)
{
    return owner_of(link, struct inquiry, in_jobs);
}

static uint64_t now(const struct inquiry *inquiry)
{
    return loop_now(inquiry->jobs->sessions->loop);
}

static bool may_wait(const struct inquiry *inquiry)
{
    return now(inquiry) < inquiry->deadline && !inquiry->jobs->is_draining &&
           !inquiry->request->connection->channel.is_closing;
}

static void give_report(const struct inquiry *inquiry)
{
    const struct job_report *report = &inquiry->report;
    struct bytes json = {0};
    bytes_add_format(&json,
                     "{\"job\":\"%s\",\"state\":\"%s\",\"attempts\":%" PRId64 ",\"time_ms\":%" PRId64
                     ",\"answer_count\":%" PRId64 ",\"answers\":[",
                     inquiry->name.id, report->state, report->attempts, report->spent_ms,
                     report->answer_count);
    bytes_add(&json, bytes_span(&report->answers));
    bytes_add_format(&json, "],\"more\":%s",
                     inquiry->offset + report->answers_given < report->answer_count ? "true" : "false");
    bytes_add(&json,
              report->members.length > 0 ? bytes_span(&report->members) : span_of(NO_OUTPUT NO_STATISTICS));
    bytes_add(&json, span_of("}"));
    if (json.has_failed)
        request_fail(inquiry->request, RPC_INTERNAL_ERROR, "The result could not be written");
    else
        request_finish(inquiry->request, 0, bytes_span(&json));
    bytes_free(&json);
}

static void answer(struct inquiry *inquiry, const char *failure)
{
    if (failure)
        request_fail_for(inquiry->request, fault_of_store(&inquiry->errand, failure));
    else if (!inquiry->report.state[0])
        request_fail_no_job(inquiry->request);
    else if (inquiry->report.is_damaged)
        request_fail(inquiry->request, RPC_INTERNAL_ERROR, "The job's result is damaged in the store");
    else
        give_report(inquiry);
    list_remove(&inquiry->in_jobs);
    job_report_free(&inquiry->report);
    free(inquiry);
}

static void read_report(struct backend *backend, struct errand *errand)
{
    struct inquiry *inquiry = owner_of(errand, struct inquiry, errand);
    queue_report(backend, &inquiry->name, inquiry->offset, inquiry->limit, &inquiry->report);
}

static void look(struct inquiry *inquiry);

/* A request that may wait for its job also waits through a failure of the store. */
static void on_report_read(struct errand *errand, const char *failure)
{
    struct inquiry *inquiry = owner_of(errand, struct inquiry, errand);
    inquiry->is_looking = false;
    if (!may_wait(inquiry) || (!failure && job_state_is_final(inquiry->report.state)))
        answer(inquiry, failure);
    else if (inquiry->has_news)
        look(inquiry);
}

static void look(struct inquiry *inquiry)
{
    inquiry->has_news = inquiry->is_looking;
    if (inquiry->is_looking)
        return;
    inquiry->is_looking = true;
    inquiry->looked_at = now(inquiry);
    inquiry->errand = (struct errand){ACCESS_READ, read_report, on_report_read};
    store_service_submit(inquiry->jobs->sessions->store, &inquiry->errand);
}

void inquiry_start(struct jobs *jobs, struct request *request)
{
    const struct parameters *parameters = &request->parameters;
    struct inquiry *inquiry = allocate(sizeof *inquiry);
    *inquiry =
        (struct inquiry){jobs, .request = request, .name = request_job_name(request),
                         .offset = parameter_integer(parameters, PARAMETER_OFFSET, 0),
                         .limit = parameter_integer(parameters, PARAMETER_LIMIT, DEFAULT_PAGE_ANSWERS)};
    inquiry->deadline = now(inquiry) + within_limit(jobs->sessions->limits, LIMIT_TIMEOUT_MS,
                                                    parameter_size(parameters, PARAMETER_WAIT_MS, 0));
    list_append(&jobs->inquiries, &inquiry->in_jobs);
    look(inquiry);
}

void inquiries_tick(struct jobs *jobs)
{
    list_each (link, &jobs->inquiries) {
        struct inquiry *inquiry = inquiry_at(link);
        if (!inquiry->is_looking &&
            (!may_wait(inquiry) || now(inquiry) - inquiry->looked_at >= LOOK_AGAIN_MS))
            look(inquiry);
    }
}

void inquiries_note_end(struct jobs *jobs, struct span id)
{
    list_each (link, &jobs->inquiries)
        if (job_has_id(&inquiry_at(link)->name, id) && !jobs->is_draining)
            look(inquiry_at(link));
}
