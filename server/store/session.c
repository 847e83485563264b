/* Carries out the commands of one worker (see commands.h). */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "store/commands.h"
#include "store/internal.h"
#include "store/removal.h"
#include "store/shared_claim.h"

#define REPLY_WITHIN_MS 100
/* A worker that encodes faster than the database writes is held back here. */
#define UNWRITTEN_MAX ((int64_t)32 << 20)
#define PREDICATE_LENGTH_MAX 1024

enum awaited {
    AWAIT_ROOM,
    AWAIT_READ,
    AWAIT_COMMIT,
    AWAIT_CLAIM,
};

struct store_session {
    struct store_service *service;
    char *namespace;
    bool writable;
    size_t references; /* its timer and its errands */

    store_reply_function *on_reply; /* NULL unless a reply is due */
    void *reply_data;
    uv_timer_t timer;
    enum awaited awaited;
    struct bytes result;
    char warning[STORE_SENTENCE_SIZE]; /* goes with the next reply */

    struct task *read;      /* the one that is awaited; any other has been abandoned */
    struct segment segment; /* being received, if it has a predicate */
    int64_t unwritten, committed_tables, lost_segments;
    struct claim claim;
    struct shared_claim *shared_claim; /* while the claim is held; may be NULL */
};

struct task {
    struct errand errand;
    struct store_session *session;
    enum command command;
    struct segment segment;
    enum listing listing;
    int64_t from, before; /* `from` is an id, a block's number or a call's hash */
    bool is_thorough;     /* the hash is to be sought in all of each large segment */
    struct reading reading;
    int64_t to_evict;   /* the most that must still go to make room for the segment */
    int64_t store_size; /* with the segment, or 0 if it has had to wait for another step of eviction */
};

static void release(struct store_session *session)
{
    if (--session->references > 0)
        return;
    segment_free(&session->segment);
    bytes_free(&session->result);
    free(session->namespace);
    free(session);
}

