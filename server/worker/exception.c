#include "worker/exception.h"

#include "debug/debug.h"
#include "load/load.h"
#include "syntax/writer.h"
#include "term/error.h"
#include "terms/encode.h"
#include "worker/report.h"
#include "worker/tables.h"

#define ABRIDGED_DEPTH 10
#define QUOTED_LENGTH_MAX 200

struct report {
    struct worker *worker;
    term ball;
};

static struct text abridge(struct text text)
{
    size_t length = text.length < QUOTED_LENGTH_MAX ? text.length : QUOTED_LENGTH_MAX;
    while (length > 0 && length < text.length && (text.bytes[length] & 0xC0) == 0x80)
        length--;
    return (struct text){text.bytes, length};
}

void report_bad_term(struct worker *worker, const char *parameter, const struct decoder *decoder)
{
    struct buffer *message = reply_fail(&worker->reply, RPC_INVALID_PARAMETERS);
    buffer_add_format(worker->engine, message, "Bad term in \"%s\": %s, at ", parameter, decoder->fault);
    buffer_add_text(worker->engine, message,
                    abridge((struct text){decoder->culprit.start, decoder->culprit.length}));
}

/* What error(resource_error(What), _) says has run out, or NULL for any other ball. A tripwire names its
 * flag. */
static const char *exhausted_resource(struct engine *engine, term ball)
{
    if (ball == NO_TERM)
        return "memory";
    term formal = has_functor(ball, FUNCTOR(ATOM_ERROR, 2)) ? argument_of(ball, 0) : ATOM_NIL;
    if (arity_of(formal) != 1 || !is_atom_named(engine, name_of(formal), "resource_error"))
        return NULL;
    term resource = argument_of(formal, 0);
    if (arity_of(resource) == 2 && is_atom_named(engine, name_of(resource), "tripwire"))
        resource = argument_of(resource, 0);
    return is_atom(resource) ? atom_text(engine, resource).bytes : "unknown";
}

static void report_limit(struct worker *worker, const char *resource)
{
    struct engine *engine = worker->engine;
    const struct session_settings *settings = &worker->settings;
    const struct {
        const char *resource, *limit, *sentence;
        size_t maximum;
    } limits[] = {
        {"memory", "memory_mb", "The session ran out of memory", settings->memory_bytes >> 20},
        {"output", "output_bytes", "The program wrote too much", settings->output_bytes},
        {"page_bytes", "page_bytes", "An answer is too large", settings->page_bytes},
    };
    struct buffer *message = reply_fail(&worker->reply, RPC_SIZE_LIMIT);
    size_t i = 0;
    while (i < count_of(limits) && strcmp(resource, limits[i].resource) != 0)
        i++;
    struct text name = abridge(text_of(i < count_of(limits) ? limits[i].limit : resource));
    encode_string(engine, reply_member(&worker->reply, "limit"), name);
    if (i < count_of(limits)) {
        buffer_add_format(engine, reply_member(&worker->reply, "maximum"), "%zu", limits[i].maximum);
        buffer_add_format(engine, message, "%s: the limit %s is %zu", limits[i].sentence, limits[i].limit,
                          limits[i].maximum);
    } else {
        buffer_add_format(engine, message, "A resource ran out: %.*s", (int)name.length, name.bytes);
    }
    if (strcmp(resource, "memory") == 0)
        name_largest_tables(&worker->reply);
}

static enum status add_ball(struct engine *engine, void *data)
{
    const struct report *report = data;
    struct buffer *json = reply_member(&report->worker->reply, "term");
    struct encoder encoder = {engine, json, json->count + report->worker->settings.page_bytes, ATOM_NIL};
    encode_term(&encoder, report->ball);
    encoder_close(&encoder);
    return STATUS_SUCCESS;
}

/* For a ball that is cyclic or too large. */
static void add_abridged_ball(struct engine *engine, struct reply *reply, term ball)
{
    struct buffer text = {0};
    write_term(engine, &text, ball, (struct write_options){.quoted = true, .max_depth = ABRIDGED_DEPTH});
    encode_raw(engine, reply_member(reply, "term"), "{\"text\":");
    encode_string(engine, &reply->json, abridge(buffer_text(&text)));
    encode_raw(engine, &reply->json, "}");
}

/* The predicate of a backtrace's innermost frame, which is that frame's first member. */
static term innermost_predicate(term backtrace)
{
    term members = argument_of(argument_of(backtrace, 0), 0);
    return argument_of(argument_of(members, 0), 1);
}

static void report_ball(struct engine *engine, struct report *report)
{
    struct reply *reply = &report->worker->reply;
    bool is_from_query = report->worker->query.depth > 0 && report->worker->query.has_raised;
    term backtrace = is_from_query ? debug_backtrace(engine) : ATOM_NIL;
    if (backtrace != ATOM_NIL)
        reply_add_report(reply, "predicate", innermost_predicate(backtrace));
    reply_add_report(reply, "backtrace", backtrace);
    reply_settle(reply, "");
    engine->memory.unlimited = false;
    if (engine_protect(engine, add_ball, report) == STATUS_EXCEPTION) {
        reply_rewind(reply);
        add_abridged_ball(engine, reply, report->ball);
    }
    reply_settle(reply, "");
    describe_exception(engine, reply_fail(reply, RPC_EXCEPTION), report->ball);
}

static enum status report_cause(struct engine *engine, void *data)
{
    struct report *report = data;
    struct reply *reply = &report->worker->reply;
    const char *resource = exhausted_resource(engine, report->ball);
    engine->memory.unlimited = true;
    reply_rewind(reply);
    if (engine->interrupt == INTERRUPT_CANCEL)
        encode_raw(engine, reply_fail(reply, RPC_CANCELLED), "The request was cancelled");
    else if (engine->interrupt == INTERRUPT_TIMEOUT)
        encode_raw(engine, reply_fail(reply, RPC_TIME_LIMIT), "The time limit was reached");
    else if (resource)
        report_limit(report->worker, resource);
    else
        report_ball(engine, report);
    if (reply->code != RPC_EXCEPTION)
        report_stop(reply);
    engine->memory.unlimited = false;
    return STATUS_SUCCESS;
}

void report_exception(struct worker *worker, term ball)
{
    /*
     * Describing a ball takes time and memory. If either runs out, report that instead, which needs neither.
     */
    struct report report = {worker, ball == NO_TERM ? NO_TERM : deref(ball)};
    if (engine_protect(worker->engine, report_cause, &report) == STATUS_EXCEPTION)
        engine_protect(worker->engine, report_cause, &(struct report){worker, NO_TERM});
}
