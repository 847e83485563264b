/*
 * The PostgreSQL driver. Writers take turns on the one row of slgd_store, so that segments' ids rise in the
 * order of their commits. The URI may hold a password, so neither it nor libpq's own text goes into a
 * message.
 *
 * Behind a pooler, each transaction may get another of the server's sessions, and other clients get ours. So
 * every setting is local to a transaction, and no statement is prepared by name.
 */
#include "store/driver.h"

#include <dlfcn.h>
#include <endian.h>
#include <errno.h>
#include <libpq-fe.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "store/postgres_text.h"
#include "store/queue.h"

/* libpq brings some twenty libraries with it. Linked in, they would slow every start and every fork. */
#define LIBPQ_NAME "libpq.so.5"
#define LIBPQ_FUNCTIONS(X)  \
    X(PQbackendPID)         \
    X(PQclear)              \
    X(PQconndefaults)       \
    X(PQconnectdbParams)    \
    X(PQconninfoFree)       \
    X(PQconninfoParse)      \
    X(PQconsumeInput)       \
    X(PQenterPipelineMode)  \
    X(PQerrorMessage)       \
    X(PQexitPipelineMode)   \
    X(PQfinish)             \
    X(PQflush)              \
    X(PQfreemem)            \
    X(PQftype)              \
    X(PQgetResult)          \
    X(PQgetisnull)          \
    X(PQgetlength)          \
    X(PQgetvalue)           \
    X(PQisBusy)             \
    X(PQnfields)            \
    X(PQnotifies)           \
    X(PQntuples)            \
    X(PQparameterStatus)    \
    X(PQpipelineSync)       \
    X(PQresultErrorField)   \
    X(PQresultStatus)       \
    X(PQsendQuery)          \
    X(PQsendQueryParams)    \
    X(PQsetNoticeProcessor) \
    X(PQsetnonblocking)     \
    X(PQsocket)             \
    X(PQstatus)

enum {
    OID_BYTEA = 17,
    OID_BIGINT = 20,
    OID_TEXT = 25
};

/* How long the server may say nothing before it counts as unreachable. */
#define READ_SILENCE_MS 5000
#define WRITE_SILENCE_MS 30000
#define CONNECT_SECONDS "2"

/* Turns synchronous_commit on if it is off. Any other setting is kept. */
#define DURABLY                                                                                          \
    "SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = " \
    "'off'"

struct connection {
    PGconn *handle;
    int silence_ms;
    bool is_in_transaction;
    bool escapes_text; /* see postgres_text.h */
#define DECLARE(name) __typeof__(name) *name;
    LIBPQ_FUNCTIONS(DECLARE)
};

static bool load_library(struct connection *pq)
{
    void *library = dlopen(LIBPQ_NAME, RTLD_NOW | RTLD_LOCAL);
    bool loaded = library != NULL;
#define LOAD(name) loaded = loaded && (pq->name = (__typeof__(name) *)dlsym(library, #name)) != NULL;
    LIBPQ_FUNCTIONS(LOAD)
    return loaded;
}

static bool lose(struct backend *backend)
{
    const struct connection *pq = backend->connection;
    backend_fail(backend, FAILURE_LOST, "PostgreSQL: %s%s",
                 connection_trouble(pq->PQerrorMessage(pq->handle)), advice_on_uri(backend->where));
    return false;
}

/* Sends what is queued, and waits until a result can be taken without blocking. */
static bool await_result(struct backend *backend)
{
    const struct connection *pq = backend->connection;
    for (int unsent; (unsent = pq->PQflush(pq->handle)) != 0 || pq->PQisBusy(pq->handle);) {
        struct pollfd socket = {pq->PQsocket(pq->handle), unsent ? POLLIN | POLLOUT : POLLIN};
        if (unsent < 0 || socket.fd < 0)
            return lose(backend);
        int ready = poll(&socket, 1, pq->silence_ms);
        if (ready == 0 || (ready < 0 && errno != EINTR)) {
            backend_fail(backend, FAILURE_LOST, "PostgreSQL: the server does not answer");
            return false;
        }
        if (!pq->PQconsumeInput(pq->handle))
            return lose(backend);
    }
    return true;
}