__attribute__((format(printf, 2, 3))) static void warn(struct store_session *session, const char *format, ...)
{
    char sentence[STORE_SENTENCE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(sentence, sizeof sentence, format, arguments);
    va_end(arguments);
    service_log(session->service, sentence);
    if (!session->warning[0])
        memcpy(session->warning, sentence, sizeof sentence);
}

static void reply(struct store_session *session, enum reply status)
{
    struct bytes message = session->result;
    store_reply_function *on_reply = session->on_reply;
    bytes_add(&message, span_of(session->warning));
    bytes_add_number(&message, strlen(session->warning));
    bytes_add_number(&message, status);
    if (message.has_failed)
        bytes_free(&message);
    session->result = (struct bytes){0};
    session->warning[0] = '\0';
    session->on_reply = NULL;
    uv_timer_stop(&session->timer);
    on_reply(session->reply_data, message.start, message.length);
}

static bool awaits_claim(const struct store_session *session)
{
    return session->claim.state == CLAIM_WAITING || shared_claim_is_waiting(session->shared_claim);
}

static bool must_wait(const struct store_session *session)
{
    switch (session->awaited) {
    case AWAIT_ROOM:
        return session->unwritten > UNWRITTEN_MAX;
    case AWAIT_READ:
        return session->read != NULL;
    case AWAIT_COMMIT:
        return session->unwritten > 0;
    case AWAIT_CLAIM:
        return awaits_claim(session);
    }
    return false;
}

static void reply_if_ready(struct store_session *session)
{
    if (!session->on_reply || must_wait(session))
        return;
    if (session->awaited == AWAIT_COMMIT) {
        bytes_add_number(&session->result, (uint64_t)session->committed_tables);
        bytes_add_number(&session->result, (uint64_t)session->lost_segments);
        session->committed_tables = session->lost_segments = 0;
    }
    reply(session, REPLY_DONE);
}

static void on_timer(uv_timer_t *timer)
{
    struct store_session *session = timer->data;
    if (must_wait(session))
        reply(session, REPLY_LATER);
    else
        reply_if_ready(session);
}

/* Replies from the timer and not at once, since a reply may close sessions, and so change the claims. */
static void reply_soon(void *data)
{
    struct store_session *session = data;
    if (session->on_reply && !must_wait(session))
        uv_timer_start(&session->timer, on_timer, 0, 0);
}

/* Of this daemon's sessions that want the same thing, only the one that holds the claim deals with other
 * daemons. */
static void share_claim(void *data)
{
    struct store_session *session = data;
    const struct claim *claim = &session->claim;
    if (claim->state == CLAIM_HELD) {
        uint64_t seed = XXH3_64bits(claim->namespace, strlen(claim->namespace));
        uint64_t key = XXH3_64bits_withSeed(claim->key, sizeof claim->key, seed);
        session->shared_claim = shared_claim_open(session->service, key, reply_soon, session);
    }
    reply_soon(session);
}

static void leave_claim(struct store_session *session, bool is_done)
{
    shared_claim_close(session->shared_claim);
    session->shared_claim = NULL;
    claim_leave(&session->service->claims, &session->claim, is_done);
}

/* A write evicts no more than it adds, so it never waits for all of a store that is far over the limit. */
static void add_segment(struct backend *backend, struct task *task)
{
    int64_t room = task->session->service->size_limit - segment_size(&task->segment);
    task->store_size =
        evict_down_to(backend, room, &task->to_evict) ? catalog_add(backend, &task->segment) : 0;
}

static void find_indexes(struct backend *backend, struct task *task)
{
    const struct segment_name *name = &task->segment.name;
    uint32_t hash = (uint32_t)task->from;
    catalog_find_indexes(backend, name, hash, &task->reading);
    task->is_thorough = task->is_thorough && directories_find(&task->session->service->directories, backend,
                                                              name, hash, &task->reading);
}

static void run_task(struct backend *backend, struct errand *errand)
{
    struct task *task = (struct task *)errand;
    if (task->command == COMMAND_READ_INDEXES)
        catalog_read_indexes(backend, &task->segment.name, task->listing, task->from, task->before,
                             &task->reading);
    else if (task->command == COMMAND_FIND_INDEXES)
        find_indexes(backend, task);
    else if (task->command == COMMAND_READ_BLOCKS)
        catalog_read_blocks(backend, &task->segment.name, task->from, &task->reading);
    else if (task->command == COMMAND_END)
        add_segment(backend, task);
    else if (task->from)
        remove_segment(backend, task->from);
    else
        catalog_remove(backend, &task->segment.name);
}

static void finish_task(struct errand *errand, const char *failure);

/* Takes over the segment in `wanted`. NULL if there is not the memory. */
static struct task *submit_task(struct store_session *session, struct task wanted)
{
    struct task *task = malloc(sizeof *task);
    if (!task) {
        segment_free(&wanted.segment);
        warn(session, "the store is out of memory");
        return NULL;
    }
    bool reads = wanted.command <= COMMAND_READ_BLOCKS;
    *task = wanted;
    task->errand = (struct errand){reads ? ACCESS_READ : ACCESS_WRITE, run_task, finish_task};
    task->session = session;
    task->segment.name.namespace = session->namespace;
    session->references++;
    if (reads)
        lane_submit(session->service->reader, &task->errand);
    else
        service_write(session->service, &task->errand);
    return task;
}

static void finish_reading(struct task *task)
{
    struct store_session *session = task->session;
    for (struct fields damaged = fields_of(&task->reading.damaged); damaged.length > 0;) {
        int64_t id = (int64_t)fields_take_number(&damaged);
        warn(session, "segment %lld of the store is damaged, and is being dropped", (long long)id);
        submit_task(session, (struct task){.command = COMMAND_CONDEMN, .from = id});
    }
    if (task->reading.id && task->from == 1)
        service_touch(session->service, task->reading.id);
    if (session->read != task)
        return;
    session->result = task->reading.content;
    task->reading.content = (struct bytes){0};
    bytes_add_number(&session->result, task->command == COMMAND_FIND_INDEXES ? task->is_thorough
                                                                             : (uint64_t)task->reading.next);
}

static void finish_task(struct errand *errand, const char *failure)
{
    struct task *task = (struct task *)errand;
    struct store_session *session = task->session;
    if (failure) {
        if (!session->warning[0])
            describe_failure(session->warning, errand->access, failure);
    } else if (errand->access == ACCESS_READ) {
        finish_reading(task);
    } else if (task->command == COMMAND_END && !task->store_size) {
        service_write(session->service, errand);
        return;
    } else if (task->store_size > session->service->size_limit) {
        service_evict(session->service);
    }
    if (session->read == task)
        session->read = NULL;
    if (task->command == COMMAND_END || task->command == COMMAND_DISCARD) {
        session->unwritten -= segment_size(&task->segment);
        session->committed_tables += failure ? 0 : task->segment.tables;
        session->lost_segments += failure != NULL;
    }
    reading_free(&task->reading);
    segment_free(&task->segment);
    free(task);
    reply_if_ready(session);
    release(session);
}

static void take_exactly(struct fields *request, char *bytes, size_t size)
{
    struct span field = fields_take(request);
    if (field.length == size)
        memcpy(bytes, field.start, size);
    else
        request->has_failed = true;
}

static int64_t take_count(struct fields *request)
{
    uint64_t count = fields_take_number(request);
    request->has_failed |= count > (uint64_t)1 << 48;
    return (int64_t)count;
}

static void start_reading(struct store_session *session, enum command command, struct fields *request)
{
    struct task task = {.command = command};
    take_exactly(request, task.segment.name.fingerprint, STORE_FINGERPRINT_SIZE);
    if (command == COMMAND_READ_BLOCKS)
        task.segment.name.digest = (int64_t)fields_take_number(request);
    if (command == COMMAND_READ_INDEXES)
        task.listing = (enum listing)(fields_take_number(request) % LISTING_COUNT);
    task.from = take_count(request);
    if (command == COMMAND_READ_INDEXES)
        task.before = (int64_t)fields_take_number(request);
    if (command == COMMAND_FIND_INDEXES)
        task.is_thorough = fields_take_number(request) != 0;
    if (!request->has_failed)
        session->read = submit_task(session, task);
    session->awaited = AWAIT_READ;
}

static struct task take_removal(enum command command, struct fields *request)
{
    struct task task = {.command = command};
    take_exactly(request, task.segment.name.fingerprint, STORE_FINGERPRINT_SIZE);
    task.segment.name.digest = (int64_t)fields_take_number(request);
    return task;
}

static void discard(struct store_session *session, struct fields *request)
{
    struct task task = take_removal(COMMAND_DISCARD, request);
    request->has_failed |= !session->writable;
    if (!request->has_failed && submit_task(session, task))
        session->unwritten += segment_size(&task.segment);
}

static void condemn(struct store_session *session, struct fields *request)
{
    struct task task = take_removal(COMMAND_CONDEMN, request);
    if (request->has_failed)
        return;
    warn(session, "a segment of the store is damaged: it does not decode, and is being dropped");
    submit_task(session, task);
}

/*
 * Whether text is UTF-8 without NUL. PostgreSQL would refuse anything else, and that would fail the other
 * sessions' segments in the same commit.
 */
static bool is_plain_text(struct span text)
{
    json_t *string = memchr(text.start, '\0', text.length) ? NULL : json_stringn(text.start, text.length);
    json_decref(string);
    return string != NULL;
}

static void begin_segment(struct store_session *session, struct fields *request)
{
    segment_free(&session->segment);
    take_exactly(request, session->segment.name.fingerprint, STORE_FINGERPRINT_SIZE);
    struct span predicate = fields_take(request);
    if (predicate.length > PREDICATE_LENGTH_MAX || !is_plain_text(predicate))
        predicate = (struct span){"?", 1};
    request->has_failed |= !session->writable;
    if (!request->has_failed)
        session->segment.predicate = strndup(predicate.start, predicate.length);
}

/* False if no segment is being received, or if it has had to be given up. */
static bool segment_fits(struct store_session *session)
{
    struct segment *segment = &session->segment;
    if (!segment->predicate)
        return false;
    if (segment_size(segment) > session->service->size_limit)
        warn(session, "a table of %s is not stored: it is larger than the store's size limit",
             segment->predicate);
    else if (segment->blocks.has_failed || segment->index.has_failed)
        warn(session, "a table of %s is not stored: the daemon is out of memory", segment->predicate);
    else
        return true;
    segment_free(segment);
    session->lost_segments++;
    return false;
}

static void add_block(struct store_session *session, struct fields *request)
{
    struct span block = fields_take(request);
    if (segment_fits(session))
        bytes_add_field(&session->segment.blocks, block);
}

static void end_segment(struct store_session *session, struct fields *request)
{
    struct segment *segment = &session->segment;
    segment->tables = take_count(request);
    segment->answers = take_count(request);
    struct span index = fields_take(request);
    if (segment->predicate)
        bytes_add(&segment->index, index);
    if (request->has_failed || !segment_fits(session))
        return;
    int64_t size = segment_size(segment);
    if (submit_task(session, (struct task){.command = COMMAND_END, .segment = *segment, .to_evict = size}))
        session->unwritten += size;
    else
        session->lost_segments++;
    *segment = (struct segment){0};
}

static void enter_claim(struct store_session *session, struct fields *request)
{
    leave_claim(session, false);
    take_exactly(request, session->claim.key, CLAIM_KEY_SIZE);
    if (!request->has_failed)
        claim_enter(&session->service->claims, &session->claim);
    share_claim(session);
    session->awaited = AWAIT_CLAIM;
}

static void stop_waiting(struct store_session *session)
{
    if (awaits_claim(session))
        leave_claim(session, false);
    bytes_free(&session->result);
    session->read = NULL;
    session->awaited = AWAIT_ROOM;
}

static void carry_out(struct store_session *session, struct fields *request)
{
    uint64_t command = fields_take_number(request);
    if (command != COMMAND_RESUME)
        stop_waiting(session);
    switch (command) {
    case COMMAND_READ_INDEXES:
    case COMMAND_FIND_INDEXES:
    case COMMAND_READ_BLOCKS:
        start_reading(session, (enum command)command, request);
        break;
    case COMMAND_CONDEMN:
        condemn(session, request);
        break;
    case COMMAND_BEGIN:
        begin_segment(session, request);
        break;
    case COMMAND_BLOCK:
        add_block(session, request);
        break;
    case COMMAND_END:
        end_segment(session, request);
        break;
    case COMMAND_DISCARD:
        discard(session, request);
        break;
    case COMMAND_COMMIT:
        session->awaited = AWAIT_COMMIT;
        break;
    case COMMAND_CLAIM:
        enter_claim(session, request);
        break;
    case COMMAND_RELEASE:
        leave_claim(session, fields_take_number(request) != 0);
        break;
    case COMMAND_RESUME:
        break;
    default:
        request->has_failed = true;
    }
}

void store_session_submit(struct store_session *session, const char *request, size_t size,
                          store_reply_function *on_reply, void *data)
{
    struct fields rest = {request, size};
    while (rest.length > 0 && !rest.has_failed)
        carry_out(session, &rest);
    session->on_reply = on_reply;
    session->reply_data = data;
    if (rest.has_failed) {
        stop_waiting(session);
        segment_free(&session->segment);
        warn(session, "a session sent the store a malformed request");
        reply(session, REPLY_FAILED);
        return;
    }
    uv_timer_start(&session->timer, on_timer, REPLY_WITHIN_MS, 0);
    reply_if_ready(session);
}

struct store_session *store_session_open(struct store_service *service, const char *namespace, bool writable)
{
    struct store_session *session = malloc(sizeof *session);
    char *copy = strdup(namespace);
    if (!session || !copy) {
        free(session);
        free(copy);
        return NULL;
    }
    *session = (struct store_session){service, copy, writable, .references = 1};
    session->claim = (struct claim){.namespace = copy, .may_hold = writable, share_claim, session};
    uv_timer_init(service->loop, &session->timer);
    session->timer.data = session;
    return session;
}

static void on_timer_closed(uv_handle_t *timer)
{
    release(timer->data);
}

void store_session_close(struct store_session *session)
{
    if (!session)
        return;
    session->on_reply = NULL;
    session->read = NULL;
    leave_claim(session, false);
    uv_close((uv_handle_t *)&session->timer, on_timer_closed);
}
