/*
 * A connection to SQLite or PostgreSQL, which is made when it is needed and made again after a failure. The
 * two differ only in their drivers: nearly all SQL above them is the same. All of it blocks; one thread at a
 * time. Nothing is kept in the server's session between transactions, so a pooler may stand in between.
 *
 * Failure sticks. Within a transaction, the statements after a failed one do nothing.
 */
#ifndef SLGD_STORE_BACKEND_H
#define SLGD_STORE_BACKEND_H

#include "store/fields.h"
#include "store/limits.h"

#define STORE_FORMAT 1
/* A segment's last ENTRY_CALLS calls can be looked up by hash. A segment with more tables counts as large. */
#define ENTRY_CALLS 8

#define SPELL(token) #token
#define SPELLED(macro) SPELL(macro)

/* In rising order of what they allow. */
enum access {
    ACCESS_READ,          /* each statement sees one moment's state */
    ACCESS_WRITE_IF_FREE, /* for what is not worth waiting for */
    ACCESS_WRITE,         /* excludes every other writer, and is durable once committed */
    ACCESS_REMOVE,        /* a write that only deletes, at most a step's worth: it works on a full disk too */
};

enum failure {
    FAILURE_NONE,
    FAILURE_OTHER,
    FAILURE_LOCKED,
    FAILURE_FULL,
    FAILURE_READ_ONLY,
    FAILURE_CORRUPT,
    FAILURE_UNOPENED,
    FAILURE_LOST,    /* a new connection may do better */
    FAILURE_REFUSED, /* not ours, or of a newer format */
};

struct sql_value {
    enum {
        SQL_NULL,
        SQL_INTEGER,
        SQL_TEXT,
        SQL_BYTES
    } type;
    int64_t integer;
    struct span span;
};

#define SQL_VALUES_MAX 16

/* The values hold until it returns. It must run no statement. False skips the remaining rows. */
typedef bool row_function(void *data, const struct sql_value *columns);

struct statement {
    const char *sql; /* a literal, with parameters $1, $2... */
    struct sql_value parameters[SQL_VALUES_MAX];
    row_function *on_row;
    void *data;
    const char *postgres_sql; /* where the dialects differ; otherwise NULL */
};

#define STEP_MAX 1024

struct backend {
    const struct driver *driver;
    char *where;
    void *connection; /* the driver's, or NULL */
    bool must_exist;  /* set after backend_open: do not create an empty store */
    bool listens;     /* set after backend_open: see backend_take_news */
    bool has_records; /* this connection has seen the tables of records.h */
    bool has_claims;  /* and that of claim_leases.h */
    enum failure failure;
    char sentence[STORE_SENTENCE_SIZE]; /* for the operator: it may name files and quote the database */
    bool was_locked;                    /* then the next write does not wait long either */
    int64_t resting_till;               /* after a slow failure, the next tries fail at once */
    int64_t step; /* how much a transaction may remove: see removal.h. A full disk shortens it. */
    struct {
        int64_t segments, bytes;
    } removed; /* by this transaction */
    /*
     * This process's other back end on the same store, if any, and the inodes that this one shows to its
     * twin.
     */
    const struct backend *twin;
    _Atomic uint64_t database_inode, shm_inode;
};

/* `where` is as in struct store_options. Does not connect. False, with a sentence, if it names nothing. */
bool backend_open(struct backend *backend, const char *where);
void backend_close(struct backend *backend);
/* True if another connection would not see the same data. */
bool backend_is_private(const struct backend *backend);
bool backend_is_postgres(const struct backend *backend);

/*
 * Outside a transaction, and without blocking: adds a field for each notification that has come on
 * QUEUE_CHANNEL. Gives the socket on which more may come, or -1.
 */
int backend_take_news(struct backend *backend, struct bytes *news);

/* True while removal goes in short steps, because the disk has been found full. */
bool backend_is_cramped(const struct backend *backend);

/*
 * Runs `body`, which may be NULL, and commits unless something failed. If the connection turns out to have
 * been lost, or a step to be too long for the disk, the body is run again, so it starts by clearing its
 * results.
 */
bool backend_transact(struct backend *backend, enum access access,
                      void (*body)(struct backend *backend, void *data), void *data);
/* Runs a write on the target of a copy, unless that is NULL. A failure there becomes the source's. */
bool backend_copy_to(struct backend *from, struct backend *to,
                     void (*body)(struct backend *backend, void *data), void *data);
void backend_run(struct backend *backend, struct statement statement);
/* The first column of the first row, or 0. */
int64_t backend_ask(struct backend *backend, struct statement statement);
/* Outside a transaction: does the housekeeping that commits put off, as far as it can. */
void backend_tidy(struct backend *backend);

/* Only the first failure of a transaction is kept. */
void backend_fail(struct backend *backend, enum failure failure, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* All that a client is told of a failure: a literal such as "it is locked", or NULL for none. */
const char *failure_in_public(enum failure failure);

struct sql_value sql_integer(int64_t integer);
struct sql_value sql_text(const char *text);
struct sql_value sql_bytes(const void *bytes, size_t size);

#endif
