#include "worker/worker.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/random.h>
#include <time.h>
#include <unistd.h>

#include "builtin/builtins.h"
#include "builtin/output.h"
#include "debug/debug.h"
#include "load/load.h"
#include "store/worker_side.h"
#include "term/error.h"
#include "terms/encode.h"
#include "vm/machine.h"
#include "worker/exception.h"
#include "worker/lifeline.h"
#include "worker/observation.h"
#include "worker/sandbox.h"

#define QUIET_BEFORE_REHEARSAL_MS 20

static const struct operation {
    void (*run)(struct worker *worker);
    bool closes_query; /* before it starts */
    bool runs_program; /* so it may write, and complete tables */
    bool gives_page;
} operations[OPERATION_END] = {
    [OPERATION_OPEN] = {operation_open, .runs_program = true},
    [OPERATION_LOAD] = {operation_load, .runs_program = true},
    [OPERATION_UNLOAD] = {operation_unload, .runs_program = true},
    [OPERATION_UPDATE_FACTS] = {operation_update_facts},
    [OPERATION_RUN] = {operation_run, .closes_query = true, .runs_program = true, .gives_page = true},
    [OPERATION_EXPLAIN] = {operation_explain, .closes_query = true, .runs_program = true, .gives_page = true},
    [OPERATION_NEXT] = {operation_next, .runs_program = true, .gives_page = true},
    [OPERATION_CLOSE_QUERY] = {operation_close_query, .runs_program = true},
    [OPERATION_LIST_TABLES] = {operation_list_tables},
    [OPERATION_ABOLISH_TABLES] = {operation_abolish_tables},
    [OPERATION_CHANGE] = {operation_change, .runs_program = true},
    [OPERATION_FREEZE] = {operation_freeze},
};

/* One operation, from its request to its reply. */
struct turn {
    struct worker *worker;
    const struct operation *operation;
    const char *warning;
};

