/*
 * The PostgreSQL driver. Writers take turns on the one row of slgd_store, so that segments' ids rise in the
 * order of their commits. The URI may hold a password, and is never put into a message.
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

/* libpq brings some twenty libraries with it. Linked in, they would slow every start and every fork. */
#define LIBPQ_NAME "libpq.so.5"
#define LIBPQ_FUNCTIONS(X)  \
    X(PQclear)              \
    X(PQconnectdbParams)    \
    X(PQconninfoFree)       \
    X(PQconninfoParse)      \
    X(PQconsumeInput)       \
    X(PQerrorMessage)       \
    X(PQfinish)             \
    X(PQflush)              \
    X(PQftype)              \
    X(PQgetResult)          \
    X(PQgetisnull)          \
    X(PQgetlength)          \
    X(PQgetvalue)           \
    X(PQisBusy)             \
    X(PQnfields)            \
    X(PQntuples)            \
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

struct connection {
    PGconn *handle;
    int silence_ms;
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
    backend_fail(backend, FAILURE_LOST, "PostgreSQL: %s", pq->PQerrorMessage(pq->handle));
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

static void fail_with_result(struct backend *backend, const PGresult *result)
{
    const struct connection *pq = backend->connection;
    const char *state = pq->PQresultErrorField(result, PG_DIAG_SQLSTATE);
    const char *message = pq->PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    if (!state || !message) {
        lose(backend);
        return;
    }
    bool is_lock_timeout = strcmp(state, "55P03") == 0;
    bool is_shutdown = strncmp(state, "57P", 3) == 0 || strncmp(state, "08", 2) == 0;
    enum failure failure = is_lock_timeout ? FAILURE_LOCKED : is_shutdown ? FAILURE_LOST : FAILURE_OTHER;
    backend_fail(backend, failure, "PostgreSQL: %s%s", is_lock_timeout ? "the store is locked: " : "",
                 message);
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

static void give_rows(const struct connection *pq, const PGresult *result, const struct statement *statement)
{
    for (int row = 0; row < pq->PQntuples(result); row++) {
        struct sql_value columns[SQL_VALUES_MAX];
        for (int column = 0; column < pq->PQnfields(result); column++)
            columns[column] = column_value(pq, result, row, column);
        if (!statement->on_row(statement->data, columns))
            return;
    }
}

static void take_results(struct backend *backend, const struct statement *statement)
{
    const struct connection *pq = backend->connection;
    for (PGresult *result; await_result(backend) && (result = pq->PQgetResult(pq->handle));) {
        ExecStatusType status = pq->PQresultStatus(result);
        if (status != PGRES_COMMAND_OK && status != PGRES_TUPLES_OK)
            fail_with_result(backend, result);
        else if (statement && statement->on_row)
            give_rows(pq, result, statement);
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

static void run(struct backend *backend, const struct statement *statement)
{
    const struct connection *pq = backend->connection;
    Oid types[SQL_VALUES_MAX];
    uint64_t integers[SQL_VALUES_MAX];
    const char *values[SQL_VALUES_MAX];
    int lengths[SQL_VALUES_MAX];
    int binary[SQL_VALUES_MAX];
    int count = 0;
    for (; count < SQL_VALUES_MAX && statement->parameters[count].type != SQL_NULL; count++) {
        const struct sql_value *value = &statement->parameters[count];
        bool is_integer = value->type == SQL_INTEGER;
        integers[count] = htobe64((uint64_t)value->integer);
        types[count] = is_integer ? OID_BIGINT : value->type == SQL_TEXT ? OID_TEXT : OID_BYTEA;
        values[count] = is_integer ? (const char *)&integers[count] : value->span.start;
        lengths[count] = (int)(is_integer ? sizeof integers[count] : value->span.length);
        binary[count] = 1;
    }
    if (pq->PQsendQueryParams(pq->handle, statement->sql, count, types, values, lengths, binary, 1) ||
        lose(backend))
        take_results(backend, statement);
}

static void begin(struct backend *backend, enum access access, int patience_ms)
{
    struct connection *pq = backend->connection;
    pq->silence_ms = access == ACCESS_WRITE ? WRITE_SILENCE_MS : READ_SILENCE_MS;
    if (access == ACCESS_READ)
        return;
    char sql[160];
    snprintf(sql, sizeof sql,
             "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = %d;"
             "SELECT FROM slgd_store FOR UPDATE",
             patience_ms);
    execute(backend, sql);
}

/* After any other failure the connection is closed, which rolls back as well. */
static void end(struct backend *backend)
{
    if (backend->failure == FAILURE_LOCKED)
        execute_even_after_failure(backend, "ROLLBACK");
    execute(backend, "COMMIT");
}

static bool has_schema(struct backend *backend)
{
    return backend_ask(backend,
                       (struct statement){"SELECT count(*) FROM pg_class WHERE relname = 'slgd_store'"
                                          " AND pg_table_is_visible(oid)"});
}

static void create_schema(struct backend *backend)
{
    execute(backend,
            "BEGIN ISOLATION LEVEL READ COMMITTED; SELECT pg_advisory_xact_lock(hashtext('slgd_store'))");
    if (!has_schema(backend))
        execute(backend,
                SCHEMA("BIGINT", "BYTEA", "") "ALTER TABLE slgd_blocks ALTER content SET STORAGE EXTERNAL");
    execute(backend, "COMMIT");
}

static void ignore_notice(void *data, const char *message)
{
    (void)data;
    (void)message;
}

static void open_handle(struct backend *backend)
{
    struct connection *pq = backend->connection;
    /* The URI comes after the defaults, so that it can override them. */
    const char *keys[] = {"connect_timeout", "fallback_application_name", "dbname", "client_encoding", NULL};
    const char *values[] = {"2", "slgd", backend->where, "UTF8", NULL};
    PQconninfoOption *parsed = pq->PQconninfoParse(backend->where, NULL);
    if (!parsed) {
        backend_fail(backend, FAILURE_REFUSED, "the postgresql:// URI is malformed");
        return;
    }
    pq->PQconninfoFree(parsed);
    pq->handle = pq->PQconnectdbParams(keys, values, 1);
    if (pq->PQstatus(pq->handle) != CONNECTION_OK || pq->PQsetnonblocking(pq->handle, 1) != 0)
        lose(backend);
    else
        pq->PQsetNoticeProcessor(pq->handle, ignore_notice, NULL);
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
    execute(backend, "SET lock_timeout = " SPELLED(
                         PATIENCE_MS) "; SET idle_in_transaction_session_timeout = 60000;"
                                      "SELECT set_config('synchronous_commit', 'on', false)"
                                      " WHERE current_setting('synchronous_commit') = 'off'");
    if (has_schema(backend))
        return;
    if (backend->must_exist)
        backend_fail(backend, FAILURE_OTHER, "PostgreSQL: the database holds no store");
    create_schema(backend);
}

static void disconnect(struct backend *backend)
{
    struct connection *pq = backend->connection;
    if (pq->handle)
        pq->PQfinish(pq->handle);
    free(pq);
}

const struct driver postgres_driver = {connect_server, disconnect, begin, run, end, NULL};
