#include "worker/program.h"

#include "load/load.h"
#include "term/heap.h"
#include "terms/encode.h"
#include "wire/base64.h"
#include "worker/exception.h"
#include "worker/report.h"

enum {
    DIAGNOSTIC_SEVERITY,
    DIAGNOSTIC_SOURCE,
    DIAGNOSTIC_LINE,
    DIAGNOSTIC_COLUMN,
    DIAGNOSTIC_MESSAGE,
    DIAGNOSTIC_BACKTRACE,
};

static void add_diagnostic(struct engine *engine, struct reply *reply, term diagnostic)
{
    struct text source = atom_text(engine, argument_of(diagnostic, DIAGNOSTIC_SOURCE));
    struct text sentence = string_text(argument_of(diagnostic, DIAGNOSTIC_MESSAGE));
    long long line = small_value(argument_of(diagnostic, DIAGNOSTIC_LINE));
    long long column = small_value(argument_of(diagnostic, DIAGNOSTIC_COLUMN));
    term severity = argument_of(diagnostic, DIAGNOSTIC_SEVERITY);
    reply_separate(reply);
    encode_raw(engine, &reply->json, "{");
    encode_string(engine, reply_member(reply, "severity"), atom_text(engine, severity));
    encode_string(engine, reply_member(reply, "source"), source);
    buffer_add_format(engine, &reply->json, ",\"line\":%lld,\"column\":%lld", line, column);
    encode_string(engine, reply_member(reply, "message"), sentence);
    if (arity_of(diagnostic) > DIAGNOSTIC_BACKTRACE)
        reply_add_report(reply, "backtrace", argument_of(diagnostic, DIAGNOSTIC_BACKTRACE));
    encode_raw(engine, &reply->json, "}");
    if (severity == ATOM_ERROR && reply->code == 0)
        buffer_add_format(engine, reply_fail(reply, RPC_LOAD_ERROR), "%.200s:%lld:%lld: %.1000s",
                          source.bytes, line, column, sentence.bytes);
}

void report_diagnostics(struct worker *worker, term diagnostics)
{
    struct engine *engine = worker->engine;
    struct reply *reply = &worker->reply;
    /* The load has taken effect or not by now, and the reply must say which. Warnings yield to errors. */
    engine->memory.unlimited = true;
    encode_raw(engine, reply_member(reply, "diagnostics"), "[");
    for (term rest = deref(diagnostics); is_pair(rest); rest = argument_of(rest, 1)) {
        term diagnostic = argument_of(rest, 0);
        bool is_first_error = reply->code == 0 && argument_of(diagnostic, DIAGNOSTIC_SEVERITY) == ATOM_ERROR;
        if (is_first_error || reply->json.count < worker->settings.page_bytes)
            add_diagnostic(engine, reply, diagnostic);
    }
    encode_raw(engine, &reply->json, "]");
    engine->memory.unlimited = false;
}

/* In scratch memory, which is freed when the operation ends. */
static struct text text_of_string(struct engine *engine, struct span string)
{
    return decode_text(&(struct decoder){engine}, string);
}

typedef VECTOR(struct source) source_vector;

static bool add_file(struct worker *worker, source_vector *sources, struct span file)
{
    struct engine *engine = worker->engine;
    struct text name = text_of_string(engine, scan_member(file, "name"));
    struct span encoded = scan_member(file, "base64");
    struct text content = text_of_string(engine, encoded.start ? encoded : scan_member(file, "text"));
    if (encoded.start) {
        char *bytes = scratch_allocate(engine, content.length + 1);
        if (!base64_decode((struct span){content.bytes, content.length}, bytes, &content.length)) {
            buffer_add_format(engine, reply_fail(&worker->reply, RPC_INVALID_PARAMETERS),
                              "The content of the file \"%.200s\" is not base64", name.bytes);
            return false;
        }
        content.bytes = bytes;
    }
    scratch_push(engine, sources, {name, content, .is_file = true});
    struct span also = scan_member(file, "also");
    if (also.start)
        scratch_push(engine, sources, {text_of_string(engine, also), content, .is_file = true});
    return true;
}

