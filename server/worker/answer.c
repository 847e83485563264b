#include "worker/answer.h"

#include "builtin/text_argument.h"
#include "explain/explain.h"
#include "load/load.h"
#include "syntax/cycles.h"
#include "term/error.h"
#include "term/walk.h"
#include "vm/query.h"
#include "worker/proof.h"

/* The parts of the term that the query for an answer's constraints keeps. */
enum {
    KEPT_NAMES,
    KEPT_CONSTRAINTS,
    KEPT_TRUTH,
    KEPT_PROOF,
};

bool answer_find(struct worker *worker)
{
    enum status status = query_next(worker->engine);
    worker->query.has_raised = status == STATUS_EXCEPTION;
    if (status == STATUS_EXCEPTION)
        raise_ball(worker->engine, query_exception(worker->engine));
    return status == STATUS_SUCCESS;
}

static inline void add(struct answer_writer *writer, const char *raw)
{
    encode_raw(writer->encoder.engine, writer->encoder.json, raw);
}

void answer_add_text(struct answer_writer *writer)
{
    encode_check_size(&writer->encoder, writer->text.count);
    encode_string(writer->encoder.engine, writer->encoder.json, buffer_text(&writer->text));
    encode_check_size(&writer->encoder, 0);
    writer->text.count = 0;
}

void answer_add_value(struct answer_writer *writer, term value)
{
    if (writer->format == FORMAT_CELLS) {
        answer_write_cell(writer->encoder.engine, &writer->text, value, &writer->naming);
        answer_add_text(writer);
    } else {
        encode_term(&writer->encoder, value);
    }
}

static void add_bindings(struct answer_writer *writer, term names)
{
    struct engine *engine = writer->encoder.engine;
    bool is_first = true;
    for (; is_pair(names); names = argument_of(names, 1)) {
        term entry = argument_of(names, 0);
        struct text name = atom_text(engine, argument_of(entry, 0));
        if (is_hidden_name(name))
            continue;
        if (!is_first)
            add(writer, ",");
        is_first = false;
        encode_string(engine, writer->encoder.json, name);
        add(writer, ":");
        answer_add_value(writer, argument_of(entry, 1));
    }
}

static bool is_signed_text(const struct engine *engine, term value)
{
    if (!is_atom(value) && !is_string(value))
        return false;
    struct text text = holder_text(engine, value);
    return text.length > 0 && text.bytes[0] == '-';
}

/*
 * Adds "signed_texts": the variables whose values are text that starts with a minus sign. As cells, the atom
 * '-3' and the number -3 look alike, but CSV must protect only the atom from a spreadsheet.
 */
static void add_signed_texts(struct answer_writer *writer, term names)
{
    struct engine *engine = writer->encoder.engine;
    size_t count = 0;
    for (; is_pair(names); names = argument_of(names, 1)) {
        term entry = argument_of(names, 0);
        struct text name = atom_text(engine, argument_of(entry, 0));
        if (is_hidden_name(name) || !is_signed_text(engine, argument_of(entry, 1)))
            continue;
        add(writer, count++ ? "," : ",\"signed_texts\":[");
        encode_string(engine, writer->encoder.json, name);
    }
    add(writer, count ? "]" : "");
}

void answer_add_values(struct answer_writer *writer, term list)
{
    for (term rest = list; is_pair(rest); rest = argument_of(rest, 1)) {
        if (rest != list)
            add(writer, ",");
        answer_add_value(writer, argument_of(rest, 0));
    }
}

static bool names_attributed_variable(const struct naming *naming)
{
    for (size_t i = 0; i < naming->by_variable.capacity; i++)
        if (is_attributed(naming->by_variable.entries[i].key))
            return true;
    return false;
}

/* Gives whether the answer shows a variable with attributes. */
static bool write_finite_answer(struct worker *worker, const struct answer *answer)
{
    struct engine *engine = worker->engine;
    struct buffer *json = &worker->reply.json;
    struct answer_writer writer = {{engine, json, json->count + worker->settings.page_bytes, answer->names},
                                   worker->query.format};
    if (writer.format == FORMAT_CELLS)
        writer.naming = answer_name_variables(engine, answer);
    reply_separate(&worker->reply);
    add(&writer, "{\"bindings\":{");
    add_bindings(&writer, answer->names);
    add(&writer, "},\"constraints\":[");
    answer_add_values(&writer, answer->constraints);
    add(&writer, answer->is_undefined ? "],\"truth\":\"undefined\"" : "],\"truth\":\"true\"");
    if (writer.format == FORMAT_CELLS)
        add_signed_texts(&writer, answer->names);
    if (writer.format == FORMAT_TEXT) {
        writer.naming = answer_name_variables(engine, answer);
        answer_write_text(engine, &writer.text, answer, &writer.naming);
        add(&writer, ",\"text\":");
        answer_add_text(&writer);
    }
    if (answer->proof != NO_TERM)
        proof_add(&writer, answer->proof);
    add(&writer, "}");
    if (writer.format != FORMAT_TERMS) {
        writer.encoder.has_met_attributes |= names_attributed_variable(&writer.naming);
        naming_close(engine, &writer.naming);
        buffer_free(engine, &writer.text);
    }
    encoder_close(&writer.encoder);
    return writer.encoder.has_met_attributes;
}

