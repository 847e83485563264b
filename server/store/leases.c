/* The queue as a daemon that runs jobs uses it. See queue.h. */
#include <string.h>

#include "store/queue.h"

#define RUN_BYTES ((size_t)128 << 10)

/* Starts a statement from a macro that takes the clock. */
#define TIMED(SQL) .postgres_sql = SQL(POSTGRES_NOW), .sql = SQL(SQLITE_NOW)

/* A job that is queued has a lease that ended at 0. */
#define WAITING(NOW) " FROM slgd_jobs WHERE " JOB_UNFINISHED " AND leased_until < " NOW
#define HELD "number = $1 AND holder = $2 AND state = 'running'"
#define HOLDING(lease) sql_integer((lease)->number), sql_integer((lease)->holder)

#define COUNT_WAITING(NOW) "SELECT count(*)" WAITING(NOW)

int64_t queue_count_waiting(struct backend *backend)
{
    return records_exist(backend) ? backend_ask(backend, (struct statement){TIMED(COUNT_WAITING)}) : 0;
}

static bool take_lease(void *data, const struct sql_value *columns)
{
    struct lease *lease = data;
    lease->number = columns[0].integer;
    record_copy_text(lease->name.namespace, sizeof lease->name.namespace, columns[1]);
    record_copy_text(lease->name.id, sizeof lease->name.id, columns[2]);
    record_copy_text(lease->program, sizeof lease->program, columns[3]);
    lease->version = (struct version){columns[4].integer, .stamp = columns[5].integer};
    lease->deaths = columns[6].integer;
    lease->lapses = columns[7].integer;
    lease->spent_ms = columns[8].integer;
    struct span request = columns[9].span;
    if (queue_unseal(&request, &lease->name))
        bytes_add(&lease->request, request);
    return false;
}

#define LEASE(NOW, LOCKING)                                                                 \
    "UPDATE slgd_jobs SET lapses = lapses + CASE WHEN state = 'running' THEN 1 ELSE 0 END," \
    " state = 'running', attempts = attempts + 1, holder = $1, leased_until = $2 + " NOW    \
    " WHERE number = (SELECT number" WAITING(                                               \
        NOW) " ORDER BY turn, number LIMIT 1" LOCKING ")"                                   \
             " RETURNING number, namespace, id, program, version, stamp, deaths, lapses, spent_ms, request"

void queue_lease(struct backend *backend, struct lease *lease)
{
    lease->number = 0;
    bytes_free(&lease->request);
    if (records_exist(backend))
        backend_run(backend, (struct statement){LEASE(SQLITE_NOW, ""),
                                                {sql_integer(lease->holder), sql_integer(lease->length_ms)},
                                                take_lease,
                                                lease,
                                                LEASE(POSTGRES_NOW, " FOR UPDATE SKIP LOCKED")});
    if (lease->request.has_failed)
        backend_fail(backend, FAILURE_OTHER, "out of memory");
}

#define RENEW(NOW) \
    "UPDATE slgd_jobs SET spent_ms = $3, leased_until = $4 + " NOW " WHERE " HELD " RETURNING number"

bool queue_renew(struct backend *backend, const struct lease *lease, int64_t spent_ms)
{
    return records_exist(backend) &&
           backend_ask(backend, (struct statement){
                                    TIMED(RENEW),
                                    {HOLDING(lease), sql_integer(spent_ms), sql_integer(lease->length_ms)}});
}

#define RUNNING_IN(namespace) \
    "(SELECT count(*) FROM slgd_jobs WHERE state = 'running' AND namespace = " namespace ")"
#define QUEUED_BY_OTHERS(namespace) \
    " FROM slgd_jobs WHERE " JOB_UNFINISHED " AND leased_until = 0 AND namespace <> " namespace

bool queue_has_rival(struct backend *backend, const struct lease *lease)
{
    return backend_ask(
        backend,
        (struct statement){"SELECT count(*) FROM (SELECT DISTINCT namespace" QUEUED_BY_OTHERS(
                               "$1") ") AS rival WHERE " RUNNING_IN("rival.namespace") " < " RUNNING_IN("$1"),
                           {sql_text(lease->name.namespace)}});
}

/* Takes whole lines, until they make RUN_BYTES or there are no more, and counts them. */
static struct span take_run(struct span *lines, int64_t *count)
{
    struct span run = {lines->start, 0};
    for (; run.length < RUN_BYTES && run.length < lines->length; ++*count)
        run.length = (size_t)((char *)rawmemchr(run.start + run.length, '\n') + 1 - run.start);
    *lines = (struct span){lines->start + run.length, lines->length - run.length};
    return run;
}

static struct sql_value seal(struct backend *backend, struct bytes *content, const struct lease *lease)
{
    queue_seal(content, &lease->name);
    if (content->has_failed)
        backend_fail(backend, FAILURE_OTHER, "out of memory");
    return sql_bytes(content->start, content->length);
}

static void add_run(struct backend *backend, const struct lease *lease, struct span run, int64_t beyond)
{
    struct bytes content = {0};
    bytes_add(&content, run);
    backend_run(backend,
                (struct statement){"INSERT INTO slgd_answers SELECT $1, $2, $3, $4 FROM slgd_jobs WHERE " HELD
                                   " ON CONFLICT DO NOTHING",
                                   {HOLDING(lease), sql_integer(beyond), seal(backend, &content, lease)}});
    bytes_free(&content);
}

#define FINISH                                                                               \
    "UPDATE slgd_jobs SET spent_ms = $3, state = $4, answers = $5, outcome = $6 WHERE " HELD \
    " RETURNING number"

static bool finish(struct backend *backend, const struct lease *lease, const struct settlement *settlement)
{
    struct span lines = bytes_span(&settlement->answers);
    int64_t count = 0;
    struct span run = take_run(&lines, &count);
    for (; lines.length > 0; run = take_run(&lines, &count))
        add_run(backend, lease, run, count);
    struct bytes outcome = {0};
    bytes_add(&outcome, bytes_span(&settlement->members));
    bytes_add(&outcome, span_of("\n"));
    bytes_add(&outcome, run);
    bool is_recorded = backend_ask(
        backend, (struct statement){FINISH,
                                    {HOLDING(lease), sql_integer(settlement->spent_ms),
                                     sql_text(settlement->kind == SETTLE_DONE ? "done" : "failed"),
                                     sql_integer(count), seal(backend, &outcome, lease)},
                                    .postgres_sql = FINISH NOTIFYING("id")});
    bytes_free(&outcome);
    return is_recorded;
}

#define GIVE_BACK                                                                                     \
    "UPDATE slgd_jobs SET spent_ms = $3, state = 'queued', leased_until = 0, deaths = deaths + $4,"   \
    " turn = coalesce((SELECT min(turn) + 1" QUEUED_BY_OTHERS("$6") " AND $5 = 1), turn) WHERE " HELD \
                                                                    " RETURNING number"

bool queue_settle(struct backend *backend, const struct lease *lease, const struct settlement *settlement)
{
    enum settlement_kind kind = settlement->kind;
    if (!records_exist(backend))
        return false;
    if (kind == SETTLE_DONE || kind == SETTLE_FAILED)
        return finish(backend, lease, settlement);
    return backend_ask(
        backend, (struct statement){GIVE_BACK,
                                    {HOLDING(lease), sql_integer(settlement->spent_ms),
                                     sql_integer(kind == SETTLE_DIED), sql_integer(kind == SETTLE_YIELDED),
                                     sql_text(lease->name.namespace)},
                                    .postgres_sql = GIVE_BACK NOTIFYING("''")});
}
