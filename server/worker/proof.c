#include "worker/proof.h"

#include <inttypes.h>

#include "explain/explain.h"
#include "term/heap.h"
#include "vm/query.h"

/* Most JSON parsers recurse, so a node that lies deeper goes on in `continuations`. */
#define NESTING_MAX 250

/* The parts of the term that an explained query keeps. */
enum {
    KEPT_NAMES,
    KEPT_GOAL,
    KEPT_LIMITS,
    KEPT_OUTCOME,
};

/* The parts of a node: see library/explain/display.pl. */
enum {
    NODE_GOAL,
    NODE_CONSTRAINTS,
    NODE_PLACE,
    NODE_MARKS,
    NODE_CHILDREN,
    NODE_IS_TRUNCATED,
};

struct proof_writer {
    struct answer_writer *answer;
    struct engine *engine;
    struct buffer *json;
    size_t full_at; /* once the JSON is so long, children are left out */
    term_vector continuations;
};

void explained_query_open(struct worker *worker, term goal, term names)
{
    struct engine *engine = worker->engine;
    size_t depth = parameter_size(&worker->parameters, PARAMETER_DEPTH, 0);
    term wanted = worker->parameters.values[PARAMETER_DEPTH].start
                      ? make_small(depth < UINT32_MAX ? (int64_t)depth : UINT32_MAX)
                      : atom_named(engine, "default");
    term limits = make_named(engine, "limits", wanted, make_small((int64_t)worker->settings.page_bytes));
    term outcome = make_variable(engine);
    query_open(engine, make_named(engine, "$run_to_explain", goal, limits, outcome),
               make_term(engine, ATOM_TUPLE, names, goal, limits, outcome));
}

static term kept_part(struct worker *worker, size_t part)
{
    return argument_of(query_kept(worker->engine), part);
}

term explained_names(struct worker *worker)
{
    return kept_part(worker, KEPT_NAMES);
}

bool explains_failure(struct worker *worker)
{
    return worker->query.is_explained && worker->query.state == QUERY_OPEN &&
           kept_part(worker, KEPT_OUTCOME) == ATOM_FALSE;
}

term explanation_goal(struct worker *worker, term nodes)
{
    return make_named(worker->engine, "$explanation", kept_part(worker, KEPT_OUTCOME),
                      kept_part(worker, KEPT_GOAL), kept_part(worker, KEPT_LIMITS), nodes);
}

static void add(struct proof_writer *writer, const char *raw)
{
    encode_raw(writer->engine, writer->json, raw);
}

static void add_scalar(struct proof_writer *writer, term value)
{
    if (is_small(value))
        buffer_add_format(writer->engine, writer->json, "%" PRId64, small_value(value));
    else
        encode_string(writer->engine, writer->json, atom_text(writer->engine, value));
}

static void add_place(struct proof_writer *writer, term place)
{
    if (place == ATOM_NIL) {
        add(writer, ",\"source\":null,\"line\":null");
        return;
    }
    add(writer, ",\"source\":");
    add_scalar(writer, argument_of(place, 0));
    add(writer, ",\"line\":");
    add_scalar(writer, argument_of(place, 1));
}

/* A mark is Name-Value, and is left out if the value is unbound; or it is a name that stands for true. */
static void add_marks(struct proof_writer *writer, term marks)
{
    for (; is_pair(marks); marks = argument_of(marks, 1)) {
        term mark = argument_of(marks, 0);
        if (is_compound(mark) && is_variable(argument_of(mark, 1)))
            continue;
        add(writer, ",");
        add_scalar(writer, is_compound(mark) ? argument_of(mark, 0) : mark);
        add(writer, is_compound(mark) ? ":" : ":true");
        if (is_compound(mark))
            add_scalar(writer, argument_of(mark, 1));
    }
}

static void add_texts(struct proof_writer *writer, term goal, term constraints)
{
    struct answer_writer *answer = writer->answer;
    add(writer, ",\"text\":");
    answer_write_step(writer->engine, &answer->text, goal, &answer->naming);
    answer_add_text(answer);
    if (!is_pair(constraints))
        return;
    add(writer, ",\"constraints_text\":");
    for (; is_pair(constraints); constraints = argument_of(constraints, 1))
        answer_write_goal(writer->engine, &answer->text, argument_of(constraints, 0), &answer->naming);
    answer_add_text(answer);
}