struct attempt {
    struct worker *worker;
    const struct answer *answer;
    bool has_met_attributes;
};

static enum status attempt_to_write(struct engine *engine, void *data)
{
    (void)engine;
    struct attempt *attempt = data;
    attempt->has_met_attributes = write_finite_answer(attempt->worker, attempt->answer);
    return STATUS_SUCCESS;
}

/* Writes an answer. It is checked for cycles only if writing raises, so that other answers pay nothing. */
static bool write_answer(struct worker *worker, const struct answer *answer)
{
    struct engine *engine = worker->engine;
    size_t start = worker->reply.json.count;
    struct attempt attempt = {worker, answer};
    if (engine_protect(engine, attempt_to_write, &attempt) == STATUS_SUCCESS)
        return attempt.has_met_attributes;
    term ball = engine->ball;
    term whole = make_term(engine, ATOM_TUPLE, answer->names, answer->constraints);
    /* In the terms format a cycle stays an error, since a client would take its equations for constraints. */
    if (ball == NO_TERM || worker->query.format == FORMAT_TERMS || term_is_acyclic(engine, whole))
        raise_ball(engine, ball);
    worker->reply.json.count = start;
    term_vector equations = {0};
    whole = cycles_cut(engine, whole, &equations);
    struct answer cut = {argument_of(whole, 0),
                         make_list(engine, equations.items, equations.count, argument_of(whole, 1)),
                         answer->is_undefined, equations.count, answer->proof};
    scratch_free(engine, equations.items);
    return write_finite_answer(worker, &cut);
}

static bool has_nothing_pending(const struct engine *engine)
{
    for (enum root root = 0; root < ROOT_TABLED_COUNT; root++)
        if (root_get(engine, root) != ATOM_NIL)
            return false;
    return !program_adds_to_answers(engine);
}

/* The solvers are asked in a query of their own, so that what they do is undone before the goal runs on. */
static bool add_with_constraints(struct worker *worker)
{
    struct engine *engine = worker->engine;
    bool is_explained = worker->query.is_explained;
    term names = is_explained ? explained_names(worker) : query_kept(engine);
    term constraints = make_variable(engine), truth = make_variable(engine), proof = make_variable(engine);
    term list = list_variables(engine, names, ATOM_NIL);
    term goal = make_term(engine, ATOM_COMMA, make_named(engine, "$answer_truth", truth),
                          make_named(engine, "$goals_of_answer", list, constraints));
    if (is_explained) {
        goal = make_term(engine, ATOM_COMMA, goal, explanation_goal(worker, proof));
        replay_begin(engine);
    }
    query_open(engine, goal, make_term(engine, ATOM_TUPLE, names, constraints, truth, proof));
    worker->query.depth++;
    bool is_consistent = answer_find(worker);
    if (is_consistent) {
        term kept = query_kept(engine);
        write_answer(worker,
                     &(struct answer){argument_of(kept, KEPT_NAMES), argument_of(kept, KEPT_CONSTRAINTS),
                                      argument_of(kept, KEPT_TRUTH) != ATOM_TRUE,
                                      .proof = is_explained ? argument_of(kept, KEPT_PROOF) : NO_TERM});
    }
    worker->query.depth--;
    query_close(engine);
    replay_end(engine);
    return is_consistent;
}

bool answer_add(struct worker *worker)
{
    struct engine *engine = worker->engine;
    size_t start = worker->reply.json.count;
    /*
     * The quick way, for an answer without constraints. A copy of an attributed variable is in no solver's
     * state, so it is noticed only while the answer is written, which is then done again.
     */
    if (!worker->query.is_explained && has_nothing_pending(engine) &&
        !write_answer(worker, &(struct answer){query_kept(engine), ATOM_NIL}))
        return true;
    worker->reply.json.count = start;
    return add_with_constraints(worker);
}