static enum failure failure_of(const char *state)
{
    static const struct {
        const char *prefix;
        enum failure failure;
    } states[] = {{"55P03", FAILURE_LOCKED},  {"53100", FAILURE_FULL},    {"25006", FAILURE_READ_ONLY},
                  {"XX001", FAILURE_CORRUPT}, {"XX002", FAILURE_CORRUPT}, {"25P03", FAILURE_LOST},
                  {"57P", FAILURE_LOST},      {"08", FAILURE_LOST}};
    for (size_t i = 0; i < sizeof states / sizeof *states; i++)
        if (strncmp(state, states[i].prefix, strlen(states[i].prefix)) == 0)
            return states[i].failure;
    return FAILURE_OTHER;
}

static void fail_with_result(struct backend *backend, const PGresult *result)
{
    const struct connection *pq = backend->connection;
    const char *state = pq->PQresultErrorField(result, PG_DIAG_SQLSTATE);
    const char *message = pq->PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    if (!state || !message) {
        lose(backend);
        return;
    }
    enum failure failure = failure_of(state);
    backend_fail(backend, failure, "PostgreSQL: %s%s",
                 failure == FAILURE_LOCKED ? "the store is locked: " : "", message);
}

/* Converted copies of the texts among a statement's parameters, or in a row. */
struct texts {
    struct bytes each[SQL_VALUES_MAX];
};

static void check_texts(struct backend *backend, const struct texts *texts)
{
    for (size_t i = 0; i < SQL_VALUES_MAX; i++)
        if (texts->each[i].has_failed)
            backend_fail(backend, FAILURE_OTHER, "out of memory");
}

static void free_texts(struct texts *texts)
{
    for (size_t i = 0; i < SQL_VALUES_MAX; i++)
        bytes_free(&texts->each[i]);
}

static struct sql_value column_value(const struct connection *pq, const PGresult *result, int row, int column)
{
    if (pq->PQgetisnull(result, row, column))
        return (struct sql_value){SQL_NULL, 0, {""}};
    struct sql_value value =
        sql_bytes(pq->PQgetvalue(result, row, column), (size_t)pq->PQgetlength(result, row, column));
    uint64_t big_endian = 0;
    if (pq->PQftype(result, column) != OID_BIGINT || value.span.length != sizeof big_endian)
        return value;
    memcpy(&big_endian, value.span.start, sizeof big_endian);
    return (struct sql_value){SQL_INTEGER, (int64_t)be64toh(big_endian), {""}};
}

static void give_rows(struct backend *backend, const PGresult *result, const struct statement *statement)
{
    const struct connection *pq = backend->connection;
    bool wants_more = true;
    for (int row = 0; wants_more && row < pq->PQntuples(result); row++) {
        struct sql_value columns[SQL_VALUES_MAX];
        struct texts texts = {0};
        for (int i = 0; i < pq->PQnfields(result); i++) {
            columns[i] = column_value(pq, result, row, i);
            if (pq->escapes_text && pq->PQftype(result, i) == OID_TEXT)
                columns[i].span = unescape_from_ascii(&texts.each[i], columns[i].span);
        }
        check_texts(backend, &texts);
        wants_more = !backend->failure && statement->on_row(statement->data, columns);
        free_texts(&texts);
    }
}

static void take_results(struct backend *backend, const struct statement *statement)
{
    const struct connection *pq = backend->connection;
    for (PGresult *result; await_result(backend) && (result = pq->PQgetResult(pq->handle));) {
        ExecStatusType status = pq->PQresultStatus(result);
        if (status != PGRES_COMMAND_OK && status != PGRES_TUPLES_OK && status != PGRES_PIPELINE_SYNC)
            fail_with_result(backend, result);
        else if (statement && statement->on_row)
            give_rows(backend, result, statement);
        pq->PQclear(result);
    }
}

static void execute_even_after_failure(struct backend *backend, const char *sql)
{
    const struct connection *pq = backend->connection;
    if (pq->PQsendQuery(pq->handle, sql) || lose(backend))
        take_results(backend, NULL);
}

static void execute(struct backend *backend, const char *sql)
{
    if (!backend->failure)
        execute_even_after_failure(backend, sql);
}

