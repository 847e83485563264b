/* A shelf that is the daemon's store: each of its operations becomes a command (see commands.h). */
#include "store/worker_side.h"

#include <endian.h>
#include <stdio.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "store/commands.h"
#include "store/fields.h"
#include "table/pulse.h"
#include "table/stored/format.h"
#include "table/stored/stored.h"
#include "term/error.h"

/* Commands that have no result are sent in batches of about this size. */
#define BATCH_SIZE ((size_t)128 << 10)
/* A request that has been told to stop waits for the store this many tenths of a second at a time. */
#define STOPPED_WAITS_MAX 15

struct store_worker {
    struct shelf shelf;
    struct engine *engine;
    store_exchange_function *exchange;
    void *data;
    bool writable;
    byte_vector request;

    uint64_t goal_hash;
    bool has_claimed;                  /* since the last flush */
    size_t tables_sent, segments_sent; /* since the last commit */
    size_t tables_stored;              /* since the last flush */
    char warning[STORE_SENTENCE_SIZE];
    bool warning_is_given;
};

static struct store_worker *worker_of(struct shelf *shelf)
{
    return (struct store_worker *)shelf;
}

static void warn(struct store_worker *worker, struct span warning)
{
    if (!worker->warning[0] || worker->warning_is_given)
        snprintf(worker->warning, sizeof worker->warning, "%.*s", (int)warning.length, warning.start);
    worker->warning_is_given = false;
}

static void add_number(struct store_worker *worker, uint64_t number)
{
    uint64_t little = htole64(number);
    form_add(worker->engine, &worker->request, &little, sizeof little);
}

static void add_field(struct store_worker *worker, const void *bytes, size_t size)
{
    add_number(worker, size);
    form_add(worker->engine, &worker->request, bytes, size);
}

/* Makes room for the whole command first, so that a lack of memory cannot leave half of one. */
static void add_command(struct store_worker *worker, enum command command,
                        const struct fingerprint *fingerprint, size_t field_size)
{
    vector_reserve(worker->engine, &worker->request, field_size + 128);
    add_number(worker, command);
    if (fingerprint)
        add_field(worker, fingerprint->bytes, sizeof fingerprint->bytes);
}

static enum reply exchange_once(struct store_worker *worker, struct text request, struct fields *result)
{
    struct text reply = {"", 0};
    if (!worker->exchange(worker->data, request, &reply) || reply.length == 0)
        return REPLY_FAILED;
    *result = (struct fields){reply.bytes, reply.length};
    uint64_t status = fields_take_last_number(result);
    struct span warning = fields_take_last_bytes(result, fields_take_last_number(result));
    if (warning.length > 0)
        warn(worker, warning);
    return result->has_failed ? REPLY_FAILED : (enum reply)status;
}

static enum reply go_on_waiting(struct store_worker *worker, struct fields *result)
{
    uint64_t little = htole64(COMMAND_RESUME);
    return exchange_once(worker, (struct text){(const char *)&little, sizeof little}, result);
}

/* Sends the commands so far, and gives the last one's result. */
static struct fields send_request(struct store_worker *worker)
{
    struct fields result = {"", 0};
    struct text request = {(const char *)worker->request.items, worker->request.count};
    worker->request.count = 0;
    enum reply status = exchange_once(worker, request, &result);
    for (int stopped_waits = 0; status == REPLY_LATER; status = go_on_waiting(worker, &result)) {
        if (pulses_since_stop(worker->engine) > 0 && ++stopped_waits > STOPPED_WAITS_MAX)
            pulse_deliver_stop(worker->engine);
        poll_interrupt(worker->engine);
    }
    return status == REPLY_DONE ? result : (struct fields){"", 0, true};
}

static struct text text_of_span(struct span span)
{
    return (struct text){span.start, span.length};
}

static bool receive_indexes(struct fields *result, index_receiver *receive, void *context)
{
    while (result->length > 0) {
        uint64_t position = fields_take_number(result);
        uint64_t name = fields_take_number(result);
        receive(context, position, name, text_of_span(fields_take(result)));
    }
    return !result->has_failed;
}

static bool list(struct shelf *shelf, const struct fingerprint *fingerprint, struct segment_range *range,
                 index_receiver *receive, void *context)
{
    static const enum listing listings[] = {
        [SEGMENTS_ALL] = LISTING_ALL, [SEGMENTS_LARGE] = LISTING_LARGE, [SEGMENTS_SMALL] = LISTING_SMALL};
    struct store_worker *worker = worker_of(shelf);
    add_command(worker, COMMAND_READ_INDEXES, fingerprint, 0);
    add_number(worker, listings[range->sizes]);
    add_number(worker, range->after);
    add_number(worker, range->before);
    struct fields result = send_request(worker);
    uint64_t next = fields_take_last_number(&result);
    bool is_received = receive_indexes(&result, receive, context);
    range->before = next;
    return is_received;
}

static bool find(struct shelf *shelf, const struct fingerprint *fingerprint, uint32_t call_hash,
                 bool *is_thorough, index_receiver *receive, void *context)
{
    struct store_worker *worker = worker_of(shelf);
    add_command(worker, COMMAND_FIND_INDEXES, fingerprint, 0);
    add_number(worker, call_hash);
    add_number(worker, *is_thorough);
    struct fields result = send_request(worker);
    *is_thorough = fields_take_last_number(&result) != 0;
    return receive_indexes(&result, receive, context);
}

