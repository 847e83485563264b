/*
 * The SQLite driver. The file is in WAL mode with synchronous=FULL, so readers never wait and a commit
 * survives a power cut. Before 3.51.3, two connections that write or checkpoint at once can corrupt a WAL; so
 * both are done only under flock on a file beside the database, which the kernel releases if we are killed.
 */
#include "store/driver.h"

#include <errno.h>
#include <fcntl.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define APPLICATION_ID 1397507908 /* "SLGD" */
#define HEADER_SIZE 100
#define HEADER_USER_VERSION 60
#define HEADER_APPLICATION_ID 68
#define STATEMENTS_MAX 32
/* A checkpoint is put off until the store is tidied, unless the WAL has this many pages. */
#define WAL_PAGES_MAX 4096

struct connection {
    sqlite3 *handle;
    int lock;
    int wal_pages;
    bool is_snapshot; /* opened as immutable, so it must not outlive one transaction */
    bool was_used;
    size_t prepared_count;
    struct {
        const char *sql;
        sqlite3_stmt *statement;
    } prepared[STATEMENTS_MAX];
};

static bool check(struct backend *backend, int code)
{
    const struct connection *connection = backend->connection;
    if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE)
        return true;
    bool has_cause = connection->handle && (code == SQLITE_IOERR || code == SQLITE_CANTOPEN);
    int cause = has_cause ? sqlite3_system_errno(connection->handle) : 0;
    backend_fail(backend, code == SQLITE_BUSY ? FAILURE_LOCKED : FAILURE_OTHER, "%s: %s%s%s", backend->where,
                 sqlite3_errmsg(connection->handle), cause ? ": " : "", cause ? strerror(cause) : "");
    return false;
}

static void execute(struct backend *backend, const char *sql)
{
    const struct connection *connection = backend->connection;
    if (!backend->failure)
        check(backend, sqlite3_exec(connection->handle, sql, NULL, NULL, NULL));
}

static sqlite3_stmt *prepare(struct backend *backend, const char *sql)
{
    struct connection *connection = backend->connection;
    for (size_t i = 0; i < connection->prepared_count; i++)
        if (connection->prepared[i].sql == sql)
            return connection->prepared[i].statement;
    sqlite3_stmt *statement = NULL;
    if (connection->prepared_count == STATEMENTS_MAX)
        backend_fail(backend, FAILURE_OTHER, "too many different statements");
    else if (check(backend, sqlite3_prepare_v2(connection->handle, sql, -1, &statement, NULL))) {
        connection->prepared[connection->prepared_count].sql = sql;
        connection->prepared[connection->prepared_count++].statement = statement;
    }
    return statement;
}

static int bind_value(sqlite3_stmt *prepared, int index, const struct sql_value *value)
{
    if (value->type == SQL_INTEGER)
        return sqlite3_bind_int64(prepared, index, value->integer);
    if (value->type == SQL_TEXT)
        return sqlite3_bind_text64(prepared, index, value->span.start, value->span.length, SQLITE_STATIC,
                                   SQLITE_UTF8);
    return sqlite3_bind_blob64(prepared, index, value->span.start, value->span.length, SQLITE_STATIC);
}

static struct sql_value column_value(sqlite3_stmt *prepared, int index)
{
    int type = sqlite3_column_type(prepared, index);
    if (type == SQLITE_NULL)
        return (struct sql_value){SQL_NULL, 0, {""}};
    if (type == SQLITE_INTEGER)
        return (struct sql_value){SQL_INTEGER, sqlite3_column_int64(prepared, index), {""}};
    const void *bytes = sqlite3_column_blob(prepared, index);
    return sql_bytes(bytes, bytes ? (size_t)sqlite3_column_bytes(prepared, index) : 0);
}

static void run(struct backend *backend, const struct statement *statement)
{
    sqlite3_stmt *prepared = prepare(backend, statement->sql);
    if (!prepared)
        return;
    /* To SQLite, $2 is a name: it is numbered by where it first stands. */
    for (int i = 1; i <= sqlite3_bind_parameter_count(prepared); i++) {
        long number = strtol(sqlite3_bind_parameter_name(prepared, i) + 1, NULL, 10);
        check(backend, bind_value(prepared, i, &statement->parameters[number - 1]));
    }
    for (int code;
         !backend->failure && check(backend, code = sqlite3_step(prepared)) && code == SQLITE_ROW;) {
        struct sql_value columns[SQL_VALUES_MAX];
        for (int i = 0; i < sqlite3_column_count(prepared); i++)
            columns[i] = column_value(prepared, i);
        if (statement->on_row && !statement->on_row(statement->data, columns))
            break;
    }
    sqlite3_reset(prepared);
    sqlite3_clear_bindings(prepared);
}

