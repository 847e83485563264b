#include "worker/tables.h"

#include <stdlib.h>

#include "term/engine.h"
#include "terms/decode.h"
#include "terms/encode.h"

static void add_summaries(struct reply *reply, const char *member, const struct table_summary *summaries,
                          size_t count)
{
    struct engine *engine = reply->engine;
    encode_raw(engine, reply_member(reply, member), "[");
    for (size_t i = 0; i < count; i++) {
        const struct table_summary *summary = &summaries[i];
        reply_separate(reply);
        encode_raw(engine, &reply->json, "{\"predicate\":");
        reply_add_indicator(reply, summary->functor);
        buffer_add_format(engine, &reply->json,
                          ",\"tables\":%zu,\"answers\":%zu,\"bytes\":%zu,\"computed\":%zu,\"reused\":%zu",
                          summary->tables, summary->answers, summary->bytes, summary->computed,
                          summary->reused);
        if (summary->unstored)
            encode_string(engine, reply_member(reply, "unstored"), text_of(summary->unstored));
        encode_raw(engine, &reply->json, "}");
    }
    encode_raw(engine, &reply->json, "]");
}

void report_largest_tables(struct reply *reply)
{
    struct largest_tables largest = tabling_largest(reply->engine);
    add_summaries(reply, "tables", largest.summaries, largest.count);
    for (size_t i = 0; i < largest.count; i++) {
        const struct table_summary *summary = &largest.summaries[i];
        buffer_add_format(reply->engine, &reply->message, "%s %.200s/%zu (%zu answers)",
                          i == 0 ? "; the largest tables are those of" : ",",
                          atom_text(reply->engine, functor_name(summary->functor)).bytes,
                          functor_arity(summary->functor), summary->answers);
    }
}

void operation_list_tables(struct worker *worker)
{
    table_summaries summaries = tabling_summarise(worker->engine);
    add_summaries(&worker->reply, "predicates", summaries.items, summaries.count);
}

/* The daemon has checked that the text ends in a slash and an arity. */
static term functor_from(struct engine *engine, struct text indicator)
{
    const char *slash = memrchr(indicator.bytes, '/', indicator.length);
    term name = atom_intern(engine, (struct text){indicator.bytes, (size_t)(slash - indicator.bytes)});
    return FUNCTOR(name, strtoul(slash + 1, NULL, 10));
}

void operation_abolish_tables(struct worker *worker)
{
    struct engine *engine = worker->engine;
    struct span json = worker->parameters.values[PARAMETER_PREDICATE];
    if (!json.start) {
        tabling_abolish(engine, NO_TERM);
        return;
    }
    struct text indicator = decode_text(&(struct decoder){engine}, json);
    if (!tabling_abolish(engine, functor_from(engine, indicator)))
        buffer_add_format(engine, reply_fail(&worker->reply, RPC_INVALID_PARAMETERS), "%.200s is not tabled",
                          indicator.bytes);
}
