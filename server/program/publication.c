#include "program/publication.h"

#include <inttypes.h>

#include "base/allocate.h"
#include "program/search.h"
#include "program/upload.h"

struct publication {
    struct programs *programs;
    struct list in_programs;
    struct request *request;
    struct program_name name;
    bool is_update;
    struct bytes change;
    size_t change_length; /* without the seal */

    struct errand errand;
    struct template_waiter waiter;
    struct version latest;
    struct program_template *draft;
    struct addition addition;
    enum addition_verdict verdict;
};

static void find_latest(struct publication *publication);

static struct publication *first_of_program(const struct programs *programs, const struct program_name *name)
{
    list_each (link, &programs->publications)
        if (program_names_equal(&owner_of(link, struct publication, in_programs)->name, name))
            return owner_of(link, struct publication, in_programs);
    return NULL;
}

static void answer(struct publication *publication, int64_t code, struct span json)
{
    request_finish(publication->request, code, json);
    list_remove(&publication->in_programs);
    bytes_free(&publication->change);
    free(publication);
}

/* Answers, and goes on to the next publication of the same program. */
static void end(struct publication *publication, int64_t code, struct span json)
{
    struct programs *programs = publication->programs;
    struct program_name name = publication->name;
    answer(publication, code, json);
    struct fault stopping = fault_stopping();
    while ((publication = first_of_program(programs, &name)) && programs->is_closed)
        answer(publication, stopping.code, fault_json(&stopping));
    fault_free(&stopping);
    if (publication)
        find_latest(publication);
}

static void fail(struct publication *publication, struct fault fault)
{
    end(publication, fault.code, fault_json(&fault));
    fault_free(&fault);
}

static void submit(struct publication *publication, struct errand errand)
{
    publication->errand = errand;
    store_service_submit(publication->programs->sessions->store, &publication->errand);
}

static void succeed(struct publication *publication)
{
    struct version version = publication->addition.version;
    struct bytes of_worker = template_publish(publication->draft, version), result = {0};
    bytes_add_format(&result, "{\"version\":%" PRId64 "%s", version.number, of_worker.length > 2 ? "," : "}");
    if (of_worker.length > 2)
        bytes_add(&result, (struct span){of_worker.start + 1, of_worker.length - 1});
    if (result.has_failed)
        fail(publication,
             fault_of(RPC_INTERNAL_ERROR, "The version is published, but there is no memory to say more"));
    else
        end(publication, 0, bytes_span(&result));
    bytes_free(&of_worker);
    bytes_free(&result);
}

static void add_version(struct backend *backend, struct errand *errand)
{
    struct publication *publication = owner_of(errand, struct publication, errand);
    publication->verdict = programs_add(backend, &publication->name, &publication->addition);
}

static struct fault fault_too_large(const size_t *limits)
{
    return fault_of_limit(limits, RPC_SIZE_LIMIT, LIMIT_PROGRAM_BYTES,
                          "The namespace's programs would be too large");
}

static void on_version_added(struct errand *errand, const char *failure)
{
    struct publication *publication = owner_of(errand, struct publication, errand);
    const size_t *limits = publication->programs->sessions->limits;
    if (!failure && publication->verdict == ADDITION_DONE) {
        succeed(publication);
        return;
    }
    template_discard(publication->draft);
    if (failure)
        fail(publication, fault_of_store(errand, failure));
    else if (publication->verdict == ADDITION_TOO_MANY)
        fail(publication,
             fault_of_limit(limits, RPC_TOO_MANY, LIMIT_PROGRAMS, "The namespace has too many programs"));
    else if (publication->verdict == ADDITION_TOO_LARGE)
        fail(publication, fault_too_large(limits));
    else if (publication->programs->is_closed)
        fail(publication, fault_stopping());
    else
        find_latest(publication);
}

static void on_draft_ready(struct template_waiter *waiter, struct program_template *draft,
                           const struct fault *fault)
{
    struct publication *publication = owner_of(waiter, struct publication, waiter);
    if (fault) {
        end(publication, fault->code, fault_json(fault));
        return;
    }
    publication->draft = draft;
    submit(publication, (struct errand){ACCESS_WRITE, add_version, on_version_added});
}

static void make_draft(struct publication *publication, struct program_template *parent)
{
    struct addition *addition = &publication->addition;
    struct bytes *change = &publication->change;
    addition->version =
        (struct version){.stamp = record_stamp(), .parent = parent ? publication->latest.stamp : 0};
    change->length = publication->change_length;
    programs_seal(change, addition->version);
    addition->content = bytes_span(change);
    publication->waiter.on_ready = on_draft_ready;
    if (change->has_failed)
        fail(publication, fault_of(RPC_INTERNAL_ERROR, "The daemon has no memory for the program"));
    else
        template_draft(publication->programs, &publication->name, addition->version, parent,
                       (struct span){change->start, publication->change_length}, &publication->waiter);
}

