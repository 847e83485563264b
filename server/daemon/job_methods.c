/* The methods about jobs. */
#include <inttypes.h>

#include "base/allocate.h"
#include "base/random_id.h"
#include "daemon/methods.h"
#include "daemon/store_call.h"
#include "job/inquiry.h"
#include "program/search.h"

#define DEFAULT_PAGE_JOBS 1000
#define PAGE_JOBS_MAX 10000

struct submitting {
    struct store_call call;
    struct submission submission;
    struct program_name program;
    int64_t wanted; /* the version's number, or 0 */
    bool is_queued;
};

static void submit_job(struct backend *backend, struct errand *errand)
{
    struct submitting *submitting = (struct submitting *)errand;
    struct submission *submission = &submitting->submission;
    /* The job keeps the version that is the latest now, whenever and wherever it runs. */
    if (submission->program[0])
        submission->version = programs_find(backend, &submitting->program, submitting->wanted);
    submitting->is_queued =
        (!submission->program[0] || submission->version.number) && queue_submit(backend, submission);
}

static void answer_submit(struct store_call *call)
{
    const struct submitting *submitting = (struct submitting *)call;
    const struct submission *submission = &submitting->submission;
    if (submitting->is_queued) {
        json_t *result = json_pack("{ss}", "job", submission->name.id);
        if (submission->version.number)
            json_object_set_new(result, "version", json_integer(submission->version.number));
        call->services->jobs.waiting += !submission->is_repeated;
        jobs_wake(&call->services->jobs);
        request_succeed(call->request, result);
    } else if (submission->program[0] && !submission->version.number) {
        request_fail_for(call->request, fault_no_version(&submitting->program, submitting->wanted));
    } else {
        request_fail_limit(call->request, RPC_TOO_MANY, LIMIT_JOBS,
                           "The namespace has too many jobs; drop those that have ended");
    }
}

/* Writes a job's query as the parameters of query.run. Without a limit, all its answers make one page. */
static void write_query(const struct parameters *parameters, struct bytes *json)
{
    bytes_add(json, span_of("{"));
    parameters_write(parameters, JOB_QUERY & ~WITH(VERSION), json);
    if (!parameters->values[PARAMETER_LIMIT].start)
        bytes_add_format(json, ",\"limit\":%" PRId64, INT64_MAX);
    bytes_add(json, span_of("}"));
}

/* On false, the request has been answered with an error. */
static bool read_submission(struct request *request, struct submitting *submitting)
{
    const struct parameters *parameters = &request->parameters;
    struct submission *submission = &submitting->submission;
    if (!request_names_one_program(request, true) ||
        (parameters->values[PARAMETER_PROGRAM].start &&
         !request_program_name(request, PARAMETER_PROGRAM, &submitting->program)))
        return false;
    if (parameters->values[PARAMETER_KEY].start &&
        !parameter_label(parameters, PARAMETER_KEY, submission->key, sizeof submission->key)) {
        request_fail(request, RPC_INVALID_PARAMETERS,
                     "A job's key must be 1 to %zu bytes, without control characters",
                     sizeof submission->key - 1);
        return false;
    }
    memcpy(submission->name.namespace, request->connection->identity.namespace, NAMESPACE_SIZE);
    memcpy(submission->program, submitting->program.name, PROGRAM_NAME_SIZE);
    submitting->wanted = parameter_integer(parameters, PARAMETER_VERSION, 0);
    submission->jobs_max = (int64_t)request->gateway->limits[LIMIT_JOBS];
    struct bytes *query = &submitting->call.text;
    query->has_failed = !random_id(submission->name.id) || request->json.length > PROGRAM_CHANGE_MAX;
    write_query(parameters, query);
    queue_seal(query, &submission->name);
    submission->request = bytes_span(query);
    if (query->has_failed)
        request_fail(request, RPC_SIZE_LIMIT, "A job may take %zu MB, if the daemon has the memory",
                     PROGRAM_CHANGE_MAX / MEGABYTE);
    return !query->has_failed;
}

void handle_submit(struct request *request, void *context)
{
    struct services *services = context;
    struct submitting *submitting = allocate(sizeof *submitting);
    submitting->call = (struct store_call){.services = services, .request = request};
    if (read_submission(request, submitting)) {
        store_service_submit_to_queue(
            services->store, store_call_prepare(&submitting->call, ACCESS_WRITE, submit_job, answer_submit));
    } else {
        bytes_free(&submitting->call.text);
        free(submitting);
    }
}

void handle_get_job(struct request *request, void *context)
{
    inquiry_start(&((struct services *)context)->jobs, request);
}

struct job_call {
    struct store_call call;
    struct job_name name;
    char state[JOB_STATE_SIZE];
    int64_t offset, limit;
    bool is_found;
};

static struct job_call *create_call(struct services *services, struct request *request)
{
    struct job_call *call = allocate(sizeof *call);
    *call = (struct job_call){{.services = services, .request = request}, request_job_name(request)};
    return call;
}

static void list_jobs(struct backend *backend, struct errand *errand)
{
    struct job_call *listing = (struct job_call *)errand;
    json_decref(listing->call.json);
    listing->call.json =
        queue_list(backend, listing->name.namespace, listing->state, listing->offset, listing->limit);
}

static void answer_list(struct store_call *call)
{
    request_succeed(call->request, json_incref(call->json));
}

void handle_list_jobs(struct request *request, void *context)
{
    struct services *services = context;
    struct job_call *listing = create_call(services, request);
    int64_t limit = parameter_integer(&request->parameters, PARAMETER_LIMIT, DEFAULT_PAGE_JOBS);
    listing->limit = limit < PAGE_JOBS_MAX ? limit : PAGE_JOBS_MAX;
    listing->offset = parameter_integer(&request->parameters, PARAMETER_OFFSET, 0);
    parameter_label(&request->parameters, PARAMETER_STATE, listing->state, sizeof listing->state);
    store_service_submit(services->store,
                         store_call_prepare(&listing->call, ACCESS_READ, list_jobs, answer_list));
}

static void cancel_job(struct backend *backend, struct errand *errand)
{
    struct job_call *cancel = (struct job_call *)errand;
    queue_cancel(backend, &cancel->name, cancel->state);
    cancel->is_found = cancel->state[0];
}

static void drop_job(struct backend *backend, struct errand *errand)
{
    struct job_call *drop = (struct job_call *)errand;
    drop->is_found |= queue_drop(backend, &drop->name);
}

static void answer_end(struct store_call *call)
{
    const struct job_call *end = (struct job_call *)call;
    if (!end->is_found) {
        request_fail_no_job(call->request);
        return;
    }
    jobs_note_end(&call->services->jobs, span_of(end->name.id));
    request_succeed(call->request, json_pack("{ss*}", "state", end->state[0] ? end->state : NULL));
}

void handle_cancel_job(struct request *request, void *context)
{
    struct services *services = context;
    store_service_submit_to_queue(services->store, store_call_prepare(&create_call(services, request)->call,
                                                                      ACCESS_WRITE, cancel_job, answer_end));
}

void handle_drop_job(struct request *request, void *context)
{
    struct services *services = context;
    store_service_submit_to_queue(services->store, store_call_prepare(&create_call(services, request)->call,
                                                                      ACCESS_WRITE, drop_job, answer_end));
}
