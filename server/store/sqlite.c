/*
 * The SQLite driver. The file is in WAL mode with synchronous=FULL, so readers never wait and a commit
 * survives a power cut. Every write and checkpoint, and every opening and closing, is done under one of the
 * locks of sqlite_guard.h.
 */
#include "store/driver.h"

#include <errno.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "store/sqlite_guard.h"

#define APPLICATION_ID 1397507908 /* "SLGD" */
#define HEADER_SIZE 100
#define HEADER_MARK 48 /* offset of the header's suggested cache size, where we keep our mark */
#define HEADER_USER_VERSION 60
#define HEADER_APPLICATION_ID 68
#define PAGE_BYTES 16384
#define STATEMENTS_MAX 128
/* A checkpoint is put off until the store is tidied, unless the WAL has this many pages. */
#define WAL_PAGES_MAX 4096
/* Room for FILE-shm, even of a WAL several times that long. */
#define WAL_INDEX_BYTES (128 << 10)

struct connection {
    sqlite3 *handle;
    struct guard guard;
    enum access access;
    int wal_pages;
    bool is_untidy;
    bool is_snapshot; /* opened as immutable, so it must not outlive one transaction */
    bool was_used;
    size_t prepared_count;
    struct {
        const char *sql;
        sqlite3_stmt *statement;
    } prepared[STATEMENTS_MAX];
};

/* The errno behind a result code, or 0. */
static int cause_of(const struct connection *connection, int code)
{
    bool has_cause = connection->handle && (code == SQLITE_IOERR || code == SQLITE_CANTOPEN);
    return has_cause ? sqlite3_system_errno(connection->handle) : 0;
}

static enum failure failure_of(int code, int cause)
{
    if (code == SQLITE_FULL || cause == ENOSPC || cause == EDQUOT || cause == EFBIG)
        return FAILURE_FULL;
    switch (code) {
    case SQLITE_BUSY:
        return FAILURE_LOCKED;
    case SQLITE_READONLY:
        return FAILURE_READ_ONLY;
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
        return FAILURE_CORRUPT;
    case SQLITE_CANTOPEN:
        return FAILURE_UNOPENED;
    default:
        return FAILURE_OTHER;
    }
}

static bool check(struct backend *backend, int code)
{
    const struct connection *connection = backend->connection;
    if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE)
        return true;
    int cause = cause_of(connection, code);
    backend_fail(backend, failure_of(code, cause), "%s: %s%s%s", backend->where,
                 sqlite3_errmsg(connection->handle), cause ? ": " : "", cause ? strerror(cause) : "");
    return false;
}

static void check_guard(struct backend *backend, int cause)
{
    if (cause == EWOULDBLOCK)
        backend_fail(backend, FAILURE_LOCKED, "%s: locked by another process", backend->where);
    else if (cause)
        backend_fail(backend, failure_of(SQLITE_CANTOPEN, cause), "%s-lock: %s", backend->where,
                     strerror(cause));
}

static void fail_as_replaced(struct backend *backend)
{
    backend_fail(backend, FAILURE_LOST, "%s: the file was replaced", backend->where);
}