static void add_node(struct proof_writer *writer, term node, size_t nesting);

/* Gives whether there was room for them all. */
static bool add_nodes(struct proof_writer *writer, term nodes, size_t nesting)
{
    add(writer, "[");
    for (term first = nodes; is_pair(nodes) && writer->json->count < writer->full_at;
         nodes = argument_of(nodes, 1)) {
        add(writer, nodes == first ? "" : ",");
        add_node(writer, argument_of(nodes, 0), nesting);
    }
    add(writer, "]");
    return !is_pair(nodes);
}

static void add_node(struct proof_writer *writer, term node, size_t nesting)
{
    term children = argument_of(node, NODE_CHILDREN);
    bool is_continued = nesting == NESTING_MAX && is_pair(children);
    add(writer, "{\"goal\":");
    answer_add_value(writer->answer, argument_of(node, NODE_GOAL));
    add(writer, ",\"constraints\":[");
    answer_add_values(writer->answer, argument_of(node, NODE_CONSTRAINTS));
    add(writer, "]");
    if (writer->answer->format == FORMAT_TEXT)
        add_texts(writer, argument_of(node, NODE_GOAL), argument_of(node, NODE_CONSTRAINTS));
    add_place(writer, argument_of(node, NODE_PLACE));
    add_marks(writer, argument_of(node, NODE_MARKS));
    if (is_continued) {
        buffer_add_format(writer->engine, writer->json, ",\"continued\":%zu,\"children\":[]}",
                          writer->continuations.count);
        scratch_push(writer->engine, &writer->continuations, node);
        return;
    }
    add(writer, ",\"children\":");
    bool is_whole = add_nodes(writer, children, nesting + 1);
    add(writer, is_whole && argument_of(node, NODE_IS_TRUNCATED) != ATOM_TRUE ? "}" : ",\"truncated\":true}");
}

/* Half of what is left of the page is kept for the nodes that are under way when it is found to be full. */
static struct proof_writer writer_open(struct answer_writer *answer, term nodes)
{
    struct encoder *encoder = &answer->encoder;
    if (answer->format != FORMAT_TERMS)
        answer_name_more(encoder->engine, &answer->naming, nodes);
    return (struct proof_writer){answer, encoder->engine, encoder->json,
                                 (encoder->json->count + encoder->json_limit) / 2};
}

static void writer_close(struct proof_writer *writer)
{
    for (size_t i = 0; i < writer->continuations.count; i++) {
        add(writer, i == 0 ? ",\"continuations\":[" : ",");
        add_node(writer, writer->continuations.items[i], 0);
    }
    add(writer, writer->continuations.count > 0 ? "]" : "");
    scratch_free(writer->engine, writer->continuations.items);
}

void proof_add(struct answer_writer *answer, term proof)
{
    struct proof_writer writer = writer_open(answer, proof);
    add(&writer, ",\"proof\":");
    add_node(&writer, proof, 0);
    writer_close(&writer);
}

static void write_failures(struct worker *worker, term names, term failures)
{
    struct engine *engine = worker->engine;
    struct buffer *json = reply_member(&worker->reply, "failures");
    struct answer_writer answer = {{engine, json, json->count + worker->settings.page_bytes, names},
                                   worker->query.format,
                                   naming_open(engine, names)};
    struct proof_writer writer = writer_open(&answer, failures);
    add_nodes(&writer, failures, 0);
    writer_close(&writer);
    naming_close(engine, &answer.naming);
    buffer_free(engine, &answer.text);
    encoder_close(&answer.encoder);
}

void failures_add(struct worker *worker)
{
    struct engine *engine = worker->engine;
    /* If this is false, the goal did succeed, but only with constraints that have no solution. */
    if (explains_failure(worker)) {
        term failures = make_variable(engine);
        term kept = make_term(engine, ATOM_TUPLE, explained_names(worker), failures);
        term goal = explanation_goal(worker, failures);
        replay_begin(engine);
        query_open(engine, goal, kept);
        worker->query.depth++;
        if (answer_find(worker)) {
            write_failures(worker, argument_of(query_kept(engine), 0), argument_of(query_kept(engine), 1));
            return;
        }
    }
    write_failures(worker, ATOM_NIL, ATOM_NIL);
}