static void send_statement(struct backend *backend, const struct statement *statement)
{
    const struct connection *pq = backend->connection;
    Oid types[SQL_VALUES_MAX];
    uint64_t integers[SQL_VALUES_MAX];
    const char *values[SQL_VALUES_MAX];
    int lengths[SQL_VALUES_MAX];
    int binary[SQL_VALUES_MAX];
    struct texts texts = {0};
    int count = 0;
    for (; count < SQL_VALUES_MAX && statement->parameters[count].type != SQL_NULL; count++) {
        const struct sql_value *value = &statement->parameters[count];
        bool is_integer = value->type == SQL_INTEGER;
        struct span span = value->span;
        if (value->type == SQL_TEXT && pq->escapes_text)
            span = escape_to_ascii(&texts.each[count], span);
        integers[count] = htobe64((uint64_t)value->integer);
        types[count] = is_integer ? OID_BIGINT : value->type == SQL_TEXT ? OID_TEXT : OID_BYTEA;
        values[count] = is_integer ? (const char *)&integers[count] : span.start;
        lengths[count] = (int)(is_integer ? sizeof integers[count] : span.length);
        binary[count] = 1;
    }
    const char *sql = statement->postgres_sql ? statement->postgres_sql : statement->sql;
    check_texts(backend, &texts);
    if (!backend->failure &&
        !pq->PQsendQueryParams(pq->handle, sql, count, types, values, lengths, binary, 1))
        lose(backend);
    free_texts(&texts);
}

/*
 * A read must not queue for a lock in the server after we have given up on it. A pipeline is one transaction
 * and one round trip, so it can carry that setting along with the statement.
 */
static void run_alone(struct backend *backend, const struct statement *statement)
{
    const struct connection *pq = backend->connection;
    if (!pq->PQenterPipelineMode(pq->handle))
        lose(backend);
    send_statement(backend, &(struct statement){"SELECT set_config('lock_timeout', '" SPELLED(
                                PATIENCE_MS) "', true), (" DURABLY ")"});
    send_statement(backend, statement);
    if (backend->failure || !(pq->PQpipelineSync(pq->handle) || lose(backend)))
        return;
    /* The results of the setting, of the statement, and of the pipeline's end. */
    const struct statement *takers[] = {NULL, statement, NULL};
    for (size_t i = 0; i < sizeof takers / sizeof *takers && backend->failure != FAILURE_LOST; i++)
        take_results(backend, takers[i]);
    if (!pq->PQexitPipelineMode(pq->handle))
        lose(backend);
}

static void run(struct backend *backend, const struct statement *statement)
{
    const struct connection *pq = backend->connection;
    if (!pq->is_in_transaction) {
        run_alone(backend, statement);
        return;
    }
    send_statement(backend, statement);
    if (!backend->failure)
        take_results(backend, statement);
}

/*
 * Every write starts here, with the statement that takes its lock. A daemon that is stopped while it holds
 * that lock loses it after a minute.
 */
static void begin_writing(struct backend *backend, int patience_ms, const char *locking)
{
    struct connection *pq = backend->connection;
    char sql[512];
    snprintf(sql, sizeof sql,
             "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = %d;"
             "SET LOCAL idle_in_transaction_session_timeout = 60000;" DURABLY "; %s",
             patience_ms, locking);
    pq->is_in_transaction = !backend->failure;
    execute(backend, sql);
}

static void begin(struct backend *backend, enum access access, int patience_ms)
{
    struct connection *pq = backend->connection;
    pq->silence_ms = access >= ACCESS_WRITE ? WRITE_SILENCE_MS : READ_SILENCE_MS;
    if (access != ACCESS_READ)
        begin_writing(backend, patience_ms, "SELECT FROM slgd_store FOR UPDATE");
}

/* After any other failure the connection is closed, which rolls back as well. */
static void end(struct backend *backend)
{
    struct connection *pq = backend->connection;
    if (backend->failure == FAILURE_LOCKED)
        execute_even_after_failure(backend, "ROLLBACK");
    execute(backend, "COMMIT");
    pq->is_in_transaction = false;
}

static bool has_schema(struct backend *backend)
{
    return backend_ask(backend,
                       (struct statement){"SELECT count(*) FROM pg_class WHERE relname = 'slgd_store'"
                                          " AND pg_table_is_visible(oid)"});
}

