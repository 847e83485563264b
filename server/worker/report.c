#include "worker/report.h"

#include "term/heap.h"
#include "terms/encode.h"

static void add_indicator(struct reply *reply, term indicator)
{
    struct engine *engine = reply->engine;
    struct buffer text = {0};
    if (has_functor(indicator, FUNCTOR(ATOM_COLON, 2))) {
        buffer_add_text(engine, &text, atom_text(engine, argument_of(indicator, 0)));
        buffer_add_byte(engine, &text, ':');
        indicator = argument_of(indicator, 1);
    }
    buffer_add_text(engine, &text, atom_text(engine, argument_of(indicator, 0)));
    buffer_add_format(engine, &text, "/%lld", (long long)small_value(argument_of(indicator, 1)));
    encode_string(engine, &reply->json, buffer_text(&text));
    buffer_free(engine, &text);
}

static void add_value(struct reply *reply, term report)
{
    struct engine *engine = reply->engine;
    if (is_small(report)) {
        buffer_add_format(engine, &reply->json, "%lld", (long long)small_value(report));
    } else if (is_string(report)) {
        encode_string(engine, &reply->json, string_text(report));
    } else if (has_functor(report, FUNCTOR(ATOM_CURLY, 1))) {
        encode_raw(engine, &reply->json, "{");
        for (term rest = argument_of(report, 0); is_pair(rest); rest = argument_of(rest, 1)) {
            term member = argument_of(rest, 0);
            reply_add_report(reply, atom_text(engine, argument_of(member, 0)).bytes, argument_of(member, 1));
        }
        encode_raw(engine, &reply->json, "}");
    } else if (is_structure(report)) {
        add_indicator(reply, report);
    } else {
        encode_raw(engine, &reply->json, "[");
        for (; is_pair(report); report = argument_of(report, 1)) {
            reply_separate(reply);
            add_value(reply, argument_of(report, 0));
        }
        encode_raw(engine, &reply->json, "]");
    }
}

void reply_add_report(struct reply *reply, const char *name, term report)
{
    reply_member(reply, name);
    add_value(reply, deref(report));
}