static bool fetch(struct shelf *shelf, const struct fingerprint *fingerprint, uint64_t name,
                  block_receiver *receive, void *context)
{
    struct store_worker *worker = worker_of(shelf);
    for (uint64_t next = 1; next != 0;) {
        add_command(worker, COMMAND_READ_BLOCKS, fingerprint, 0);
        add_number(worker, name);
        add_number(worker, next);
        struct fields result = send_request(worker);
        next = fields_take_last_number(&result);
        if (result.length == 0)
            return false;
        while (result.length > 0)
            receive(context, text_of_span(fields_take(&result)));
    }
    return true;
}

static void condemn(struct shelf *shelf, const struct fingerprint *fingerprint, uint64_t name)
{
    struct store_worker *worker = worker_of(shelf);
    add_command(worker, COMMAND_CONDEMN, fingerprint, 0);
    add_number(worker, name);
    send_request(worker);
}

static bool claim(struct shelf *shelf, const struct fingerprint *fingerprint, uint32_t call_hash)
{
    struct store_worker *worker = worker_of(shelf);
    XXH128_hash_t key =
        XXH3_128bits_withSeed(fingerprint, sizeof *fingerprint, worker->goal_hash + call_hash);
    add_command(worker, COMMAND_CLAIM, NULL, 0);
    add_field(worker, &key, sizeof key);
    worker->has_claimed = true;
    return !send_request(worker).has_failed;
}

static void begin(struct shelf *shelf, const struct fingerprint *fingerprint, struct text predicate)
{
    add_command(worker_of(shelf), COMMAND_BEGIN, fingerprint, predicate.length);
    add_field(worker_of(shelf), predicate.bytes, predicate.length);
}

static void add_block(struct shelf *shelf, struct text block)
{
    struct store_worker *worker = worker_of(shelf);
    if (worker->request.count >= BATCH_SIZE)
        send_request(worker);
    add_command(worker, COMMAND_BLOCK, NULL, block.length);
    add_field(worker, block.bytes, block.length);
}

static void end(struct shelf *shelf, size_t tables, size_t answers, struct text index)
{
    struct store_worker *worker = worker_of(shelf);
    add_command(worker, COMMAND_END, NULL, index.length);
    add_number(worker, tables);
    add_number(worker, answers);
    add_field(worker, index.bytes, index.length);
    worker->tables_sent += tables;
    worker->segments_sent++;
}

static void discard(struct shelf *shelf, const struct fingerprint *fingerprint, uint64_t name)
{
    struct store_worker *worker = worker_of(shelf);
    add_command(worker, COMMAND_DISCARD, fingerprint, 0);
    add_number(worker, name);
    worker->segments_sent++;
}

static bool commit(struct shelf *shelf)
{
    struct store_worker *worker = worker_of(shelf);
    if (worker->segments_sent == 0)
        return true;
    add_command(worker, COMMAND_COMMIT, NULL, 0);
    struct fields result = send_request(worker);
    size_t stored = fields_take_number(&result), lost = fields_take_number(&result);
    bool all_kept = !result.has_failed && lost == 0 && stored >= worker->tables_sent;
    worker->tables_stored += stored;
    worker->tables_sent = worker->segments_sent = 0;
    return all_kept;
}

static enum status attach(struct engine *engine, void *data)
{
    struct store_worker **wanted = data;
    struct store_worker *worker = memory_allocate(engine, sizeof *worker);
    *worker = **wanted;
    stored_attach(engine, &worker->shelf, part_versions, worker->writable);
    *wanted = worker;
    return STATUS_SUCCESS;
}

struct store_worker *store_worker_attach(struct engine *engine, store_exchange_function *exchange, void *data,
                                         bool writable)
{
    struct store_worker wanted = {{list, find, fetch, condemn, claim, begin, add_block, end, discard, commit},
                                  engine,
                                  exchange,
                                  data,
                                  writable};
    struct store_worker *worker = &wanted;
    return engine_protect(engine, attach, (void *)&worker) == STATUS_SUCCESS ? worker : NULL;
}

void store_worker_restrict(struct store_worker **worker, bool reads)
{
    (*worker)->writable = false;
    stored_restrict((*worker)->engine, reads);
    if (!reads)
        *worker = NULL;
}

void store_worker_begin(struct store_worker *worker, struct text goal, size_t checkpoint_ms)
{
    if (!worker)
        return;
    stored_set_interval(worker->engine, (double)checkpoint_ms / 1e3);
    worker->goal_hash = XXH3_64bits(goal.bytes, goal.length);
    stored_refresh(worker->engine);
}

/* Needs no memory, and cannot be interrupted, so no one is left waiting. */
static void release_claim(struct store_worker *worker)
{
    uint64_t request[] = {htole64(COMMAND_RELEASE), htole64(pulses_since_stop(worker->engine) == 0)};
    exchange_once(worker, (struct text){(const char *)request, sizeof request}, &(struct fields){0});
    worker->has_claimed = false;
}

struct store_outcome store_worker_flush(struct store_worker *worker)
{
    if (!worker)
        return (struct store_outcome){0};
    const char *trouble = stored_keep(worker->engine);
    if (trouble)
        warn(worker, span_of(trouble));
    if (worker->has_claimed)
        release_claim(worker);
    if (worker->request.count == 0)
        vector_free(worker->engine, &worker->request);
    bool has_warning = worker->warning[0] && !worker->warning_is_given;
    worker->warning_is_given = true;
    struct store_outcome outcome = {worker->tables_stored, has_warning ? worker->warning : NULL};
    worker->tables_stored = 0;
    return outcome;
}
