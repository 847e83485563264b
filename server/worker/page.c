/* Running a goal, and taking its answers a page at a time. */
#include "chr/chr.h"
#include "debug/debug.h"
#include "explain/explain.h"
#include "load/library_advice.h"
#include "load/wording.h"
#include "syntax/reader.h"
#include "term/error.h"
#include "term/unify.h"
#include "terms/encode.h"
#include "vm/query.h"
#include "worker/answer.h"
#include "worker/exception.h"
#include "worker/observation.h"
#include "worker/program.h"
#include "worker/proof.h"

#define DEFAULT_PAGE_ANSWERS 1000
/* A page counts against the session's memory, so it ends at the limit divided by this. */
#define PAGE_MEMORY_SHARE 8

static void end_query(struct worker *worker, enum query_state state)
{
    tracer_end_query(worker->engine);
    for (; worker->query.depth > 0; worker->query.depth--)
        query_close(worker->engine);
    replay_end(worker->engine);
    worker->query.state = state;
    worker->query.has_raised = false;
}

void operation_close_query(struct worker *worker)
{
    end_query(worker, QUERY_NONE);
}

/* Adds the next answer, if there is one, and ends the query once it is known to have no more. */
static bool take_answer(struct worker *worker, bool commits)
{
    struct engine *engine = worker->engine;
    bool is_solved = answer_find(worker);
    if (tracer_is_paused(engine))
        return false;
    if (is_solved && explains_failure(worker))
        return false;
    bool is_last = !is_solved || !query_may_have_more(engine);
    bool is_added = is_solved && answer_add(worker);
    if (is_added)
        reply_settle(&worker->reply, "]");
    worker->query.has_answered |= is_added;
    if (is_added && commits) {
        query_commit(engine);
        worker->query.depth = 0;
    }
    if (is_last || worker->query.depth == 0)
        end_query(worker, QUERY_EXHAUSTED);
    return is_added;
}

static void add_page(struct worker *worker)
{
    struct reply *reply = &worker->reply;
    size_t wanted = parameter_size(&worker->parameters, PARAMETER_LIMIT, DEFAULT_PAGE_ANSWERS);
    size_t share = worker->settings.memory_bytes / PAGE_MEMORY_SHARE;
    size_t room = share < worker->settings.page_bytes ? share : worker->settings.page_bytes;
    bool commits = scan_is_true(worker->parameters.values[PARAMETER_COMMIT]);
    encode_raw(worker->engine, reply_member(reply, "answers"), "[");
    reply_settle(reply, "]");
    size_t end = reply->json.count + room;
    observation_continue(worker);
    while (worker->query.state == QUERY_OPEN && wanted > 0 && reply->json.count < end &&
           !explains_failure(worker)) {
        wanted -= take_answer(worker, commits);
        if (tracer_is_paused(worker->engine))
            break;
    }
    encode_raw(worker->engine, &reply->json, "]");
    if (worker->query.is_explained && !worker->query.has_answered) {
        failures_add(worker);
        end_query(worker, QUERY_EXHAUSTED);
        worker->query.is_explained = false;
    }
    encode_raw(worker->engine, reply_member(reply, "more"),
               worker->query.state == QUERY_OPEN ? "true" : "false");
}

void operation_next(struct worker *worker)
{
    /* This is an error, since an empty page would suggest that a query that was cut short had finished. */
    if (worker->query.state == QUERY_NONE)
        encode_raw(worker->engine, reply_fail(&worker->reply, RPC_INVALID_PARAMETERS),
                   "The session has no open query");
    else
        add_page(worker);
}

static void report_syntax_error(struct worker *worker, struct text goal, struct syntax_error error)
{
    struct engine *engine = worker->engine;
    struct text_position position = text_locate(goal, TEXT_START, error.offset);
    struct buffer sentence = {0};
    word_sentence(engine, &sentence, "Syntax error: ~", (term[]){explain_syntax_error(engine, goal, error)});
    term diagnostic = make_named(engine, "diagnostic", ATOM_ERROR, atom_named(engine, "goal"),
                                 make_small((int64_t)position.line), make_small((int64_t)position.column),
                                 make_string(engine, buffer_text(&sentence)));
    /* The goal's diagnostic replaces any warnings about the sources. */
    reply_clear(&worker->reply);
    report_diagnostics(worker, make_pair(engine, diagnostic, ATOM_NIL));
}

/* Gives the goal, or `fail` if the bindings contradict each other. */
static term apply_bindings(struct worker *worker, const struct reading *reading)
{
    struct engine *engine = worker->engine;
    const char *cursor = worker->parameters.values[PARAMETER_BINDINGS].start;
    if (!cursor)
        return reading->value;
    struct decoder decoder = {engine}, of_goal = {engine};
    decoder_share_variables(&decoder, reading->variable_names);
    decoder_share_variables(&of_goal, reading->variable_names);
    term goal = reading->value;
    for (struct span name, json; worker->reply.code == 0 && scan_next_member(&cursor, &name, &json);) {
        struct text spelling = decode_text(&of_goal, name);
        const term *variable = word_map_find(&of_goal.variables, atom_intern(engine, spelling));
        term value = variable ? decode_term(&decoder, json) : NO_TERM;
        if (!variable)
            buffer_add_format(engine, reply_fail(&worker->reply, RPC_INVALID_PARAMETERS),
                              "The goal has no variable \"%.200s\" to bind", spelling.bytes);
        else if (value == NO_TERM)
            report_bad_term(worker, "bindings", &decoder);
        else if (!unify(engine, *variable, value))
            goal = ATOM_FAIL;
    }
    decoder_close(&decoder);
    decoder_close(&of_goal);
    return goal;
}

static void open_query(struct worker *worker)
{
    struct engine *engine = worker->engine;
    struct text text = decode_text(&(struct decoder){engine}, worker->parameters.values[PARAMETER_GOAL]);
    struct reading reading = read_only_term(engine, text, READ_AS_CODE | READ_VARIABLE_NAMES);
    if (reading.value == NO_TERM) {
        struct reading lenient =
            read_only_term(engine, text, READ_AS_CODE | READ_VARIABLE_NAMES | READ_ALL_OPERATORS);
        reading = lenient.value == NO_TERM ? reading : lenient;
    }
    if (reading.value == NO_TERM) {
        report_syntax_error(worker, text, reading.error);
        return;
    }
    term goal = apply_bindings(worker, &reading);
    if (worker->reply.code != 0)
        return;
    chr_report_firings(engine, worker->query.is_explained);
    if (worker->query.is_explained)
        explained_query_open(worker, goal, reading.variable_names);
    else
        query_open(engine, goal, reading.variable_names);
    worker->query.state = QUERY_OPEN;
    worker->query.depth = 1;
    observation_begin(worker);
}

static void run_goal(struct worker *worker, bool is_explained)
{
    worker->query = (struct worker_query){.is_explained = is_explained,
                                          .format = parameter_choice(&worker->parameters, PARAMETER_FORMAT),
                                          .counts_before = tabling_counts(worker->engine)};
    if (worker->parameters.values[PARAMETER_SOURCES].start ||
        worker->parameters.values[PARAMETER_FILES].start)
        operation_load(worker);
    if (worker->reply.code == 0)
        open_query(worker);
    if (worker->reply.code == 0)
        add_page(worker);
}

void operation_run(struct worker *worker)
{
    run_goal(worker, false);
}

void operation_explain(struct worker *worker)
{
    run_goal(worker, true);
}
