/* Proofs in Graphviz's DOT. A shared step is one box, with an arrow from each step that uses it. */
#include <stdlib.h>

#include "command/proof.h"
#include "command/remote.h"

/* Graphviz refuses a string of over 16 KB, and a box that wide is of no use. */
#define LABEL_LINE_MAX 400

#define GRAPH_OPENING "digraph proof {\n  ordering=out;\n  node [shape=box, fontname=\"monospace\"];\n"

struct box_name {
    char text[64];
};

struct pending_box {
    struct span json;
    struct box_name parent; /* empty for a root */
};

static void put_label_line(struct bytes *text)
{
    const char *start = checked_text(text);
    const char *c = start;
    for (; *c && (c - start < LABEL_LINE_MAX || (*c & 0xC0) == 0x80); c++) {
        if (*c == '&')
            fputs("&amp;", stdout);
        else if (*c == '"' || *c == '\\')
            printf("\\%c", *c);
        else
            putchar((unsigned char)*c < ' ' ? ' ' : *c);
    }
    if (text->length > 0)
        fputs(*c ? "...\\l" : "\\l", stdout);
    text->length = 0;
}

static void put_box(struct box_name name, const struct proof_node *node)
{
    struct bytes text = {0};
    printf("  %s [label=\"", name.text);
    json_add_text(&text, node->text);
    put_label_line(&text);
    json_add_text(&text, node->constraints);
    put_label_line(&text);
    node_remark(&text, node);
    put_label_line(&text);
    printf("\"%s%s];\n",
           scan_equals(node->truth, "false")       ? ", color=red"
           : scan_equals(node->truth, "undefined") ? ", color=orange"
                                                   : "",
           node->is_truncated                ? ", style=dashed"
           : scan_equals(node->kind, "fact") ? ", style=filled, fillcolor=gray92"
                                             : "");
    bytes_free(&text);
}

static struct box_name name_box(size_t forest, const struct proof_node *node, size_t serial)
{
    struct box_name name;
    struct span shared = node->see.start ? node->see : node->id;
    snprintf(name.text, sizeof name.text, "p%zu_%s%zu", forest, shared.start ? "shared" : "",
             shared.start ? (size_t)json_number(shared) : serial);
    return name;
}

void graph_add(struct proof_graph *graph, const struct forest *forest)
{
    fputs(graph->forests++ == 0 ? GRAPH_OPENING : "", stdout);
    struct pending_box *queue = NULL;
    size_t count = 0;
    for (size_t i = 0; i < forest->root_count; i++)
        array_push(queue, count, {forest->roots[i]});
    for (size_t i = 0; i < count; i++) {
        struct proof_node node = forest_node(forest, queue[i].json);
        struct box_name name = name_box(graph->forests, &node, i);
        if (!node.see.start)
            put_box(name, &node);
        if (*queue[i].parent.text)
            printf("  %s -> %s%s;\n", queue[i].parent.text, name.text,
                   node.is_cycle ? " [style=dashed, constraint=false]" : "");
        json_each (child, node.children)
            array_push(queue, count, {child, name});
    }
    free(queue);
}

void graph_finish(struct proof_graph *graph)
{
    fputs(graph->forests == 0 ? GRAPH_OPENING "}\n" : "}\n", stdout);
}
