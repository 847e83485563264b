/*
 * all_distinct/1, by Régin's method: match each variable to a value of its own, and remove the values that no
 * other matching gives it. A variable with as many values as there are variables can always be matched, so it
 * is left out of the graph, which keeps that small and lets domains be infinite.
 */
#include "domain/integer/propagation.h"
#include "term/word_map.h"

#define NONE SIZE_MAX

struct node {
    term variable;
    size_t first_edge, end_edge;
    size_t value;           /* the one matched */
    size_t parent, visited; /* in the search for a free value */
    size_t next_edge, order, lowest, component;
};

struct value {
    term integer;
    size_t owner;
};

struct graph {
    struct engine *engine;
    VECTOR(struct node) nodes;
    VECTOR(struct value) values;
    VECTOR(size_t) edges; /* to values */
    VECTOR(size_t) stack;
    term_vector wide, members;
    struct word_map value_numbers; /* counted from 1 */
};

static size_t value_number(struct graph *graph, term integer)
{
    uint64_t *number = word_map_insert(graph->engine, &graph->value_numbers, integer);
    if (*number == 0) {
        scratch_push(graph->engine, &graph->values, {integer, NONE});
        *number = graph->values.count;
    }
    return *number - 1;
}

static void add_node(struct graph *graph, term variable, term domain)
{
    size_t first_edge = graph->edges.count;
    graph->members.count = 0;
    intervals_list_values(graph->engine, domain, &graph->members);
    vector_each (member, &graph->members)
        scratch_push(graph->engine, &graph->edges, value_number(graph, *member));
    scratch_push(graph->engine, &graph->nodes,
                 {variable, first_edge, graph->edges.count, .value = NONE, .visited = NONE,
                  .next_edge = first_edge, .component = NONE});
}

/* The size of a variable's domain if it belongs in the graph, and otherwise `unknowns`. */
static size_t narrow_size(struct propagation *run, term variable, size_t unknowns)
{
    struct range range = fd_range(run, variable);
    term size = intervals_size(run->engine, fd_domain(run, variable));
    bool is_narrow =
        is_small(range.low) && is_small(range.high) && endpoint_less(size, make_small((int64_t)unknowns));
    return is_narrow ? (size_t)small_value(size) : unknowns;
}

/*
 * A quick test of whether any value might be removed. That takes K variables with at most K values between
 * them, and so K variables with at most K values each.
 */
static bool may_prune(struct propagation *run, const struct propagator *propagator, size_t unknowns)
{
    size_t *with_size = scratch_allocate_zeroed(run->engine, (unknowns + 1) * sizeof *with_size);
    for (size_t i = 0; i < propagator_size(propagator); i++)
        if (is_variable(deref(propagator->operands[i])))
            with_size[narrow_size(run, propagator->operands[i], unknowns)]++;
    size_t size = 1;
    for (size_t smaller = 0; size < unknowns && smaller + with_size[size] < size; size++)
        smaller += with_size[size];
    scratch_free(run->engine, with_size);
    return size < unknowns;
}

/* Each node on the way back takes the value of the one after it. */
static void shift_matching(struct graph *graph, size_t last, size_t value)
{
    for (size_t at = last; at != NONE; at = graph->nodes.items[at].parent) {
        size_t released = graph->nodes.items[at].value;
        graph->nodes.items[at].value = value;
        graph->values.items[value].owner = at;
        value = released;
    }
}

static bool match_node(struct graph *graph, size_t root)
{
    struct node *nodes = graph->nodes.items;
    nodes[root].parent = NONE;
    graph->stack.count = 0;
    scratch_push(graph->engine, &graph->stack, root);
    for (size_t next = 0; next < graph->stack.count; next++) {
        size_t at = graph->stack.items[next];
        for (size_t edge = nodes[at].first_edge; edge < nodes[at].end_edge; edge++) {
            size_t owner = graph->values.items[graph->edges.items[edge]].owner;
            if (owner == NONE) {
                shift_matching(graph, at, graph->edges.items[edge]);
                return true;
            }
            if (nodes[owner].visited != root) {
                nodes[owner].visited = root;
                nodes[owner].parent = at;
                scratch_push(graph->engine, &graph->stack, owner);
            }
        }
    }
    return false;
}

