#include "command/proof.h"

#include <stdlib.h>

#include "command/remote.h"

struct forest forest_open(struct span holder)
{
    struct forest forest = {0};
    struct span proof = scan_member(holder, "proof");
    if (proof.start)
        array_push(forest.roots, forest.root_count, {proof.start, proof.length});
    json_each (node, scan_member(holder, "failures"))
        array_push(forest.roots, forest.root_count, {node.start, node.length});
    json_each (node, scan_member(holder, "continuations"))
        array_push(forest.continuations, forest.continuation_count, {node.start, node.length});
    return forest;
}

void forest_close(struct forest *forest)
{
    free(forest->roots);
    free(forest->continuations);
}

static struct proof_node read_node(struct span json, struct span *continued)
{
    struct proof_node node;
    struct span cycle, truncated, abridged, unmatched;
    SCAN_MEMBERS(json, {"text", &node.text}, {"constraints_text", &node.constraints},
                 {"source", &node.source}, {"line", &node.line}, {"kind", &node.kind}, {"truth", &node.truth},
                 {"mode", &node.mode}, {"id", &node.id}, {"see", &node.see}, {"children", &node.children},
                 {"continued", continued}, {"cycle", &cycle}, {"truncated", &truncated},
                 {"abridged", &abridged}, {"unmatched", &unmatched});
    node.is_cycle = scan_is_true(cycle);
    node.is_truncated = scan_is_true(truncated);
    node.is_abridged = scan_is_true(abridged);
    node.is_unmatched = scan_is_true(unmatched);
    return node;
}

struct proof_node forest_node(const struct forest *forest, struct span json)
{
    struct span continued;
    struct proof_node node = read_node(json, &continued);
    size_t index;
    if (continued.start && scan_size(continued, &index) && index < forest->continuation_count)
        return read_node(forest->continuations[index], &continued);
    return node;
}

static const char *words_for(const struct proof_node *node)
{
    static const struct {
        const char *kind, *words;
    } kinds[] = {
        {"constraint", "a constraint"},
        {"raised", "raised an exception, which was caught"},
        {"cases", "merged from these answers"},
        {"restraint", "left open by a restraint"},
        {"unexplained", "in its table, but no clause gives it now"},
        {"cut_off", "not tried, because of a cut above"},
        {"beaten", "the table has this instead"},
    };
    if (scan_equals(node->kind, "failed"))
        return node->is_unmatched ? "fails: no clause matches" : "fails";
    if (scan_equals(node->kind, "firing"))
        return scan_equals(node->truth, "true") ? "fired" : "the last rule that fired";
    if (scan_equals(node->kind, "negation") && scan_equals(node->truth, "true"))
        return "no answer";
    if (scan_equals(node->kind, "fact") && !node->line.start)
        return "a dynamic fact";
    if (scan_equals(node->kind, "rule") && !node->line.start)
        return "a dynamic rule";
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (scan_equals(node->kind, kinds[i].kind))
            return kinds[i].words;
    return NULL;
}

static struct bytes *next_part(struct bytes *text, size_t start)
{
    bytes_add(text, span_of(text->length > start ? ", " : ""));
    return text;
}

void node_remark(struct bytes *text, const struct proof_node *node)
{
    size_t start = text->length;
    const char *words = words_for(node);
    if (node->line.start) {
        json_add_text(text, node->source);
        bytes_add_format(text, ":%.0f", json_number(node->line));
    }
    if (words)
        bytes_add(next_part(text, start), span_of(words));
    if (node->mode.start) {
        bytes_add(next_part(text, start), span_of("by "));
        json_add_text(text, node->mode);
    }
    if (scan_equals(node->truth, "undefined"))
        bytes_add(next_part(text, start), span_of("undefined"));
    if (node->is_abridged)
        bytes_add(next_part(text, start), span_of("abridged"));
}
