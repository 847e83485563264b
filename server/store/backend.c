#include "store/driver.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

/* A server that takes this long to fail is left alone for a while, or every query would wait for it. */
#define SLOW_FAILURE_MS 1500
#define REST_MS 10000

int64_t monotonic_ms(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static void make_folders_of(char *path)
{
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, 0700); /* if it fails, so will opening the file, with the reason */
        *slash = '/';
    }
}

static char *default_path(void)
{
    const char *cache = getenv("XDG_CACHE_HOME");
    bool has_cache = cache && cache[0] == '/';
    const char *base = has_cache ? cache : getenv("HOME");
    char *path = NULL;
    if (!base || !base[0])
        return strdup(":memory:");
    if (asprintf(&path, "%s%s/slgd/tables.db", base, has_cache ? "" : "/.cache") < 0)
        return NULL;
    make_folders_of(path);
    return path;
}

static bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

/*
 * Whether `where` looks meant for PostgreSQL. If a mistyped URI or a libpq connection string were taken for
 * a file's name, messages would show its password.
 */
static bool is_meant_for_server(const char *where)
{
    return strstr(where, "://") || strstr(where, "password=") || starts_with(where, "postgres:") ||
           starts_with(where, "postgresql:");
}

bool backend_open(struct backend *backend, const char *where)
{
    *backend = (struct backend){.driver = &sqlite_driver, .step = STEP_MAX};
    if (where && (starts_with(where, "postgresql://") || starts_with(where, "postgres://")))
        backend->driver = &postgres_driver;
    else if (where && (!where[0] || is_meant_for_server(where)))
        backend_fail(backend, FAILURE_REFUSED, "a store is an SQLite file, :memory: or a postgresql:// URI");
    if (!backend->failure && !(backend->where = where ? strdup(where) : default_path()))
        backend_fail(backend, FAILURE_OTHER, "out of memory");
    return !backend->failure;
}

static void disconnect(struct backend *backend)
{
    if (backend->connection)
        backend->driver->disconnect(backend);
    backend->connection = NULL;
    backend->has_records = backend->has_claims = false;
}

void backend_close(struct backend *backend)
{
    disconnect(backend);
    free(backend->where);
    backend->where = NULL;
}

bool backend_is_private(const struct backend *backend)
{
    return strcmp(backend->where, ":memory:") == 0;
}

bool backend_is_postgres(const struct backend *backend)
{
    return backend->driver == &postgres_driver;
}

int backend_take_news(struct backend *backend, struct bytes *news)
{
    return backend->connection && backend->driver->take_news ? backend->driver->take_news(backend, news) : -1;
}

bool backend_is_cramped(const struct backend *backend)
{
    return backend->step < STEP_MAX;
}

bool backend_shorten_step(struct backend *backend)
{
    if (backend->failure != FAILURE_FULL || backend->step == 1)
        return false;
    backend->step /= 4;
    backend->failure = FAILURE_NONE;
    return true;
}

const char *failure_in_public(enum failure failure)
{
    static const char *const phrases[] = {
        [FAILURE_OTHER] = "it failed, and the daemon's log says why",
        [FAILURE_LOCKED] = "it is locked",
        [FAILURE_FULL] = "its disk is full",
        [FAILURE_READ_ONLY] = "it is read-only",
        [FAILURE_CORRUPT] = "it is corrupt",
        [FAILURE_UNOPENED] = "it is missing, or may not be opened",
        [FAILURE_LOST] = "it is out of reach",
        [FAILURE_REFUSED] = "it is of a newer format, or not a store",
    };
    return phrases[failure];
}

void backend_fail(struct backend *backend, enum failure failure, const char *format, ...)
{
    if (backend->failure)
        return;
    backend->failure = failure;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(backend->sentence, sizeof backend->sentence, format, arguments);
    va_end(arguments);
    /* Keep one line of printable ASCII: the sentence goes into logs and JSON, and may quote any bytes. */
    backend->sentence[strcspn(backend->sentence, "\n")] = '\0';
    for (char *byte = backend->sentence; *byte; byte++)
        if ((unsigned char)*byte < ' ' || (unsigned char)*byte > '~')
            *byte = '?';
}