static term load_sources(struct worker *worker)
{
    struct engine *engine = worker->engine;
    source_vector sources = {0};
    const char *cursor = worker->parameters.values[PARAMETER_SOURCES].start;
    for (struct span source; cursor && scan_next_item(&cursor, &source);)
        scratch_push(engine, &sources,
                     {text_of_string(engine, scan_member(source, "name")),
                      text_of_string(engine, scan_member(source, "text")),
                      .is_on_demand = scan_is_true(scan_member(source, "on_demand"))});
    cursor = worker->parameters.values[PARAMETER_FILES].start;
    for (struct span file; cursor && scan_next_item(&cursor, &file);)
        if (!add_file(worker, &sources, file))
            return ATOM_NIL;
    term diagnostics = ATOM_NIL;
    if (sources.count > 0)
        program_load(engine, sources.items, sources.count, &diagnostics);
    return diagnostics;
}

void operation_load(struct worker *worker)
{
    report_diagnostics(worker, load_sources(worker));
}

void operation_open(struct worker *worker)
{
    operation_load(worker);
    if (worker->reply.code == 0)
        encode_string(worker->engine, reply_member(&worker->reply, "session"), text_of(worker->settings.id));
}

void operation_unload(struct worker *worker)
{
    struct engine *engine = worker->engine;
    struct text name = text_of_string(engine, worker->parameters.values[PARAMETER_NAME]);
    term diagnostics;
    if (program_unload(engine, name, &diagnostics) == STATUS_FAILURE && deref(diagnostics) == ATOM_NIL)
        buffer_add_format(engine, reply_fail(&worker->reply, RPC_INVALID_PARAMETERS),
                          "No source or file is named \"%.200s\"", name.bytes);
    else
        report_diagnostics(worker, diagnostics);
}

static term decode_facts(struct worker *worker, enum parameter parameter)
{
    struct span list = worker->parameters.values[parameter];
    struct decoder decoder = {worker->engine};
    term facts = list.start ? decode_term(&decoder, list) : ATOM_NIL;
    if (facts == NO_TERM)
        report_bad_term(worker, parameter_name(parameter), &decoder);
    decoder_close(&decoder);
    return facts;
}

/* The daemon has checked that each line is a number that fits. */
static struct fact_places read_places(struct engine *engine, struct span source, struct span lines)
{
    VECTOR(uint32_t) numbers = {0};
    size_t number;
    for (struct span line; lines.start && scan_next_item(&lines.start, &line) && scan_size(line, &number);)
        scratch_push(engine, &numbers, (uint32_t)number);
    return (struct fact_places){atom_intern(engine, text_of_string(engine, source)), numbers.items,
                                numbers.count};
}

void operation_update_facts(struct worker *worker)
{
    struct span source = worker->parameters.values[PARAMETER_SOURCE];
    struct span lines = worker->parameters.values[PARAMETER_LINES];
    if (lines.start && !source.start) {
        encode_raw(worker->engine, reply_fail(&worker->reply, RPC_INVALID_PARAMETERS),
                   "\"lines\" needs the \"source\" that they are in");
        return;
    }
    term added = decode_facts(worker, PARAMETER_ADD);
    term removed = added == NO_TERM ? NO_TERM : decode_facts(worker, PARAMETER_REMOVE);
    if (removed == NO_TERM)
        return;
    struct fact_places places =
        source.start ? read_places(worker->engine, source, lines) : (struct fact_places){0};
    struct fact_counts counts = facts_update(worker->engine, added, removed, source.start ? &places : NULL);
    reply_separate(&worker->reply);
    buffer_add_format(worker->engine, &worker->reply.json, "\"added\":%zu,\"removed\":%zu", counts.added,
                      counts.removed);
}