static double now_ms(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static enum status run_operation(struct engine *engine, void *data)
{
    const struct turn *turn = data;
    debug_begin_request(engine);
    /* A query that the tracer has paused may be in the midst of a table, where nothing else can run. */
    if (tracer_is_paused(engine) && turn->operation->run != operation_next)
        operation_close_query(turn->worker);
    if (turn->operation->closes_query)
        profiler_close(engine);
    poll_interrupt(engine);
    if (turn->operation->closes_query) {
        operation_close_query(turn->worker);
        tabling_forget_warnings(engine);
    }
    turn->operation->run(turn->worker);
    return STATUS_SUCCESS;
}

static void add_statistics(struct worker *worker)
{
    const struct worker_query *query = &worker->query;
    struct table_counts counts = tabling_counts(worker->engine);
    unsigned long long microseconds = (unsigned long long)(query->time_ms * 1e3);
    buffer_add_format(
        worker->engine, reply_member(&worker->reply, "stats"),
        "{\"time_ms\":%llu.%03llu,\"tables_computed\":%" PRIu64 ",\"tables_reused\":%" PRIu64 ","
        "\"tables_stored\":%zu,\"tables_checked\":%" PRIu64 ",\"tables_kept\":%" PRIu64 ","
        "\"tables_recomputed\":%" PRIu64 ",\"tables_resumed\":%" PRIu64 ",\"checkpoints_saved\":%" PRIu64 "}",
        microseconds / 1000, microseconds % 1000, counts.computed - query->counts_before.computed,
        counts.reused - query->counts_before.reused, query->tables_stored,
        counts.checked - query->counts_before.checked, counts.kept - query->counts_before.kept,
        counts.recomputed - query->counts_before.recomputed, counts.resumed - query->counts_before.resumed,
        counts.checkpoints - query->counts_before.checkpoints);
}

static void add_warning(struct worker *worker, struct text sentence, size_t *count)
{
    struct reply *reply = &worker->reply;
    if ((*count)++ == 0)
        encode_raw(worker->engine, reply_member(reply, "warnings"), "[");
    else
        encode_raw(worker->engine, &reply->json, ",");
    encode_string(worker->engine, &reply->json, sentence);
}

static void add_warnings(const struct turn *turn)
{
    struct worker *worker = turn->worker;
    size_t count = 0;
    for (struct buffer sentence = {0};
         turn->operation->runs_program && tabling_take_warning(worker->engine, &sentence); sentence.count = 0)
        add_warning(worker, buffer_text(&sentence), &count);
    bool may_trespass = turn->operation->runs_program || turn->operation->run == operation_update_facts;
    term trespasses = may_trespass ? take_trespass_warnings(worker->engine) : ATOM_NIL;
    for (; is_pair(trespasses); trespasses = argument_of(trespasses, 1))
        add_warning(worker, string_text(argument_of(trespasses, 0)), &count);
    if (turn->warning)
        add_warning(worker, text_of(turn->warning), &count);
    if (count > 0)
        encode_raw(worker->engine, &worker->reply.json, "]");
}

/* Adds "sought": the paths of sources that were not found, so that a client can send them and load again. */
static void add_sought_paths(struct engine *engine, struct reply *reply)
{
    term paths = take_sought_paths(engine);
    if (paths == ATOM_NIL)
        return;
    encode_raw(engine, reply_member(reply, "sought"), "[");
    for (; is_pair(paths); paths = argument_of(paths, 1)) {
        reply_separate(reply);
        encode_string(engine, &reply->json, atom_text(engine, argument_of(paths, 0)));
    }
    encode_raw(engine, &reply->json, "]");
}

/*
 * Adds the last members, with the memory limit lifted: a session at its limit must still get a reply, and
 * all that is added here is bounded.
 */
static enum status finish_reply(struct engine *engine, void *data)
{
    const struct turn *turn = data;
    struct reply *reply = &turn->worker->reply;
    engine->memory.unlimited = true;
    if (turn->operation->runs_program) {
        encode_string(engine, reply_member(reply, "output"), output_pending(engine));
        output_clear(engine);
        add_sought_paths(engine, reply);
    }
    if (turn->operation->gives_page)
        add_statistics(turn->worker);
    if (turn->operation->gives_page || turn->operation->run == operation_close_query)
        observation_report(turn->worker);
    if (turn->worker->parameters.values[PARAMETER_PROGRAM].start)
        buffer_add_format(engine, reply_member(reply, "version"), "%" PRId64, turn->worker->settings.version);
    add_warnings(turn);
    reply_finish(reply);
    engine->memory.unlimited = false;
    return STATUS_SUCCESS;
}

static void perform(struct turn *turn)
{
    struct worker *worker = turn->worker;
    struct span goal = worker->parameters.values[PARAMETER_GOAL];
    double start = now_ms();
    if (turn->operation->runs_program)
        store_worker_begin(worker->store, (struct text){goal.start ? goal.start : "", goal.length},
                           worker->settings.checkpoint_ms);
    if (engine_protect(worker->engine, run_operation, turn) == STATUS_EXCEPTION) {
        report_exception(worker, worker->engine->ball);
        if (turn->operation->gives_page)
            operation_close_query(worker);
    }
    profiler_sample(worker->engine, false);
    if (!turn->operation->runs_program)
        return;
    struct store_outcome outcome = store_worker_flush(worker->store);
    turn->warning = outcome.warning;
    worker->query.tables_stored += outcome.tables_stored;
    worker->query.time_ms += now_ms() - start;
}

static enum status clear_reply(struct engine *engine, void *reply)
{
    (void)engine;
    reply_clear(reply);
    return STATUS_SUCCESS;
}

/* Leaves the whole reply in worker->reply. False if the system has no memory even for that. */
static bool take_turn(struct worker *worker, enum packet_kind kind, struct span parameters)
{
    struct engine *engine = worker->engine;
    struct turn turn = {worker, &operations[kind]};
    uint64_t scratch_serial = engine->memory.next_serial;
    parameters_read(&worker->parameters, parameters);
    perform(&turn);
    link_end_operation();
    bool is_finished = engine_protect(engine, finish_reply, &turn) == STATUS_SUCCESS;
    scratch_release(engine, scratch_serial);
    bytes_drop(&worker->store_reply, worker->store_reply.length);
    return is_finished;
}

static bool serve(struct worker *worker, const struct packet *packet)
{
    link_begin_operation(packet->number);
    return take_turn(worker, packet->kind, bytes_span(&worker->request)) &&
           link_send(PACKET_REPLY, worker->reply.code, reply_text(&worker->reply)) &&
           engine_protect(worker->engine, clear_reply, &worker->reply) == STATUS_SUCCESS;
}

static bool exchange_with_store(void *data, struct text request, struct text *reply)
{
    struct worker *worker = data;
    /* Pulses start at the first request to the store, since there is nothing to save before that. */
    link_set_pulsing(worker->settings.persistence == PERSIST_READWRITE);
    if (!link_send(PACKET_STORE, 0, request) || !link_receive(&(struct packet){0}, &worker->store_reply))
        return false;
    *reply = (struct text){bytes_span(&worker->store_reply).start, worker->store_reply.length};
    return true;
}

/*
 * Most of a new process's time goes in first touching its pages. A spare that is not wanted at once touches
 * them now, by loading an empty source and unloading it again.
 */
static void rehearse(struct worker *worker)
{
    struct span parameters = span_of("{\"sources\":[{\"name\":\"\",\"text\":\"\"}],\"name\":\"\"}");
    builtins_start_session(worker->engine, 0);
    take_turn(worker, OPERATION_OPEN, parameters);
    take_turn(worker, OPERATION_UNLOAD, parameters);
    reply_clear(&worker->reply);
}

static bool take_settings(struct worker *worker)
{
    uint64_t seed;
    if (!link_receive(&(struct packet){0}, &worker->request) ||
        getrandom(&seed, sizeof seed, 0) != sizeof seed)
        return false;
    memcpy(&worker->settings, worker->request.start, sizeof worker->settings);
    builtins_start_session(worker->engine, seed);
    output_set_limit(worker->engine, worker->settings.output_bytes);
    return true;
}

static enum status start_session(struct engine *engine, void *data)
{
    struct worker *worker = data;
    reply_open(&worker->reply, engine);
    if (link_stays_quiet(QUIET_BEFORE_REHEARSAL_MS))
        rehearse(worker);
    if (!take_settings(worker))
        return STATUS_FAILURE;
    enum persistence persistence = worker->settings.persistence;
    if (persistence != PERSIST_OFF)
        worker->store =
            store_worker_attach(engine, exchange_with_store, worker, persistence == PERSIST_READWRITE);
    machine_set_memory_limit(engine, worker->settings.memory_bytes);
    return status_of(worker->store || persistence == PERSIST_OFF);
}

/* The memory that a session asks for comes on top of its program's, within the operator's limit. */
static enum status start_from_template(struct engine *engine, void *data)
{
    struct worker *worker = data;
    if (!take_settings(worker))
        return STATUS_FAILURE;
    enum persistence persistence = worker->settings.persistence;
    if (persistence != PERSIST_READWRITE)
        store_worker_restrict(&worker->store, persistence == PERSIST_READ);
    /* A template skips this, or a program that is often updated would waste a chunk on each version. */
    if (!worker->may_fork)
        memory_start_small(engine);
    size_t wanted = engine->memory.used + worker->settings.memory_bytes;
    machine_set_memory_limit(engine, wanted < engine->memory.limit ? wanted : engine->memory.limit);
    return STATUS_SUCCESS;
}

static bool greet(struct worker *worker, enum status (*start)(struct engine *engine, void *data))
{
    return link_send(PACKET_READY, 0, (struct text){0}) &&
           engine_protect(worker->engine, start, worker) == STATUS_SUCCESS;
}

/* Returns only in the children, each of which is a new worker. */
static bool be_template(struct worker *worker, const struct sandbox *sandbox)
{
    worker->may_fork = lifeline_serve().may_fork;
    return (worker->may_fork || sandbox_tighten(sandbox)) && greet(worker, start_from_template);
}

void worker_main(struct engine *engine, const struct sandbox *sandbox, bool may_fork)
{
    struct worker worker = {engine};
    link_open(engine);
    if (!sandbox_enter(sandbox, may_fork) || !greet(&worker, start_session))
        return;
    struct packet packet;
    while (link_receive(&packet, &worker.request))
        if (!serve(&worker, &packet) || (packet.kind == OPERATION_FREEZE && !be_template(&worker, sandbox)))
            return;
    _exit(EXIT_SUCCESS);
}