/* The last node stands for the free values, and leads to every matched one. */
static void add_free_node(struct graph *graph)
{
    size_t first_edge = graph->edges.count;
    vector_each (node, &graph->nodes)
        scratch_push(graph->engine, &graph->edges, node->value);
    vector_each (value, &graph->values)
        if (value->owner == NONE)
            value->owner = graph->nodes.count;
    scratch_push(graph->engine, &graph->nodes,
                 {NO_TERM, first_edge, graph->edges.count, .next_edge = first_edge, .component = NONE});
}

static struct node *owner_at(const struct graph *graph, size_t edge)
{
    return &graph->nodes.items[graph->values.items[graph->edges.items[edge]].owner];
}

static void enter_node(struct graph *graph, size_t entered, size_t parent, size_t order)
{
    struct node *node = &graph->nodes.items[entered];
    node->parent = parent;
    node->order = node->lowest = order;
    scratch_push(graph->engine, &graph->stack, entered);
}

/* Tarjan's algorithm from the free node. A node leads to the owners of its values. */
static void find_components(struct graph *graph)
{
    struct node *nodes = graph->nodes.items;
    size_t at = graph->nodes.count - 1;
    size_t order = 1;
    graph->stack.count = 0;
    enter_node(graph, at, NONE, order);
    while (at != NONE) {
        struct node *node = &nodes[at];
        if (node->next_edge == node->end_edge) {
            while (node->lowest == node->order && node->component == NONE)
                nodes[vector_pop(&graph->stack)].component = at;
            at = node->parent;
            continue;
        }
        struct node *next = owner_at(graph, node->next_edge);
        if (next->order == 0) {
            enter_node(graph, (size_t)(next - nodes), at, ++order);
            at = (size_t)(next - nodes);
            continue;
        }
        if (next->component == NONE && next->lowest < node->lowest)
            node->lowest = next->lowest;
        node->next_edge++;
    }
}

static bool prune(struct propagation *run, const struct graph *graph)
{
    const struct node *free_node = vector_top(&graph->nodes);
    for (const struct node *node = graph->nodes.items; node < free_node; node++) {
        for (size_t edge = node->first_edge; edge < node->end_edge; edge++)
            if (owner_at(graph, edge)->component != node->component &&
                !fd_remove(run, node->variable, graph->values.items[graph->edges.items[edge]].integer))
                return false;
        if (node->component == free_node->component)
            continue;
        vector_each (wide, &graph->wide)
            if (!fd_remove(run, *wide, graph->values.items[node->value].integer))
                return false;
    }
    return true;
}

static bool match_and_prune(struct propagation *run, struct graph *graph)
{
    for (size_t i = 0; i < graph->nodes.count; i++)
        if (!match_node(graph, i))
            return false;
    add_free_node(graph);
    find_components(graph);
    return prune(run, graph);
}

/* The values of bound variables are removed from the rest by propagate_different. */
bool propagate_distinct(struct propagation *run, struct propagator *propagator)
{
    size_t unknowns = 0;
    for (size_t i = 0; i < propagator_size(propagator); i++)
        unknowns += is_variable(deref(propagator->operands[i]));
    if (unknowns < 3 || !may_prune(run, propagator, unknowns))
        return true;
    uint64_t serial = run->engine->memory.next_serial;
    struct graph graph = {run->engine};
    for (size_t i = 0; i < propagator_size(propagator); i++) {
        term variable = deref(propagator->operands[i]);
        if (is_variable(variable) && narrow_size(run, variable, unknowns) < unknowns)
            add_node(&graph, variable, fd_domain(run, variable));
        else if (is_variable(variable))
            scratch_push(run->engine, &graph.wide, variable);
    }
    bool is_consistent = match_and_prune(run, &graph);
    scratch_release(run->engine, serial);
    return is_consistent;
}
