/*
 * A worker's side of the store: it lets an engine reuse and keep tables through the daemon (see service.h).
 * Nothing here raises or moves a term. A session that does not persist attaches nothing; the other functions
 * take NULL.
 */
#ifndef SLGD_STORE_WORKER_SIDE_H
#define SLGD_STORE_WORKER_SIDE_H

#include "store/limits.h"
#include "term/text.h"

struct store_worker;

/*
 * Has the daemon pass a request to store_session_submit, and blocks until the reply is here, through any
 * signal. The reply holds until the next exchange. False if the daemon has gone. Must not raise.
 */
typedef bool store_exchange_function(void *data, struct text request, struct text *reply);

/* Call before anything is loaded. It is freed with the engine. NULL if there is not the memory. */
struct store_worker *store_worker_attach(struct engine *engine, store_exchange_function *exchange, void *data,
                                         bool writable);

/*
 * Stops the worker adding to the store. If `reads` is false, it is also detached and *worker becomes NULL.
 * Unlike the other functions, this one may raise.
 */
void store_worker_restrict(struct store_worker **worker, bool reads);

/*
 * Call before each request that runs Prolog. From here on the engine sees what others have committed.
 * Sessions that give the same `goal`, and miss the same table, leave the work to one of them. It may be
 * empty. While the engine gets pulses, it saves its work every `checkpoint_ms`.
 */
void store_worker_begin(struct store_worker *worker, struct text goal, size_t checkpoint_ms);

struct store_outcome {
    size_t tables_stored; /* since the last flush */
    const char *warning;  /* the first trouble since the last flush, or NULL; it holds until the next begin */
};

/*
 * Call after each such request, however it ended, before its reply and before its stop is forgotten.
 * Returns once the completed tables are committed. After a stop it does not wait long for a busy store, and
 * leaves the rest for the next flush.
 */
struct store_outcome store_worker_flush(struct store_worker *worker);

#endif
