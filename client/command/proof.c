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

/* In one pass, since the children can be long. */
static struct proof_node read_node(struct span json, struct span *continued)
{
    struct proof_node node = {0};
    const struct {
        const char *name;
        struct span *value;
        bool *flag;
    } members[] = {
        {"text", &node.text},
        {"constraints_text", &node.constraints},
        {"source", &node.source},
        {"line", &node.line},
        {"kind", &node.kind},
        {"truth", &node.truth},
        {"mode", &node.mode},
        {"id", &node.id},
        {"see", &node.see},
        {"children", &node.children},
        {"continued", continued},
        {"cycle", .flag = &node.is_cycle},
        {"truncated", .flag = &node.is_truncated},
        {"abridged", .flag = &node.is_abridged},
        {"unmatched", .flag = &node.is_unmatched},
    };
    struct span name;
    struct span value;
    for (const char *cursor = json.start; scan_next_member(&cursor, &name, &value);) {
        for (size_t i = 0; i < COUNT_OF(members) && scan_kind_of(value) != SCAN_NULL; i++) {
            if (!scan_equals(name, members[i].name))
                continue;
            if (members[i].flag)
                *members[i].flag = scan_is_true(value);
            else
                *members[i].value = value;
        }
    }
    return node;
}

struct proof_node forest_node(const struct forest *forest, struct span json)
{
    struct span continued = {0};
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
