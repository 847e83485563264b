#include "store/job_upkeep.h"

#include "store/queue.h"

/* The columns that a copy keeps as they are. Its number, its lease and its counts of mishaps start afresh. */
#define COPIED_NUMBERS "holder, answers, turn, version, stamp, attempts, spent_ms"
enum {
    NUMBER_HOLDER,
    NUMBER_ANSWERS,
    NUMBER_COUNT = 7,
};

struct job_row {
    int64_t number; /* 0 when there are no more jobs */
    struct job_name name;
    char key[JOB_KEY_SIZE], program[PROGRAM_NAME_SIZE], state[JOB_STATE_SIZE];
    int64_t numbers[NUMBER_COUNT];
    struct bytes request, outcome;
    struct bytes runs; /* of its answers: for each, the place after it, and its content as a field */
};

struct walk {
    const char *namespace; /* NULL for all */
    int64_t reached;
    struct job_row job;
    bool is_dropped, is_rivalled;
};

static void forget_job(struct job_row *job)
{
    bytes_free(&job->request);
    bytes_free(&job->outcome);
    bytes_free(&job->runs);
    job->number = 0;
}

static bool keep_job(void *data, const struct sql_value *columns)
{
    struct job_row *job = data;
    job->number = columns[0].integer;
    record_copy_text(job->name.namespace, sizeof job->name.namespace, columns[1]);
    record_copy_text(job->name.id, sizeof job->name.id, columns[2]);
    record_copy_text(job->key, sizeof job->key, columns[3]);
    record_copy_text(job->program, sizeof job->program, columns[4]);
    record_copy_text(job->state, sizeof job->state, columns[5]);
    bytes_add(&job->request, columns[6].span);
    bytes_add(&job->outcome, columns[7].span);
    for (size_t i = 0; i < NUMBER_COUNT; i++)
        job->numbers[i] = columns[8 + i].integer;
    return false;
}

static bool keep_run(void *data, const struct sql_value *columns)
{
    bytes_add_number(data, (uint64_t)columns[0].integer);
    bytes_add_field(data, columns[1].span);
    return true;
}

static void read_next_job(struct backend *backend, void *data)
{
    struct walk *walk = data;
    struct job_row *job = &walk->job;
    forget_job(job);
    if (!records_exist(backend))
        return;
    backend_run(backend,
                (struct statement){
                    "SELECT number, namespace, id, key, program, state, request, outcome, " COPIED_NUMBERS
                    " FROM slgd_jobs WHERE number > $1 AND $2 IN ('', namespace) ORDER BY number LIMIT 1",
                    {sql_integer(walk->reached), sql_text(walk->namespace ? walk->namespace : "")},
                    keep_job,
                    job});
    if (job->outcome.length > 0)
        backend_run(backend,
                    (struct statement){"SELECT beyond, content FROM slgd_answers"
                                       " WHERE job = $1 AND holder = $2 ORDER BY beyond",
                                       {sql_integer(job->number), sql_integer(job->numbers[NUMBER_HOLDER])},
                                       keep_run,
                                       &job->runs});
    if (job->request.has_failed || job->outcome.has_failed || job->runs.has_failed)
        backend_fail(backend, FAILURE_OTHER, "out of memory");
    /* If it has been dropped meanwhile, its answers may be missing through no fault. */
    walk->is_dropped =
        job->number && !backend_ask(backend, (struct statement){"SELECT number FROM slgd_jobs WHERE id = $1",
                                                                {sql_text(job->name.id)}});
}

static bool is_sound(const struct job_row *job)
{
    struct span request = bytes_span(&job->request), outcome = bytes_span(&job->outcome);
    if (!queue_unseal(&request, &job->name))
        return false;
    if (outcome.length == 0)
        return strcmp(job->state, "done") != 0 && strcmp(job->state, "failed") != 0;
    int64_t answers = 0;
    for (struct fields runs = fields_of(&job->runs); runs.length > 0;) {
        int64_t beyond = (int64_t)fields_take_number(&runs);
        struct span lines = fields_take(&runs);
        if (!queue_unseal(&lines, &job->name) || (answers += queue_count_lines(lines)) != beyond)
            return false;
    }
    return queue_unseal(&outcome, &job->name) &&
           answers + queue_count_lines(outcome) - 1 == job->numbers[NUMBER_ANSWERS];
}