/* Gives 0 or an errno. */
static int try_lock(struct connection *connection, int patience_ms)
{
    if (connection->lock < 0) {
        char *path = sqlite3_mprintf("%s-lock", sqlite3_db_filename(connection->handle, "main"));
        connection->lock = path ? open(path, O_RDONLY | O_CREAT | O_CLOEXEC | O_NONBLOCK, 0666) : -1;
        int cause = errno;
        sqlite3_free(path);
        if (connection->lock < 0)
            return cause;
    }
    for (int64_t deadline = monotonic_ms() + patience_ms; flock(connection->lock, LOCK_EX | LOCK_NB) != 0;) {
        if (errno != EWOULDBLOCK || monotonic_ms() >= deadline)
            return errno;
        usleep(1000);
    }
    return 0;
}

static void lock(struct backend *backend, int patience_ms)
{
    struct connection *connection = backend->connection;
    if (backend->failure || backend_is_private(backend))
        return;
    if (sqlite3_db_readonly(connection->handle, "main")) {
        backend_fail(backend, FAILURE_OTHER, "%s: the file is read-only", backend->where);
        return;
    }
    int cause = try_lock(connection, patience_ms);
    if (cause == EWOULDBLOCK)
        backend_fail(backend, FAILURE_LOCKED, "%s: locked by another process", backend->where);
    else if (cause)
        backend_fail(backend, FAILURE_OTHER, "%s-lock: %s", backend->where, strerror(cause));
}

static void unlock(const struct connection *connection)
{
    if (connection->lock >= 0)
        flock(connection->lock, LOCK_UN);
}

static void checkpoint(struct connection *connection)
{
    sqlite3_wal_checkpoint_v2(connection->handle, NULL, SQLITE_CHECKPOINT_PASSIVE, NULL, NULL);
    connection->wal_pages = 0;
}

static void begin(struct backend *backend, enum access access, int patience_ms)
{
    struct connection *connection = backend->connection;
    int has_moved = 0;
    sqlite3_file_control(connection->handle, "main", SQLITE_FCNTL_HAS_MOVED, &has_moved);
    if (has_moved || (connection->is_snapshot && connection->was_used))
        backend_fail(backend, FAILURE_LOST, "%s: the file was replaced", backend->where);
    connection->was_used = true;
    if (access == ACCESS_READ)
        return;
    lock(backend, patience_ms);
    sqlite3_busy_timeout(connection->handle, patience_ms);
    execute(backend, "BEGIN IMMEDIATE");
    sqlite3_busy_timeout(connection->handle, PATIENCE_MS);
}

static void end(struct backend *backend)
{
    struct connection *connection = backend->connection;
    execute(backend, "COMMIT");
    if (!sqlite3_get_autocommit(connection->handle))
        sqlite3_exec(connection->handle, "ROLLBACK", NULL, NULL, NULL);
    if (!backend->failure && connection->wal_pages > WAL_PAGES_MAX)
        checkpoint(connection);
    unlock(connection);
}

static void tidy(struct backend *backend)
{
    struct connection *connection = backend->connection;
    if (connection->wal_pages == 0 || try_lock(connection, IMPATIENCE_MS) != 0)
        return;
    sqlite3_busy_timeout(connection->handle, IMPATIENCE_MS);
    sqlite3_exec(connection->handle, "PRAGMA incremental_vacuum", NULL, NULL, NULL);
    sqlite3_busy_timeout(connection->handle, PATIENCE_MS);
    checkpoint(connection);
    unlock(connection);
}

static int note_wal_size(void *data, sqlite3 *handle, const char *name, int pages)
{
    (void)handle;
    (void)name;
    ((struct connection *)data)->wal_pages = pages;
    return SQLITE_OK;
}

static int64_t big_endian_32(const unsigned char *bytes)
{
    return (int64_t)bytes[0] << 24 | bytes[1] << 16 | bytes[2] << 8 | bytes[3];
}

/*
 * Any statement could change another program's file, by recovering its journal. So read the header first, and
 * through SQLite's descriptor: closing one of our own would release its locks.
 */
static void check_header(struct backend *backend)
{
    const struct connection *connection = backend->connection;
    sqlite3_file *file = NULL;
    struct stat status;
    unsigned char header[HEADER_SIZE] = {0};
    sqlite3_file_control(connection->handle, "main", SQLITE_FCNTL_FILE_POINTER, (void *)&file);
    /* Not xFileSize, to which a file of one byte is empty. */
    if (!file || !file->pMethods || (stat(backend->where, &status) == 0 && status.st_size == 0))
        return;
    if (file->pMethods->xRead(file, header, sizeof header, 0) != SQLITE_OK ||
        memcmp(header, "SQLite format 3", sizeof "SQLite format 3") != 0 ||
        big_endian_32(header + HEADER_APPLICATION_ID) != APPLICATION_ID)
        backend_fail(backend, FAILURE_REFUSED, "%s is not a store of slgd", backend->where);
    backend_require_format(backend, big_endian_32(header + HEADER_USER_VERSION));
}

