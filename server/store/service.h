/*
 * The daemon's side of the store. It answers the requests that workers make (see worker_side.h), whose bytes
 * the rest of the daemon only carries. Call everything on the loop's thread; the database is used on libuv's
 * pool, so fork the workers' template before the store is opened.
 */
#ifndef SLGD_STORE_SERVICE_H
#define SLGD_STORE_SERVICE_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>
#include <uv.h>

#include "store/lane.h"

struct store_service;
struct store_session;

struct store_options {
    const char *where;   /* an SQLite file, ":memory:" or a postgresql:// URI; NULL for the user's cache */
    uint64_t size_limit; /* in bytes; 0 for STORE_DEFAULT_SIZE_LIMIT */
    void (*log)(void *data, const char *warning);
    void *log_data;
    bool tells_details; /* the only client is the operator, so it gets the log's full sentences */
};

/*
 * NULL, with a sentence in `refusal`, if the database is not ours or is of a newer format. One that merely
 * cannot be used just now is logged, and tried again whenever it is needed.
 */
struct store_service *store_service_open(uv_loop_t *loop, const struct store_options *options,
                                         char refusal[STORE_SENTENCE_SIZE]);
/* Call once every session is closed. It finishes its work and frees itself as the loop runs on. */
void store_service_close(struct store_service *service);

/* For the layers above, which keep programs and jobs in the store. Not once it is closed. */
void store_service_submit(struct store_service *service, struct errand *errand);
/* The same, for an errand that uses only the functions of queue.h or claim_leases.h. */
void store_service_submit_to_queue(struct store_service *service, struct errand *errand);
/* For a client or for the log: "the store cannot be read: " or "written: ", and the cause. */
void describe_failure(char sentence[STORE_SENTENCE_SIZE], enum access access, const char *cause);

/* Is told of notifications on QUEUE_CHANNEL. Some may be missed, and SQLite has none. */
typedef void news_function(void *data, struct span payload);
void store_service_listen(struct store_service *service, news_function *on_news, void *data);

/* NULL if there is not the memory. Unless it is `writable`, the session can add nothing. */
struct store_session *store_session_open(struct store_service *service, const char *namespace, bool writable);
/* Whatever it was computing for others passes to one of them. No callback follows. Takes NULL too. */
void store_session_close(struct store_session *session);

/* The callee owns `reply`, which is from malloc. It may be NULL, with size 0: send that on as well. */
typedef void store_reply_function(void *data, char *reply, size_t size);

/*
 * The request is not kept. `on_reply` is called once, perhaps before this returns, and always within about a
 * tenth of a second: a worker that waits for the store still notices a cancel.
 */
void store_session_submit(struct store_session *session, const char *request, size_t size,
                          store_reply_function *on_reply, void *data);

/*
 * Called once, even while closing. The callee owns `result`. If that is NULL, `failure` says why, in words
 * fit for a client.
 */
typedef void store_result_function(void *data, json_t *result, const char *failure);

/*
 * `predicate` is such as "p/3", or NULL for all. The results:
 *
 *     list  {"predicates": [{"predicate", "versions", "tables", "answers", "bytes", "last_used"}]}
 *     drop  {"tables", "answers", "bytes"}
 */
void store_service_list(struct store_service *service, const char *namespace, const char *predicate,
                        store_result_function *on_result, void *data);
void store_service_drop(struct store_service *service, const char *namespace, const char *predicate,
                        store_result_function *on_result, void *data);

#endif