static void insert_job(struct backend *backend, const struct job_row *job)
{
    struct statement insertion = {
        "INSERT INTO slgd_jobs (namespace, id, key, program, state, request, " COPIED_NUMBERS ")"
        " VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13) RETURNING number",
        {sql_text(job->name.namespace), sql_text(job->name.id), sql_text(job->key), sql_text(job->program),
         sql_text(job_state_is_final(job->state) ? job->state : "queued"),
         sql_bytes(job->request.start, job->request.length)}};
    for (size_t i = 0; i < NUMBER_COUNT; i++)
        insertion.parameters[6 + i] = sql_integer(job->numbers[i]);
    int64_t number = backend_ask(backend, insertion);
    if (job->outcome.length > 0)
        backend_run(backend, (struct statement){
                                 "UPDATE slgd_jobs SET outcome = $2 WHERE number = $1",
                                 {sql_integer(number), sql_bytes(job->outcome.start, job->outcome.length)}});
    for (struct fields runs = fields_of(&job->runs); runs.length > 0;) {
        int64_t beyond = (int64_t)fields_take_number(&runs);
        struct span content = fields_take(&runs);
        backend_run(backend,
                    (struct statement){"INSERT INTO slgd_answers VALUES ($1, $2, $3, $4)",
                                       {sql_integer(number), sql_integer(job->numbers[NUMBER_HOLDER]),
                                        sql_integer(beyond), sql_bytes(content.start, content.length)}});
    }
}

/* A job that the target has is left as it is, unless it still waits there and has ended here. */
static void add_job(struct backend *backend, void *data)
{
    struct walk *walk = data;
    const struct job_row *job = &walk->job;
    records_create(backend);
    struct statement search = {"SELECT count(*) FROM slgd_jobs WHERE id = $1 AND state = 'queued'",
                               {sql_text(job->name.id)}};
    if (job_state_is_final(job->state) && backend_ask(backend, search))
        queue_drop(backend, &job->name);
    search.sql = "SELECT count(*) FROM slgd_jobs WHERE id = $1";
    bool is_there = backend_ask(backend, search);
    walk->is_rivalled =
        !is_there &&
        backend_ask(backend,
                    (struct statement){"SELECT count(*) FROM slgd_jobs WHERE namespace = $1 AND key = $2",
                                       {sql_text(job->name.namespace), sql_text(job->key)}});
    if (!is_there && !walk->is_rivalled)
        insert_job(backend, job);
}

/* Gives NULL, or what is wrong with the job. */
static const char *visit_job(struct backend *from, struct backend *to, struct walk *walk)
{
    if (!is_sound(&walk->job))
        return "it is damaged";
    return backend_copy_to(from, to, add_job, walk) && walk->is_rivalled
               ? "the target has another job with its key"
               : NULL;
}

void jobs_walk(struct backend *from, const char *namespace, struct backend *to, json_t *result)
{
    struct walk walk = {namespace};
    const struct job_name *name = &walk.job.name;
    int64_t count = 0;
    json_t *troubled = json_array();
    while (!from->failure && backend_transact(from, ACCESS_READ, read_next_job, &walk) && walk.job.number) {
        walk.reached = walk.job.number;
        if (walk.is_dropped)
            continue;
        const char *trouble = visit_job(from, to, &walk);
        count += !trouble;
        if (trouble)
            json_array_append_new(troubled,
                                  json_pack("{so so ss}", "namespace", json_of_span(span_of(name->namespace)),
                                            "job", json_of_span(span_of(name->id)), "trouble", trouble));
    }
    forget_job(&walk.job);
    json_object_set_new(result, "jobs", json_integer(count));
    json_object_set_new(result, "troubled_jobs", troubled);
}
