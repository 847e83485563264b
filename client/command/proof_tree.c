/* Proofs as trees of text, with a step on each line. */
#include <stdlib.h>

#include "command/proof.h"
#include "command/remote.h"

/* What lies deeper is printed afterwards, as a part of its own, so that it stays on the screen. */
#define INDENTED_LEVELS_MAX 16

struct tree_printer {
    const struct forest *forest;
    struct bytes margin, text;
    struct span *parts;
    size_t part_count;
};

static void put_coloured(struct bytes *text, enum colour colour)
{
    set_colour(stdout, colour);
    fputs(checked_text(text), stdout);
    set_colour(stdout, COLOUR_PLAIN);
    text->length = 0;
}

static bool has_children(const struct proof_node *node)
{
    const char *cursor = node->children.start;
    return cursor && scan_next_item(&cursor, &(struct span){0});
}

/* `part` is where the step's children are, or 0 if they follow. */
static void print_step(struct tree_printer *printer, const struct proof_node *node, size_t part)
{
    struct bytes *text = &printer->text;
    if (node->id.start && !part)
        printf("[%.0f] ", json_number(node->id));
    json_add_text(text, node->text);
    put_coloured(text, scan_equals(node->kind, "failed")       ? COLOUR_RED
                       : scan_equals(node->truth, "undefined") ? COLOUR_YELLOW
                                                               : COLOUR_PLAIN);
    if (node->constraints.start) {
        bytes_add(text, span_of("  where "));
        json_add_text(text, node->constraints);
        put_coloured(text, COLOUR_GREEN);
    }
    bytes_add(text, span_of("  % "));
    size_t bare = text->length;
    node_remark(text, node);
    const char *comma = text->length > bare ? ", " : "";
    if (node->see.start)
        bytes_add_format(text, node->is_cycle ? "%sa cycle back to [%.0f]" : "%ssee [%.0f]", comma,
                         json_number(node->see));
    else if (part)
        bytes_add_format(text, "%scontinued in part %zu", comma, part);
    else if (node->is_truncated)
        bytes_add_format(text, "%s%s", comma, has_children(node) ? "not all shown" : "not expanded");
    text->length = text->length > bare ? text->length : 0;
    put_coloured(text, COLOUR_DIM);
    putchar('\n');
}

static void print_tree(struct tree_printer *printer, struct span json, size_t level)
{
    struct proof_node node = forest_node(printer->forest, json);
    if (level == INDENTED_LEVELS_MAX && has_children(&node)) {
        array_push(printer->parts, printer->part_count, {json.start, json.length});
        print_step(printer, &node, printer->part_count + 1);
        return;
    }
    print_step(printer, &node, 0);
    size_t margin = printer->margin.length;
    const char *cursor = node.children.start;
    struct span child;
    for (bool has_child = cursor && scan_next_item(&cursor, &child); has_child;) {
        struct span current = child;
        has_child = scan_next_item(&cursor, &child);
        printf("%s%s", checked_text(&printer->margin), has_child ? "├─ " : "└─ ");
        bytes_add(&printer->margin, span_of(has_child ? "│  " : "   "));
        print_tree(printer, current, level + 1);
        printer->margin.length = margin;
    }
}

void print_trees(const struct forest *forest)
{
    struct tree_printer printer = {forest};
    for (size_t i = 0; i < forest->root_count; i++)
        print_tree(&printer, forest->roots[i], 0);
    for (size_t i = 0; i < printer.part_count && !was_interrupted(); i++) {
        bytes_add_format(&printer.text, "%% part %zu\n", i + 2);
        put_coloured(&printer.text, COLOUR_DIM);
        print_tree(&printer, printer.parts[i], 0);
    }
    bytes_free(&printer.margin);
    bytes_free(&printer.text);
    free(printer.parts);
}
