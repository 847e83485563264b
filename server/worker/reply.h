/*
 * The reply that a worker is writing. The members of a result are also those of an error's data, so the
 * text starts as an error does, and a result is sent from its second brace:
 *
 *     {"data":{"answers":[...],"output":""},"code":1003,"message":"..."}
 */
#ifndef SLGD_WORKER_REPLY_H
#define SLGD_WORKER_REPLY_H

#include "term/text.h"
#include "wire/protocol.h"

struct predicate;

/* The buffers are scratch memory older than any operation, so no raise frees them. */
struct reply {
    struct engine *engine;
    struct buffer json, message;
    size_t settled;     /* how much of the JSON outlives an exception */
    const char *closer; /* the brackets that close the JSON at that point */
    int code;           /* 0 for a result */
};

void reply_open(struct reply *reply, struct engine *engine);
void reply_clear(struct reply *reply);

/* Starts a member, and gives the buffer to write its value in. */
struct buffer *reply_member(struct reply *reply, const char *name);
/* Adds a comma, unless an array or object has just been opened. */
void reply_separate(struct reply *reply);
/* Appends a predicate's name, after "Module:" if a query would need that to reach it. */
void predicate_name_add(struct engine *engine, struct buffer *text, const struct predicate *predicate);
/* Adds a string: that name, a slash and the arity. */
void reply_add_indicator(struct reply *reply, const struct predicate *predicate);

static inline void reply_settle(struct reply *reply, const char *closer)
{
    reply->settled = reply->json.count;
    reply->closer = closer;
}

/* Drops what has not been settled. */
void reply_rewind(struct reply *reply);

/* Makes it an error, and gives the empty buffer for its message. */
struct buffer *reply_fail(struct reply *reply, enum rpc_error error);

void reply_finish(struct reply *reply);
struct text reply_text(const struct reply *reply);

#endif