static void create_schema(struct backend *backend)
{
    begin_writing(backend, PATIENCE_MS, "SELECT pg_advisory_xact_lock(hashtext('slgd_store'))");
    if (!has_schema(backend))
        execute(backend,
                SCHEMA("BIGINT", "BYTEA", "") "ALTER TABLE slgd_blocks ALTER content SET STORAGE EXTERNAL");
    end(backend);
}

static void ignore_notice(void *data, const char *message)
{
    (void)data;
    (void)message;
}

/* By PGCONNECT_TIMEOUT, or by the service that PGSERVICE names. */
static bool environment_sets_timeout(const struct connection *pq)
{
    PQconninfoOption *options = pq->PQconndefaults();
    bool is_set = false;
    for (const PQconninfoOption *option = options; option && option->keyword; option++)
        is_set |= strcmp(option->keyword, "connect_timeout") == 0 && option->val && option->val[0];
    pq->PQconninfoFree(options);
    return is_set;
}

/* SQL_ASCII takes any bytes as they are. */
static bool holds_utf8(const struct connection *pq)
{
    const char *encoding = pq->PQparameterStatus(pq->handle, "server_encoding");
    return !encoding || strcmp(encoding, "UTF8") == 0 || strcmp(encoding, "SQL_ASCII") == 0;
}

static void open_handle(struct backend *backend)
{
    struct connection *pq = backend->connection;
    /* The URI comes after the defaults, so that it can override them. */
    const char *keys[] = {"connect_timeout", "fallback_application_name", "dbname", "client_encoding", NULL};
    const char *values[] = {environment_sets_timeout(pq) ? NULL : CONNECT_SECONDS, "slgd", backend->where,
                            "UTF8", NULL};
    PQconninfoOption *parsed = pq->PQconninfoParse(backend->where, NULL);
    if (!parsed) {
        backend_fail(backend, FAILURE_REFUSED, "the postgresql:// URI is malformed%s",
                     advice_on_uri(backend->where));
        return;
    }
    pq->PQconninfoFree(parsed);
    pq->handle = pq->PQconnectdbParams(keys, values, 1);
    if (pq->PQstatus(pq->handle) != CONNECTION_OK || pq->PQsetnonblocking(pq->handle, 1) != 0) {
        lose(backend);
        return;
    }
    pq->PQsetNoticeProcessor(pq->handle, ignore_notice, NULL);
    pq->escapes_text = !holds_utf8(pq);
}

/*
 * Listens only on a direct connection, since a pooler would pass our notifications to its other clients. A
 * pooler is recognised by the process id that it announces, which is not the server's.
 */
static void start_listening(struct backend *backend)
{
    const struct connection *pq = backend->connection;
    int64_t process = backend_ask(backend, (struct statement){"SELECT CAST(pg_backend_pid() AS BIGINT)"});
    if (process == pq->PQbackendPID(pq->handle))
        execute(backend, "LISTEN " QUEUE_CHANNEL);
}

static int take_news(struct backend *backend, struct bytes *news)
{
    const struct connection *pq = backend->connection;
    if (!pq->PQconsumeInput(pq->handle))
        return -1;
    for (PGnotify *notification; (notification = pq->PQnotifies(pq->handle)); pq->PQfreemem(notification))
        bytes_add_field(news, span_of(notification->extra));
    return pq->PQsocket(pq->handle);
}

static void connect_server(struct backend *backend)
{
    struct connection *pq = backend->connection = calloc(1, sizeof *pq);
    if (!pq || !load_library(pq)) {
        backend_fail(backend, FAILURE_REFUSED, "PostgreSQL needs %s, which could not be loaded", LIBPQ_NAME);
        return;
    }
    pq->silence_ms = READ_SILENCE_MS;
    open_handle(backend);
    if (backend->listens)
        start_listening(backend);
    if (has_schema(backend) || backend->failure)
        return;
    if (backend->must_exist)
        backend_fail(backend, FAILURE_UNOPENED, "PostgreSQL: the database holds no store");
    else
        create_schema(backend);
}

static void disconnect(struct backend *backend)
{
    struct connection *pq = backend->connection;
    if (pq->handle)
        pq->PQfinish(pq->handle);
    free(pq);
}

const struct driver postgres_driver = {connect_server, disconnect, begin, run, end, NULL, take_news};