static void fail_as_full(struct backend *backend)
{
    backend_fail(backend, FAILURE_FULL, "%s: the disk is full", backend->where);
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

static int64_t big_endian_32(const unsigned char *bytes)
{
    return (int64_t)bytes[0] << 24 | bytes[1] << 16 | bytes[2] << 8 | bytes[3];
}

/*
 * Reads through SQLite's own descriptor, since closing one of ours would release SQLite's locks on the file.
 */
static bool read_header(const struct connection *connection, unsigned char header[HEADER_SIZE])
{
    sqlite3_file *file = NULL;
    sqlite3_file_control(connection->handle, "main", SQLITE_FCNTL_FILE_POINTER, (void *)&file);
    return file && file->pMethods && file->pMethods->xRead(file, header, HEADER_SIZE, 0) == SQLITE_OK;
}

static int64_t read_mark(const struct connection *connection)
{
    unsigned char header[HEADER_SIZE];
    return read_header(connection, header) ? big_endian_32(header + HEADER_MARK) : MARK_EMPTY;
}

static bool is_current(const struct connection *connection)
{
    return guard_is_current(&connection->guard, read_mark(connection));
}

static void lock(struct backend *backend, int patience_ms)
{
    struct connection *connection = backend->connection;
    if (backend->failure || backend_is_private(backend))
        return;
    if (sqlite3_db_readonly(connection->handle, "main"))
        backend_fail(backend, FAILURE_READ_ONLY, "%s: the file is read-only", backend->where);
    else
        check_guard(backend, guard_lock_writing(&connection->guard, patience_ms));
}

static void checkpoint(struct connection *connection, int mode)
{
    if (is_current(connection))
        sqlite3_wal_checkpoint_v2(connection->handle, NULL, mode, NULL, NULL);
}

/* A write leaves the spare room alone. Removal may use it, and then starts the WAL afresh for each step. */
static void find_room(struct backend *backend)
{
    struct connection *connection = backend->connection;
    if (connection->access != ACCESS_REMOVE) {
        if (!guard_hold_spare(&connection->guard))
            fail_as_full(backend);
    } else if (backend_is_cramped(backend)) {
        guard_release_spare(&connection->guard, INT64_MAX);
        checkpoint(connection, SQLITE_CHECKPOINT_RESTART);
    }
}

static void begin(struct backend *backend, enum access access, int patience_ms)
{
    struct connection *connection = backend->connection;
    if (access != ACCESS_READ)
        lock(backend, patience_ms);
    if (!is_current(connection) || (connection->is_snapshot && connection->was_used)) {
        backend->failure = FAILURE_NONE; /* whatever kept us from the old file no longer matters */
        fail_as_replaced(backend);
    }
    connection->was_used = true;
    connection->access = access;
    if (access == ACCESS_READ || backend->failure)
        return;
    sqlite3_busy_timeout(connection->handle, patience_ms);
    find_room(backend);
    execute(backend, "BEGIN IMMEDIATE");
    sqlite3_busy_timeout(connection->handle, PATIENCE_MS);
}

/*
 * Grows the file now for what is about to be committed to the WAL. Otherwise a full disk could leave a WAL
 * that can neither be emptied nor added to, and then nothing could be deleted.
 */
static void make_room_for_checkpoint(struct backend *backend)
{
    struct connection *connection = backend->connection;
    sqlite3_int64 size = backend_ask(backend, (struct statement){"PRAGMA page_count"}) * PAGE_BYTES;
    if (!backend->failure && !backend_is_private(backend) &&
        sqlite3_file_control(connection->handle, "main", SQLITE_FCNTL_SIZE_HINT, &size) != SQLITE_OK)
        fail_as_full(backend);
}

static void end(struct backend *backend)
{
    struct connection *connection = backend->connection;
    make_room_for_checkpoint(backend);
    execute(backend, "COMMIT");
    if (!sqlite3_get_autocommit(connection->handle))
        sqlite3_exec(connection->handle, "ROLLBACK", NULL, NULL, NULL);
    if (!backend->failure && connection->wal_pages > WAL_PAGES_MAX)
        checkpoint(connection, SQLITE_CHECKPOINT_PASSIVE);
    connection->wal_pages = 0;
    guard_unlock_writing(&connection->guard);
    /* Pause between steps of removal. Other writers poll for the lock, and would never find it free. */
    if (connection->access == ACCESS_REMOVE)
        usleep(2 * LOCK_POLL_US);
}

static int64_t free_pages(struct backend *backend)
{
    return backend_ask(backend, (struct statement){"PRAGMA freelist_count"});
}

/* Gives free pages back to the file system. Moving them takes room in the WAL, so it too goes in steps. */
static void shrink(struct backend *backend)
{
    for (int64_t left = free_pages(backend); left > 0 && !backend->failure;) {
        char sql[64];
        snprintf(sql, sizeof sql, "PRAGMA incremental_vacuum(%lld)", (long long)backend->step);
        begin(backend, ACCESS_REMOVE, IMPATIENCE_MS);
        execute(backend, sql);
        end(backend);
        if (!backend_shorten_step(backend))
            left -= backend->step;
    }
}

static void tidy(struct backend *backend)
{
    struct connection *connection = backend->connection;
    if (!connection->is_untidy)
        return;
    shrink(backend);
    if (guard_lock_writing(&connection->guard, IMPATIENCE_MS) != 0)
        return;
    checkpoint(connection,
               backend_is_cramped(backend) ? SQLITE_CHECKPOINT_TRUNCATE : SQLITE_CHECKPOINT_PASSIVE);
    guard_hold_spare(&connection->guard);
    guard_unlock_writing(&connection->guard);
    connection->is_untidy = backend->failure != FAILURE_NONE;
}

static int note_commit(void *data, sqlite3 *handle, const char *name, int wal_pages)
{
    struct connection *connection = data;
    (void)handle;
    (void)name;
    connection->wal_pages = wal_pages;
    connection->is_untidy = true;
    return SQLITE_OK;
}

/* Any statement could change another program's file, by recovering its journal. So read the header first. */
static void check_header(struct backend *backend)
{
    struct stat status;
    unsigned char header[HEADER_SIZE] = {0};
    /* Use stat, because SQLite's xFileSize reports a file of one byte as empty. */
    if (backend_is_private(backend) || stat(backend->where, &status) != 0 || status.st_size == 0)
        return;
    if (!read_header(backend->connection, header) ||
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
        sqlite3_wal_hook(connection->handle, note_commit, connection);
        /* SQLITE_FCNTL_SIZE_HINT does nothing unless a chunk size is set. */
        sqlite3_file_control(connection->handle, "main", SQLITE_FCNTL_CHUNK_SIZE, &(int){PAGE_BYTES});
        check_header(backend);
    }
    sqlite3_free(uri);
}

/*
 * Takes the lock on the names, and clears away what belongs to a file that was there before. Gives the
 * identity of the file that is open.
 */
static struct file_identity claim_names(struct backend *backend)
{
    struct connection *connection = backend->connection;
    if (!backend->failure && !guard_open(&connection->guard, sqlite3_db_filename(connection->handle, "main")))
        backend_fail(backend, FAILURE_OTHER, "out of memory");
    if (!backend->failure)
        check_guard(backend, guard_lock_names(&connection->guard, PATIENCE_MS));
    if (backend->failure)
        return (struct file_identity){0};
    struct pairing now = guard_look(&connection->guard, read_mark(connection));
    int has_moved = 0;
    sqlite3_file_control(connection->handle, "main", SQLITE_FCNTL_HAS_MOVED, &has_moved);
    if (has_moved)
        fail_as_replaced(backend);
    else
        check_guard(backend, guard_clear_for(&connection->guard, &now));
    /*
     * A process's connections to one inode share a mapping of FILE-shm, even of one that has been unlinked.
     */
    const struct backend *twin = backend->twin;
    if (twin && twin->database_inode == now.database.inode &&
        twin->shm_inode != guard_look(&connection->guard, now.mark).shm.inode)
        fail_as_replaced(backend);
    return now.database;
}

/*
 * The first read opens the WAL and its index, which on a full disk takes some spare room. In a folder that we
 * cannot write, a WAL database opens only as immutable; that is right if it has no WAL.
 */
static void open_wal(struct backend *backend)
{
    struct connection *connection = backend->connection;
    if (backend->failure)
        return;
    int code = sqlite3_exec(connection->handle, "PRAGMA user_version", NULL, NULL, NULL);
    if (failure_of(code, cause_of(connection, code)) == FAILURE_FULL) {
        guard_release_spare(&connection->guard, WAL_INDEX_BYTES);
        code = sqlite3_exec(connection->handle, "PRAGMA user_version", NULL, NULL, NULL);
    }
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

static void write_mark(struct backend *backend)
{
    uint32_t random = 0;
    char sql[64];
    sqlite3_randomness(sizeof random, &random);
    snprintf(sql, sizeof sql, "PRAGMA default_cache_size = %u", random % INT32_MAX + 1);
    execute(backend, sql);
}

/* Our id and the mark are in the very first commit, before there is a WAL, so the header always has them. */
static void create_schema(struct backend *backend)
{
    struct connection *connection = backend->connection;
    lock(backend, PATIENCE_MS);
    if (user_version(backend) == 0) {
        execute(backend,
                "PRAGMA page_size = " SPELLED(PAGE_BYTES) "; BEGIN; PRAGMA auto_vacuum = INCREMENTAL");
        write_mark(backend);
        execute(backend, SCHEMA("INTEGER", "BLOB", " WITHOUT ROWID"));
        execute(backend, "PRAGMA application_id = " SPELLED(APPLICATION_ID));
        execute(backend, "PRAGMA user_version = " SPELLED(STORE_FORMAT) "; COMMIT");
    }
    execute(backend, "PRAGMA journal_mode = WAL");
    guard_unlock_writing(&connection->guard);
}

static void set_up(struct backend *backend)
{
    struct connection *connection = backend->connection;
    open_wal(backend);
    execute(backend,
            "PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 67108864; PRAGMA secure_delete = 0");
    if (backend->failure)
        return;
    bool may_write = !backend->must_exist && !sqlite3_db_readonly(connection->handle, "main");
    int64_t format = user_version(backend);
    if (may_write && (format == 0 || (format == STORE_FORMAT && !is_in_wal_mode(backend))))
        create_schema(backend);
    /* Blocks are read once, and the system caches the file. */
    execute(backend, "PRAGMA cache_size = 32");
    backend_require_format(backend, user_version(backend));
}

static void connect_file(struct backend *backend)
{
    struct stat status;
    struct connection *connection = backend->connection = calloc(1, sizeof *connection);
    if (!connection) {
        backend_fail(backend, FAILURE_OTHER, "out of memory");
        return;
    }
    connection->guard.descriptor = -1;
    if (stat(backend->where, &status) == 0 && !S_ISREG(status.st_mode)) {
        backend_fail(backend, FAILURE_REFUSED, "%s is not a store of slgd, nor a file", backend->where);
        return;
    }
    open_handle(backend, "");
    if (backend_is_private(backend)) {
        set_up(backend);
        return;
    }
    struct file_identity database = claim_names(backend);
    set_up(backend);
    if (backend->failure)
        return;
    guard_record(&connection->guard, database, read_mark(connection));
    backend->shm_inode = connection->guard.pairing.shm.inode;
    backend->database_inode = database.inode;
    guard_unlock_names(&connection->guard);
}

static void disconnect(struct backend *backend)
{
    struct connection *connection = backend->connection;
    for (size_t i = 0; i < connection->prepared_count; i++)
        sqlite3_finalize(connection->prepared[i].statement);
    if (connection->was_used && guard_lock_names(&connection->guard, PATIENCE_MS) == 0) {
        /* The last connection to close folds the WAL into the file, safely, under SQLite's own lock. */
        if (!is_current(connection))
            guard_clear_own(&connection->guard, read_mark(connection));
        else if (backend->failure != FAILURE_REFUSED)
            sqlite3_db_config(connection->handle, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, NULL);
    }
    sqlite3_close(connection->handle);
    backend->database_inode = 0;
    guard_close(&connection->guard);
    free(connection);
}

const struct driver sqlite_driver = {connect_file, disconnect, begin, run, end, tidy, NULL};
