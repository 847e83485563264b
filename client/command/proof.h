/* Prints what query.explain gives: proofs and failures, as trees or as a graph for Graphviz. */
#ifndef SLG_COMMAND_PROOF_H
#define SLG_COMMAND_PROOF_H

#include "command/printer.h"
#include "wire/scan.h"

/* The members of a node, in the format "text". */
struct proof_node {
    struct span text, constraints, source, line, kind, truth, mode, id, see, children;
    bool is_cycle, is_truncated, is_abridged, is_unmatched;
};

/* Nodes, and the continuations of those that lie too deep for one JSON value. */
struct forest {
    struct span *roots, *continuations;
    size_t root_count, continuation_count;
};

/* The proof of an answer, or else the failures of a page. */
struct forest forest_open(struct span holder);
void forest_close(struct forest *forest);
struct proof_node forest_node(const struct forest *forest, struct span json);
/* Adds a node's place, and a few words on what is special about it. It may add nothing. */
void node_remark(struct bytes *text, const struct proof_node *node);

void print_trees(const struct forest *forest);

/* A graph takes any number of forests. Zero it to start. */
struct proof_graph {
    size_t forests;
};

void graph_add(struct proof_graph *graph, const struct forest *forest);
void graph_finish(struct proof_graph *graph);

#endif
