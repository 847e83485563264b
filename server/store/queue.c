/*
 * A job's outcome is lines of text: first the members, and then its last answers. Those before them are in
 * rows of slgd_answers, so that a page of a large result costs no more than one of a small.
 */
#include "store/queue.h"

#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#define PAGE_BYTES_MAX ((size_t)4 << 20)

#define OF_JOB "namespace = $1 AND id = $2"
#define JOB_NAME(job) sql_text((job)->namespace), sql_text((job)->id)

static uint64_t seed_of(const struct job_name *name)
{
    return XXH3_64bits(name->id, strlen(name->id));
}

void queue_seal(struct bytes *content, const struct job_name *name)
{
    record_seal(content, seed_of(name));
}

bool queue_unseal(struct span *content, const struct job_name *name)
{
    return record_unseal(content, seed_of(name));
}

bool job_state_is_final(const char *state)
{
    return strcmp(state, "queued") != 0 && strcmp(state, "running") != 0;
}

static bool keep_earlier(void *data, const struct sql_value *columns)
{
    struct submission *submission = data;
    record_copy_text(submission->name.id, sizeof submission->name.id, columns[0]);
    submission->version.number = columns[1].integer;
    submission->is_repeated = true;
    return false;
}

/* Whether the namespace has fewer than $8 jobs. They are counted only if their numbers span that many. */
#define HAS_ROOM                                                                      \
    "CASE WHEN coalesce((SELECT max(number) FROM slgd_jobs WHERE namespace = $1)"     \
    " - (SELECT min(number) FROM slgd_jobs WHERE namespace = $1) + 1, 0) < $8 THEN 0" \
    " ELSE (SELECT count(*) FROM slgd_jobs WHERE namespace = $1) END < $8"
#define NEXT_TURN                                                                               \
    "coalesce((SELECT max(turn) + 1 FROM slgd_jobs WHERE namespace = $1 AND state = 'queued')," \
    " (SELECT min(turn) FROM slgd_jobs WHERE " JOB_UNFINISHED " AND leased_until = 0),"         \
    " (SELECT max(turn) FROM slgd_jobs WHERE " JOB_UNFINISHED "), 0)"
#define SUBMIT                                                                                  \
    "INSERT INTO slgd_jobs (namespace, id, key, program, version, stamp, request, state, turn)" \
    " SELECT $1, $2, $3, $4, $5, $6, $7, 'queued', " NEXT_TURN " WHERE " HAS_ROOM               \
    " ON CONFLICT DO NOTHING RETURNING number"

bool queue_submit(struct backend *backend, struct submission *submission)
{
    struct job_name *name = &submission->name;
    struct sql_value key = sql_text(submission->key[0] ? submission->key : name->id);
    struct statement insertion = {
        SUBMIT,
        {JOB_NAME(name), key, sql_text(submission->program), sql_integer(submission->version.number),
         sql_integer(submission->version.stamp),
         sql_bytes(submission->request.start, submission->request.length), sql_integer(submission->jobs_max)},
        .postgres_sql = SUBMIT NOTIFYING("''")};
    submission->is_repeated = false;
    records_create(backend);
    if (backend_ask(backend, insertion))
        return true;
    backend_run(backend,
                (struct statement){"SELECT id, version FROM slgd_jobs WHERE namespace = $1 AND key = $2",
                                   {sql_text(name->namespace), key},
                                   keep_earlier,
                                   submission});
    return submission->is_repeated;
}

struct reporting {
    struct job_report *report;
    const struct job_name *name;
    int64_t number, holder;
    int64_t next, end; /* the places of the answers that are still wanted */
    struct bytes last_answers;
};

static struct span take_line(struct span *text)
{
    const char *end = memchr(text->start, '\n', text->length);
    struct span line = {text->start, end ? (size_t)(end - text->start) : text->length};
    size_t taken = line.length + (end != NULL);
    *text = (struct span){text->start + taken, text->length - taken};
    return line;
}

int64_t queue_count_lines(struct span text)
{
    int64_t count = 0;
    for (; text.length > 0; count++)
        take_line(&text);
    return count;
}

static bool wants_answers(const struct reporting *reporting)
{
    return reporting->next < reporting->end && reporting->report->answers.length < PAGE_BYTES_MAX;
}

/* From a run of answers that ends before the place `beyond`. */
static void take_answers(struct reporting *reporting, struct span lines, int64_t beyond)
{
    struct job_report *report = reporting->report;
    for (int64_t place = beyond - queue_count_lines(lines); lines.length > 0 && wants_answers(reporting);
         place++) {
        struct span answer = take_line(&lines);
        if (place != reporting->next)
            continue;
        bytes_add(&report->answers, span_of(report->answers_given++ > 0 ? "," : ""));
        bytes_add(&report->answers, answer);
        reporting->next++;
    }
}

static bool take_run(void *data, const struct sql_value *columns)
{
    struct reporting *reporting = data;
    struct span lines = columns[1].span;
    if (queue_unseal(&lines, reporting->name))
        take_answers(reporting, lines, columns[0].integer);
    return false;
}

static bool take_row(void *data, const struct sql_value *columns)
{
    struct reporting *reporting = data;
    struct job_report *report = reporting->report;
    struct span outcome = columns[6].span;
    record_copy_text(report->state, sizeof report->state, columns[0]);
    report->attempts = columns[1].integer;
    report->spent_ms = columns[2].integer;
    report->answer_count = columns[3].integer;
    reporting->number = columns[4].integer;
    reporting->holder = columns[5].integer;
    report->is_damaged = columns[6].type != SQL_NULL && !queue_unseal(&outcome, reporting->name);
    if (!report->is_damaged) {
        bytes_add(&report->members, take_line(&outcome));
        bytes_add(&reporting->last_answers, outcome);
    }
    return false;
}