void backend_require_format(struct backend *backend, int64_t format)
{
    if (format > STORE_FORMAT)
        backend_fail(backend, FAILURE_REFUSED, "the store is of format %lld, newer than this version's %d",
                     (long long)format, STORE_FORMAT);
    else if (format < 1)
        backend_fail(backend, FAILURE_REFUSED, "the database is not a store of slgd: it names no format");
}

void backend_run(struct backend *backend, struct statement statement)
{
    if (!backend->failure)
        backend->driver->run(backend, &statement);
}

static bool keep_integer(void *data, const struct sql_value *columns)
{
    *(int64_t *)data = columns[0].integer;
    return false;
}

int64_t backend_ask(struct backend *backend, struct statement statement)
{
    int64_t answer = 0;
    statement.on_row = keep_integer;
    statement.data = &answer;
    backend_run(backend, statement);
    return answer;
}

static void check_format(struct backend *backend)
{
    backend_require_format(backend,
                           backend_ask(backend, (struct statement){"SELECT format FROM slgd_store"}));
}

static bool ensure_connected(struct backend *backend)
{
    if (backend->connection)
        return true;
    backend->driver->connect(backend);
    check_format(backend);
    if (backend->failure)
        disconnect(backend);
    return !backend->failure;
}

static void attempt(struct backend *backend, enum access access, void (*body)(struct backend *, void *),
                    void *data)
{
    backend->failure = FAILURE_NONE;
    backend->removed.segments = backend->removed.bytes = 0;
    if (!ensure_connected(backend))
        return;
    bool patient = access >= ACCESS_WRITE && !backend->was_locked;
    backend->driver->begin(backend, access, patient ? PATIENCE_MS : IMPATIENCE_MS);
    /* A newer version may have taken the store over since we connected. */
    if (access != ACCESS_READ)
        check_format(backend);
    if (body && !backend->failure)
        body(backend, data);
    if (access != ACCESS_READ)
        backend->driver->end(backend);
    if (access >= ACCESS_WRITE)
        backend->was_locked = backend->failure == FAILURE_LOCKED;
    backend->has_records &= !backend->failure; /* their making may have been rolled back */
    if (backend->failure && backend->failure != FAILURE_LOCKED && !backend_is_private(backend))
        disconnect(backend);
}

bool backend_transact(struct backend *backend, enum access access,
                      void (*body)(struct backend *backend, void *data), void *data)
{
    int64_t start = monotonic_ms();
    if (start < backend->resting_till)
        return false;
    /* Steps that were shortened for a full disk return to full length after any ordinary write or failure. */
    if (access == ACCESS_WRITE || backend->failure)
        backend->step = STEP_MAX;
    bool was_connected = backend->connection != NULL;
    attempt(backend, access, body, data);
    if (backend->failure == FAILURE_LOST && was_connected && monotonic_ms() - start < SLOW_FAILURE_MS)
        attempt(backend, access, body, data);
    while (access == ACCESS_REMOVE && backend_shorten_step(backend))
        attempt(backend, access, body, data);
    if (backend->failure == FAILURE_LOST && monotonic_ms() - start >= SLOW_FAILURE_MS)
        backend->resting_till = monotonic_ms() + REST_MS;
    return !backend->failure;
}

bool backend_copy_to(struct backend *from, struct backend *to,
                     void (*body)(struct backend *backend, void *data), void *data)
{
    if (to && !backend_transact(to, ACCESS_WRITE, body, data))
        backend_fail(from, to->failure, "%s", to->sentence);
    return !from->failure;
}

void backend_tidy(struct backend *backend)
{
    if (backend->connection && backend->driver->tidy)
        backend->driver->tidy(backend);
    backend->failure = FAILURE_NONE;
}

struct sql_value sql_integer(int64_t integer)
{
    return (struct sql_value){SQL_INTEGER, integer};
}

struct sql_value sql_text(const char *text)
{
    return (struct sql_value){SQL_TEXT, 0, {text, strlen(text)}};
}

struct sql_value sql_bytes(const void *bytes, size_t size)
{
    return (struct sql_value){SQL_BYTES, 0, {size ? bytes : "", size}};
}