static void on_parent_ready(struct template_waiter *waiter, struct program_template *parent,
                            const struct fault *fault)
{
    struct publication *publication = owner_of(waiter, struct publication, waiter);
    if (fault)
        end(publication, fault->code, fault_json(fault));
    else
        make_draft(publication, parent);
}

static struct fault fault_conflict(const struct publication *publication)
{
    char sentence[PROGRAM_NAME_SIZE + 128], data[48];
    int64_t latest = publication->latest.number;
    snprintf(sentence, sizeof sentence, "The latest version of \"%s\" is %" PRId64 ", and not %" PRId64,
             publication->name.name, latest, publication->addition.expected);
    snprintf(data, sizeof data, "{\"version\":%" PRId64 "}", latest);
    return fault_with_data(RPC_VERSION_CONFLICT, sentence, data);
}

static void read_latest(struct backend *backend, struct errand *errand)
{
    struct publication *publication = owner_of(errand, struct publication, errand);
    publication->latest = programs_find(backend, &publication->name, 0);
}

static void on_latest_read(struct errand *errand, const char *failure)
{
    struct publication *publication = owner_of(errand, struct publication, errand);
    int64_t expected = publication->addition.expected;
    /* Sweep old templates now, since updates may come much faster than the daemon's ticks. */
    templates_sweep(publication->programs);
    publication->waiter.on_ready = on_parent_ready;
    if (failure)
        fail(publication, fault_of_store(errand, failure));
    else if (publication->is_update && !publication->latest.number)
        fail(publication, fault_no_version(&publication->name, 0));
    else if (expected >= 0 && expected != publication->latest.number)
        fail(publication, fault_conflict(publication));
    else if (publication->is_update)
        template_obtain(publication->programs, &publication->name, publication->latest, &publication->waiter);
    else
        make_draft(publication, NULL);
}

static void find_latest(struct publication *publication)
{
    submit(publication, (struct errand){ACCESS_READ, read_latest, on_latest_read});
}

/* If either of these two gives false, it has answered the request with an error. */

static bool check_upload(struct request *request, struct span text, uint64_t allowed)
{
    struct scan_verdict verdict = scan_check(text, request->gateway->limits[LIMIT_NESTING]);
    char fault[PARAMETER_FAULT_SIZE] = "It must be a JSON object";
    struct parameters parameters;
    if (verdict.fault) {
        snprintf(fault, sizeof fault, "It is not JSON at byte %zu: %s", verdict.offset, verdict.fault);
    } else if (scan_kind_of(verdict.value) == SCAN_OBJECT && verdict.value.start == text.start) {
        parameters_read(&parameters, verdict.value);
        if (parameters_check(&parameters, allowed, 0, fault))
            return true;
    }
    request_fail(request, RPC_INVALID_PARAMETERS, "The upload will not do. %s", fault);
    return false;
}

static bool take_change(struct programs *programs, struct request *request, bool is_update,
                        struct bytes *change)
{
    uint64_t parts = is_update ? UPDATED : PUBLISHED;
    bytes_add(change, span_of("{"));
    parameters_write(&request->parameters, parts, change);
    bytes_add(change, span_of("}"));
    bool is_uploaded = request->parameters.values[PARAMETER_UPLOAD].start;
    if (is_uploaded ? change->length > 2
                    : !is_update && !request->parameters.values[PARAMETER_SOURCES].start) {
        request_fail(request, RPC_INVALID_PARAMETERS,
                     "Give either \"upload\" or the program's \"sources\" and facts");
        return false;
    }
    if (change->length > PROGRAM_CHANGE_MAX) {
        request_fail(request, RPC_SIZE_LIMIT,
                     "A version may add %zu MB to a program; send the rest as updates",
                     PROGRAM_CHANGE_MAX / MEGABYTE);
        return false;
    }
    if (!is_uploaded)
        return true;
    bytes_free(change);
    return upload_take(programs, request, change) && check_upload(request, bytes_span(change), parts);
}

void publication_start(struct programs *programs, struct request *request, bool is_update)
{
    const size_t *limits = programs->sessions->limits;
    struct program_name name;
    struct bytes change = {0};
    if (!request_program_name(request, PARAMETER_NAME, &name) ||
        !take_change(programs, request, is_update, &change)) {
        bytes_free(&change);
        return;
    }
    struct publication *publication = allocate(sizeof *publication);
    *publication = (struct publication){
        programs,
        .request = request,
        .name = name,
        .is_update = is_update,
        .change = change,
        .change_length = change.length,
        .addition = {.expected = parameter_integer(&request->parameters, PARAMETER_IF_VERSION, -1),
                     .programs_max = (int64_t)limits[LIMIT_PROGRAMS],
                     .bytes_max = (int64_t)limits[LIMIT_PROGRAM_BYTES]}};
    list_append(&programs->publications, &publication->in_programs);
    if (first_of_program(programs, &name) == publication)
        find_latest(publication);
}