static void read_answers(struct backend *backend, struct reporting *reporting)
{
    struct job_report *report = reporting->report;
    struct span last = bytes_span(&reporting->last_answers);
    int64_t in_runs = report->answer_count - queue_count_lines(last);
    while (!report->is_damaged && reporting->next < in_runs && wants_answers(reporting)) {
        int64_t first = reporting->next;
        backend_run(backend, (struct statement){"SELECT beyond, content FROM slgd_answers WHERE job = $1"
                                                " AND holder = $2 AND beyond > $3 ORDER BY beyond LIMIT 1",
                                                {sql_integer(reporting->number),
                                                 sql_integer(reporting->holder), sql_integer(first)},
                                                take_run,
                                                reporting});
        report->is_damaged = reporting->next == first;
    }
    take_answers(reporting, last, report->answer_count);
}

void queue_report(struct backend *backend, const struct job_name *name, int64_t offset, int64_t limit,
                  struct job_report *report)
{
    struct reporting reporting = {report, name, .next = offset, .end = offset + limit};
    job_report_free(report);
    if (records_exist(backend))
        backend_run(backend,
                    (struct statement){"SELECT state, attempts, spent_ms, answers, number, holder, outcome"
                                       " FROM slgd_jobs WHERE " OF_JOB,
                                       {JOB_NAME(name)},
                                       take_row,
                                       &reporting});
    read_answers(backend, &reporting);
    if (report->members.has_failed || report->answers.has_failed || reporting.last_answers.has_failed)
        backend_fail(backend, FAILURE_OTHER, "out of memory");
    bytes_free(&reporting.last_answers);
}

void job_report_free(struct job_report *report)
{
    bytes_free(&report->members);
    bytes_free(&report->answers);
    *report = (struct job_report){0};
}

static bool add_description(void *data, const struct sql_value *columns)
{
    json_t *job =
        json_pack("{so so sI sI sI}", "job", json_of_span(columns[0].span), "state",
                  json_of_span(columns[1].span), "attempts", (json_int_t)columns[2].integer, "time_ms",
                  (json_int_t)columns[3].integer, "answer_count", (json_int_t)columns[4].integer);
    if (columns[5].span.length > 0)
        json_object_set_new(job, "key", json_of_span(columns[5].span));
    if (columns[6].span.length > 0) {
        json_object_set_new(job, "program", json_of_span(columns[6].span));
        json_object_set_new(job, "version", json_integer(columns[7].integer));
    }
    json_array_append_new(data, job);
    return true;
}

static bool add_count(void *data, const struct sql_value *columns)
{
    char state[JOB_STATE_SIZE];
    record_copy_text(state, sizeof state, columns[0]);
    json_object_set_new(data, state, json_integer(columns[1].integer));
    return true;
}

json_t *queue_list(struct backend *backend, const char *namespace, const char *state, int64_t offset,
                   int64_t limit)
{
    json_t *jobs = json_array();
    json_t *counts =
        json_pack("{si si si si si}", "queued", 0, "running", 0, "done", 0, "failed", 0, "cancelled", 0);
    if (records_exist(backend)) {
        backend_run(backend,
                    (struct statement){
                        "SELECT id, state, attempts, spent_ms, answers, nullif(key, id),"
                        " program, version FROM slgd_jobs WHERE namespace = $1 AND"
                        " $2 IN ('', state) ORDER BY number LIMIT $3 OFFSET $4",
                        {sql_text(namespace), sql_text(state), sql_integer(limit + 1), sql_integer(offset)},
                        add_description,
                        jobs});
        backend_run(backend, (struct statement){"SELECT state, count(*) FROM slgd_jobs WHERE namespace = $1"
                                                " GROUP BY state",
                                                {sql_text(namespace)},
                                                add_count,
                                                counts});
    }
    bool has_more = json_array_remove(jobs, (size_t)limit) == 0;
    return json_pack("{so sb so}", "jobs", jobs, "more", has_more, "counts", counts);
}

static bool keep_state(void *data, const struct sql_value *columns)
{
    record_copy_text(data, JOB_STATE_SIZE, columns[0]);
    return false;
}

#define CANCEL \
    "UPDATE slgd_jobs SET state = 'cancelled' WHERE " OF_JOB " AND " JOB_UNFINISHED " RETURNING state"

void queue_cancel(struct backend *backend, const struct job_name *name, char state[JOB_STATE_SIZE])
{
    state[0] = '\0';
    if (!records_exist(backend))
        return;
    backend_run(backend,
                (struct statement){CANCEL, {JOB_NAME(name)}, keep_state, state, CANCEL NOTIFYING("id")});
    if (!state[0])
        backend_run(backend,
                    (struct statement){
                        "SELECT state FROM slgd_jobs WHERE " OF_JOB, {JOB_NAME(name)}, keep_state, state});
}

#define DROP "DELETE FROM slgd_jobs WHERE " OF_JOB " RETURNING number"

bool queue_drop(struct backend *backend, const struct job_name *name)
{
    int64_t number = 0;
    if (records_exist(backend))
        number = backend_ask(
            backend, (struct statement){DROP, {JOB_NAME(name)}, .postgres_sql = DROP NOTIFYING("id")});
    /* SQLite's foreign keys are not turned on, so the job's answers are deleted here. */
    if (number && !backend_is_postgres(backend))
        backend_run(backend,
                    (struct statement){"DELETE FROM slgd_answers WHERE job = $1", {sql_integer(number)}});
    return number != 0;
}
