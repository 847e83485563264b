/*
 * Goals are sorted by shape, with the given variables named and all others, the locals, alike. Goals of one
 * shape may still differ in how their locals link them to the rest, and colour refinement tells them apart: a
 * goal takes a new colour from its locals, and a local from the places where it occurs, until no more goals
 * part company. Those still alike are as a rule symmetric, so one is singled out and the refinement goes on.
 *
 * That is not a full test of isomorphism. Where it falls short, a table keeps two answers instead of one.
 */
#include "chr/ordering.h"

#include "term/hash.h"
#include "term/order.h"
#include "term/walk.h"

/* The most work that refinement may do, counted as rounds times goals. */
#define REFINEMENT_WORK_MAX ((size_t)1 << 20)

struct vertex {
    term pair;
    size_t shape; /* the same for neighbours that sorting did not tell apart */
    uint64_t colour;
    size_t first, end; /* its range of mentions */
    bool is_linked;    /* another goal has one of its locals */
};

struct local {
    uint64_t colour;
    size_t first_vertex;
};

struct graph {
    struct engine *engine;
    VECTOR(struct vertex) vertices;
    VECTOR(struct local) locals;
    VECTOR(size_t) mentions; /* of locals, goal by goal */
    struct word_map numbers; /* of locals, plus one */
    term_vector order;       /* of vertices, as small integers */
};

typedef void variable_action(struct engine *engine, term variable, void *context);

static inline void visit_variables(struct engine *engine, term value, variable_action *act, void *context)
{
    size_t base = engine->work.count;
    struct revisit_guard guard = {0};
    for (value = deref(value);; value = deref(vector_pop(&engine->work))) {
        if (is_variable(value))
            act(engine, value, context);
        else if (is_compound(value) && !is_interned(&engine->ground, value) &&
                 !is_revisit(engine, &guard, value, value))
            work_push_cells(engine, arguments_of(value), arity_of(value));
        if (engine->work.count == base)
            break;
    }
    revisit_guard_close(engine, &guard);
}

/* Makes a variable read as '$VAR'(N), until the forwarding is undone. */
static void name_variable(struct engine *engine, term variable, void *context)
{
    int64_t *count = context;
    forward_cell(engine, cells_of(variable), make_term(engine, ATOM_NUMBERED, make_small(*count)));
    ++*count;
}

static void note_mention(struct engine *engine, term variable, void *context)
{
    struct graph *graph = context;
    size_t vertex = graph->vertices.count - 1;
    uint64_t *number = word_map_insert(engine, &graph->numbers, variable);
    if (*number == 0) {
        scratch_push(engine, &graph->locals, {0, vertex});
        *number = graph->locals.count;
    }
    scratch_push(engine, &graph->mentions, *number - 1);
    size_t first = graph->locals.items[*number - 1].first_vertex;
    if (first != vertex)
        graph->vertices.items[first].is_linked = graph->vertices.items[vertex].is_linked = true;
}

static int compare_shapes(struct engine *engine, term left, term right, const void *context)
{
    (void)context;
    return term_compare_shape(engine, cells_of(left)[0], cells_of(right)[0]);
}

static void build_graph(struct graph *graph, const term *pairs, size_t count)
{
    struct engine *engine = graph->engine;
    for (size_t i = 0, shape = 0; i < count; i++) {
        shape += i > 0 && compare_shapes(engine, pairs[i - 1], pairs[i], NULL) != 0;
        scratch_push(engine, &graph->order, make_small((int64_t)i));
        scratch_push(engine, &graph->vertices, {pairs[i], shape, shape, graph->mentions.count});
        visit_variables(engine, cells_of(pairs[i])[0], note_mention, graph);
        vector_top(&graph->vertices)->end = graph->mentions.count;
    }
}

static int compare_colours(struct engine *engine, term left, term right, const void *context)
{
    (void)engine;
    const struct graph *graph = context;
    const struct vertex *first = &graph->vertices.items[small_value(left)];
    const struct vertex *second = &graph->vertices.items[small_value(right)];
    if (first->shape != second->shape)
        return first->shape < second->shape ? -1 : 1;
    return (first->colour > second->colour) - (first->colour < second->colour);
}

static void recolour(struct graph *graph)
{
    vector_each (vertex, &graph->vertices)
        for (size_t i = vertex->first; i < vertex->end; i++)
            graph->locals.items[graph->mentions.items[i]].colour +=
                hash_mix(hash_mix(HASH_SEED, vertex->colour), i - vertex->first);
    vector_each (vertex, &graph->vertices)
        for (size_t i = vertex->first; i < vertex->end; i++)
            vertex->colour = hash_mix(hash_mix(HASH_SEED, vertex->colour),
                                      graph->locals.items[graph->mentions.items[i]].colour);
    terms_sort(graph->engine, graph->order.items, graph->order.count, compare_colours, graph);
}

/* Counts the neighbours that are alike, and finds the first whose order can matter. */
static size_t count_ties(const struct graph *graph, struct vertex **linked)
{
    size_t ties = 0;
    *linked = NULL;
    for (size_t i = 1; i < graph->order.count; i++) {
        struct vertex *vertex = &graph->vertices.items[small_value(graph->order.items[i])];
        if (compare_colours(NULL, graph->order.items[i - 1], graph->order.items[i], graph) != 0)
            continue;
        ties++;
        if (!*linked && vertex->is_linked)
            *linked = vertex;
    }
    return ties;
}

static void break_ties(struct engine *engine, term *pairs, size_t count)
{
    uint64_t serial = engine->memory.next_serial;
    struct graph graph = {engine};
    build_graph(&graph, pairs, count);
    size_t ties_before = SIZE_MAX;
    for (size_t work = 0; work < REFINEMENT_WORK_MAX; work += count) {
        struct vertex *linked;
        recolour(&graph);
        size_t ties = count_ties(&graph, &linked);
        if (!linked)
            break;
        if (ties == ties_before)
            linked->colour++;
        ties_before = ties;
    }
    for (size_t i = 0; i < count; i++)
        pairs[i] = graph.vertices.items[small_value(graph.order.items[i])].pair;
    scratch_release(engine, serial);
}

/* Compares by shape, and notes any tie. A sort compares all neighbours in its result, so none is missed. */
static int compare_noting_ties(struct engine *engine, term left, term right, const void *context)
{
    bool *const *has_tie = context;
    int order = compare_shapes(engine, left, right, NULL);
    **has_tie |= order == 0;
    return order;
}

void order_canonically(struct engine *engine, term variables, term *pairs, size_t count)
{
    if (count < 2)
        return;
    size_t forwarded = engine->forwarded.count;
    int64_t named = 0;
    bool has_tie = false;
    visit_variables(engine, variables, name_variable, &named);
    terms_sort(engine, pairs, count, compare_noting_ties, &(bool *){&has_tie});
    if (has_tie)
        break_ties(engine, pairs, count);
    forwarding_undo(engine, forwarded);
}
