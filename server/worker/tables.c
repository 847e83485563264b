#include "worker/tables.h"

#include <stdlib.h>

#include "compile/database.h"
#include "debug/debug.h"
#include "terms/decode.h"
#include "terms/encode.h"
#include "worker/report.h"

/* `latest` may be NULL. */
static void add_summaries(struct reply *reply, const char *member, const struct table_summary *summaries,
                          const term *latest, size_t count)
{
    struct engine *engine = reply->engine;
    encode_raw(engine, reply_member(reply, member), "[");
    for (size_t i = 0; i < count; i++) {
        const struct table_summary *summary = &summaries[i];
        reply_separate(reply);
        encode_raw(engine, &reply->json, "{\"predicate\":");
        reply_add_indicator(reply, summary->predicate);
        buffer_add_format(engine, &reply->json,
                          ",\"tables\":%zu,\"answers\":%zu,\"bytes\":%zu,\"computed\":%zu,\"reused\":%zu",
                          summary->tables, summary->answers, summary->bytes, summary->computed,
                          summary->reused);
        if (summary->unstored)
            encode_string(engine, reply_member(reply, "unstored"), text_of(summary->unstored));
        if (latest)
            reply_add_report(reply, "latest", latest[i]);
        encode_raw(engine, &reply->json, "}");
    }
    encode_raw(engine, &reply->json, "]");
}

void report_stop(struct reply *reply)
{
    struct stop_report stop = debug_stop_report(reply->engine);
    add_summaries(reply, "tables", stop.summaries, stop.latest, stop.count);
    reply_add_report(reply, "backtrace", debug_backtrace(reply->engine));
    reply_add_report(reply, "advice", stop.advice);
}

void name_largest_tables(struct reply *reply)
{
    struct stop_report largest = debug_stop_report(reply->engine);
    for (size_t i = 0; i < largest.count; i++) {
        const struct table_summary *summary = &largest.summaries[i];
        struct buffer name = {0};
        predicate_name_add(reply->engine, &name, summary->predicate);
        buffer_add_format(reply->engine, &reply->message, "%s %.*s/%zu (%zu answers)",
                          i == 0 ? "; the largest tables are those of" : ",",
                          name.count < 200 ? (int)name.count : 200, buffer_text(&name).bytes,
                          functor_arity(summary->predicate->functor), summary->answers);
        buffer_free(reply->engine, &name);
    }
}

void operation_list_tables(struct worker *worker)
{
    table_summaries summaries = tabling_summarise(worker->engine);
    add_summaries(&worker->reply, "predicates", summaries.items, NULL, summaries.count);
}

/* The daemon has checked that the text ends in a slash and an arity. */
static term functor_from(struct engine *engine, struct text indicator)
{
    const char *slash = memrchr(indicator.bytes, '/', indicator.length);
    term name = atom_intern(engine, (struct text){indicator.bytes, (size_t)(slash - indicator.bytes)});
    return FUNCTOR(name, strtoul(slash + 1, NULL, 10));
}

/* A name may have a colon in it, so the whole is tried first. */
static bool abolish_named(struct engine *engine, struct text indicator)
{
    if (tabling_abolish(engine, functor_from(engine, indicator), ATOM_USER))
        return true;
    const char *colon = memchr(indicator.bytes, ':', indicator.length);
    if (!colon)
        return false;
    struct text module = {indicator.bytes, (size_t)(colon - indicator.bytes)};
    struct text rest = {colon + 1, indicator.length - module.length - 1};
    return tabling_abolish(engine, functor_from(engine, rest), atom_intern(engine, module));
}

void operation_abolish_tables(struct worker *worker)
{
    struct engine *engine = worker->engine;
    struct span json = worker->parameters.values[PARAMETER_PREDICATE];
    if (!json.start) {
        tabling_abolish(engine, NO_TERM, ATOM_USER);
        return;
    }
    struct text indicator = decode_text(&(struct decoder){engine}, json);
    if (!abolish_named(engine, indicator))
        buffer_add_format(engine, reply_fail(&worker->reply, RPC_INVALID_PARAMETERS), "%.200s is not tabled",
                          indicator.bytes);
}
