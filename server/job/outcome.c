#include "job/outcome.h"

#include "rpc/errors.h"

static void add_member(struct bytes *json, const char *comma, struct span name, struct span value)
{
    bytes_add(json, span_of(comma));
    bytes_add(json, name);
    bytes_add(json, span_of(":"));
    bytes_add(json, value);
}

static size_t add_answers(struct bytes *lines, struct span answers)
{
    size_t count = 0;
    struct span answer;
    for (const char *cursor = answers.start;
         scan_kind_of(answers) == SCAN_ARRAY && scan_next_item(&cursor, &answer); count++) {
        bytes_add(lines, answer);
        bytes_add(lines, span_of("\n"));
    }
    return count;
}

/* The members of a page that job.get gives as they are, whether the job failed or not. */
static bool is_passed_on(struct span name)
{
    return scan_equals(name, "output") || scan_equals(name, "stats") || scan_equals(name, "warnings") ||
           scan_equals(name, "diagnostics") || scan_equals(name, "version");
}

static void add_page(struct bytes *members, struct span page)
{
    bool has_output = false, has_statistics = false;
    struct span name, value;
    for (const char *cursor = page.start;
         scan_kind_of(page) == SCAN_OBJECT && scan_next_member(&cursor, &name, &value);) {
        has_output |= scan_equals(name, "output");
        has_statistics |= scan_equals(name, "stats");
        if (is_passed_on(name))
            add_member(members, ",", name, value);
    }
    bytes_add_format(members, "%s%s", has_output ? "" : NO_OUTPUT, has_statistics ? "" : NO_STATISTICS);
}

/* Adds the member "error". The answers and output are left out of its data, as they are given beside it. */
static void add_error(struct bytes *members, int64_t code, struct span error)
{
    struct span message = scan_member(error, "message"), data = scan_member(error, "data"), name, value;
    bytes_add_format(members, ",\"error\":{\"code\":%lld,\"message\":", (long long)code);
    bytes_add(members, message.start ? message : span_of("\"\""));
    bytes_add(members, span_of(",\"data\":{"));
    const char *comma = "";
    for (const char *cursor = data.start;
         scan_kind_of(data) == SCAN_OBJECT && scan_next_member(&cursor, &name, &value);) {
        if (!scan_equals(name, "answers") && !scan_equals(name, "output")) {
            add_member(members, comma, name, value);
            comma = ",";
        }
    }
    bytes_add(members, span_of("}}"));
}

static void add_fault(struct settlement *settlement, struct fault fault)
{
    settlement->kind = SETTLE_FAILED;
    add_error(&settlement->members, fault.code, fault_json(&fault));
    fault_free(&fault);
}

static void take_reply(struct settlement *settlement, int64_t code, struct span json, size_t wanted,
                       const size_t *limits)
{
    struct span page = code == 0 ? json : scan_member(json, "data");
    size_t count = add_answers(&settlement->answers, scan_member(page, "answers"));
    bool has_more = code == 0 && scan_is_true(scan_member(page, "more"));
    settlement->kind = code == 0 ? SETTLE_DONE : SETTLE_FAILED;
    add_page(&settlement->members, page);
    if (code != 0)
        add_error(&settlement->members, code, json);
    else if (has_more && count < wanted)
        add_fault(settlement, fault_of_limit(limits, RPC_SIZE_LIMIT, LIMIT_PAGE_BYTES,
                                             "The job's answers fill a page, or an eighth of its memory"));
    else if (has_more)
        bytes_add(&settlement->members, span_of(",\"limited\":true"));
}

void outcome_from_reply(struct settlement *settlement, int64_t code, struct span json,
                        const struct parameters *query, const size_t *limits)
{
    struct scan_verdict verdict = scan_check(json, SCAN_DEPTH_MAX);
    if (!verdict.fault)
        take_reply(settlement, code, verdict.value, parameter_size(query, PARAMETER_LIMIT, 0), limits);
    if (query->values[PARAMETER_FORMAT].start)
        add_member(&settlement->members, ",", span_of("\"format\""), query->values[PARAMETER_FORMAT]);
    if (!verdict.fault && !settlement->members.has_failed && !settlement->answers.has_failed)
        return;
    bytes_free(&settlement->members);
    bytes_free(&settlement->answers);
    bytes_add(&settlement->members, span_of(NO_OUTPUT NO_STATISTICS));
    add_fault(settlement, fault_of(RPC_SIZE_LIMIT, "The job's result cannot be kept: %s",
                                   verdict.fault ? verdict.fault : "the daemon has no memory for it"));
}