/* As a URI in which no character of the path means anything else. */
static char *spell_uri(const char *path, const char *query)
{
    sqlite3_str *uri = sqlite3_str_new(NULL);
    sqlite3_str_appendall(uri, "file:");
    for (; *path; path++)
        sqlite3_str_appendf(uri, "%%%02x", (unsigned char)*path);
    sqlite3_str_appendall(uri, query);
    return sqlite3_str_finish(uri);
}

static void open_handle(struct backend *backend, const char *query)
{
    struct connection *connection = backend->connection;
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX;
    char *uri = spell_uri(backend->where, query);
    if (!uri) {
        backend_fail(backend, FAILURE_OTHER, "out of memory");
        return;
    }
    flags |= backend->must_exist ? 0 : SQLITE_OPEN_CREATE;
    if (check(backend, sqlite3_open_v2(uri, &connection->handle, flags, NULL))) {
        sqlite3_db_config(connection->handle, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
        sqlite3_db_config(connection->handle, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
        sqlite3_busy_timeout(connection->handle, PATIENCE_MS);
        sqlite3_wal_hook(connection->handle, note_wal_size, connection);
        check_header(backend);
    }
    sqlite3_free(uri);
}

/* In a folder that we cannot write, a WAL database opens only as immutable; that is right if it has no WAL.
 */
static void reopen_if_unwritable(struct backend *backend)
{
    struct connection *connection = backend->connection;
    if (backend->failure)
        return;
    int code = sqlite3_exec(connection->handle, "PRAGMA user_version", NULL, NULL, NULL);
    if (code != SQLITE_READONLY && code != SQLITE_CANTOPEN) {
        check(backend, code);
        return;
    }
    if (access(sqlite3_filename_wal(sqlite3_db_filename(connection->handle, "main")), F_OK) == 0)
        return;
    sqlite3_close(connection->handle);
    connection->handle = NULL;
    connection->is_snapshot = true;
    open_handle(backend, "?immutable=1");
}

static int64_t user_version(struct backend *backend)
{
    return backend_ask(backend, (struct statement){"PRAGMA user_version"});
}

static bool is_in_wal_mode(struct backend *backend)
{
    return backend_ask(backend, (struct statement){"SELECT journal_mode = 'wal' FROM pragma_journal_mode"});
}

/* The mark of ownership is in the very first commit, before there is a WAL, so the header always has it. */
static void create_schema(struct backend *backend)
{
    lock(backend, PATIENCE_MS);
    if (user_version(backend) == 0) {
        execute(backend, "PRAGMA page_size = 16384; BEGIN; PRAGMA auto_vacuum = INCREMENTAL");
        execute(backend, SCHEMA("INTEGER", "BLOB", " WITHOUT ROWID"));
        execute(backend, "PRAGMA application_id = " SPELLED(APPLICATION_ID));
        execute(backend, "PRAGMA user_version = " SPELLED(STORE_FORMAT) "; COMMIT");
    }
    execute(backend, "PRAGMA journal_mode = WAL");
    unlock(backend->connection);
}

static void connect_file(struct backend *backend)
{
    struct stat status;
    struct connection *connection = backend->connection = calloc(1, sizeof *connection);
    if (!connection) {
        backend_fail(backend, FAILURE_OTHER, "out of memory");
        return;
    }
    connection->lock = -1;
    if (stat(backend->where, &status) == 0 && !S_ISREG(status.st_mode)) {
        backend_fail(backend, FAILURE_REFUSED, "%s is not a store of slgd, nor a file", backend->where);
        return;
    }
    open_handle(backend, "");
    reopen_if_unwritable(backend);
    execute(backend,
            "PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 67108864; PRAGMA secure_delete = 0");
    /* Blocks are read once, and the system caches the file. */
    execute(backend, "PRAGMA cache_size = 32");
    if (backend->failure)
        return;
    bool may_write = !backend->must_exist && !sqlite3_db_readonly(connection->handle, "main");
    int64_t format = user_version(backend);
    if (may_write && (format == 0 || (format == STORE_FORMAT && !is_in_wal_mode(backend))))
        create_schema(backend);
    backend_require_format(backend, user_version(backend));
}

static void disconnect(struct backend *backend)
{
    struct connection *connection = backend->connection;
    for (size_t i = 0; i < connection->prepared_count; i++)
        sqlite3_finalize(connection->prepared[i].statement);
    /* The last to close folds the WAL into the file; it holds SQLite's exclusive lock, so it races nobody. */
    if (connection->was_used && backend->failure != FAILURE_REFUSED)
        sqlite3_db_config(connection->handle, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, NULL);
    sqlite3_close(connection->handle);
    if (connection->lock >= 0)
        close(connection->lock);
    free(connection);
}

const struct driver sqlite_driver = {connect_file, disconnect, begin, run, end, tidy};
