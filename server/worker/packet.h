/*
 * What passes between the daemon, the template and the workers. All three are the same executable, so
 * structs go as they are.
 *
 * A worker says READY, and is sent its SETTINGS. From then on it is sent one operation at a time, whose
 * payload is the request's JSON parameters, and ends each with a REPLY, whose payload is the JSON of the
 * result or the error. Before that it may send PROGRESS, and STORE, which the daemon answers with STORE.
 */
#ifndef SLGD_WORKER_PACKET_H
#define SLGD_WORKER_PACKET_H

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The one socket of the template, and of a worker. */
#define DAEMON_DESCRIPTOR 3
#define TEMPLATE_FLAG "--template"

/* Each carries the serial of the operation that it is meant for, so that it cannot hit the next. */
#define SIGNAL_CANCEL (SIGRTMIN + 0)
#define SIGNAL_TIMEOUT (SIGRTMIN + 1)
#define SIGNAL_PROGRESS (SIGRTMIN + 2)
/* From the worker's own timer. */
#define SIGNAL_PULSE (SIGRTMIN + 3)

#define SESSION_ID_SIZE 33

enum packet_kind {
    PACKET_READY,
    PACKET_SETTINGS,
    PACKET_REPLY,
    PACKET_PROGRESS,
    PACKET_STORE,
    OPERATION_OPEN,
    OPERATION_LOAD,
    OPERATION_UNLOAD,
    OPERATION_UPDATE_FACTS,
    OPERATION_RUN,
    OPERATION_EXPLAIN,
    OPERATION_NEXT,
    OPERATION_CLOSE_QUERY,
    OPERATION_LIST_TABLES,
    OPERATION_ABOLISH_TABLES,
    OPERATION_CHANGE, /* applies the next version's change to a published program */
    OPERATION_FREEZE, /* the worker becomes that version's template, and from then on only forks */
    OPERATION_END,    /* never sent: the daemon ends the session when its turn comes */
};

struct usage {
    uint64_t memory_bytes, tables, answers;
};

struct packet {
    uint64_t kind;
    int64_t number; /* an operation's serial; a reply's error code, or 0 */
    uint64_t size;  /* of the payload that follows */
    struct usage usage;
};

enum persistence {
    PERSIST_READWRITE,
    PERSIST_READ,
    PERSIST_OFF,
};

struct session_settings {
    size_t memory_bytes, page_bytes, output_bytes;
    enum persistence persistence;
    size_t checkpoint_ms;
    char id[SESSION_ID_SIZE];
    int64_t version; /* of the published program that it opens, or 0 */
};

/* From the daemon to the template. Workers go by number, since a process id may be used again. */
struct order {
    enum {
        ORDER_PRECOMPILE,
        ORDER_FORK, /* comes with the worker's socket */
        ORDER_SIGNAL,
    } kind;
    int signal;
    uint64_t worker;
    int64_t serial;
    uint64_t parent; /* the program's template that is to fork it, or 0 */
    bool may_fork;   /* it is to become such a template */
};

/* From the template, once for each worker. */
struct obituary {
    uint64_t worker;
    int64_t status; /* from waitpid, or a negated errno if it could not be forked */
};

#endif
