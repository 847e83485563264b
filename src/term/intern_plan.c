#include "term/intern_plan.h"

/* The most cells in one planned term. This also bounds the depth of the recursion. */
#define PLANNED_CELLS_MAX 512
#define PLANNED_ARITY_MAX 32
#define PAIRS_AT_ONCE 16
#define PAIR_SHAPE ATOM_LIST /* any other shape is the size of a structure */

/* Each term in a plan has a heading, and then a node for each of its compound subterms, itself last. */
enum {
    HEADING_ROOT,  /* the distance to that last node, as a small integer */
    HEADING_SIZE,  /* the size of the heading and all its nodes */
    HEADING_FOUND, /* the interned term, once it is known to be in the pool; or NO_TERM */
    HEADING_NODES,
};

/* A node comes after the nodes of its arguments. Once interned, the result overwrites NODE_SHAPE. */
enum {
    NODE_SHAPE,
    NODE_HASH,
    NODE_CELLS,
};

struct planner {
    const struct intern_pool *pool;
    term *start, *top;
    size_t budget;
};

/* The cell that stands for a term, or NO_TERM, and what the term adds to the hash of its parent. */
struct planned {
    term cell;
    uint64_t hash;
};

static struct planned plan_list(struct planner *planner, term list);
static struct planned plan_structure(struct planner *planner, term structure);

specialised struct planned plan_part(struct planner *planner, term value)
{
    value = deref(value);
    if (!is_pointer(value))
        return (struct planned){value, value};
    if (is_interned(planner->pool, value))
        return (struct planned){value, interned_hash(value)};
    return is_structure(value) ? plan_structure(planner, value)
           : is_pair(value)    ? plan_list(planner, value)
                               : (struct planned){NO_TERM};
}

static inline bool spend(struct planner *planner, size_t size)
{
    if (NODE_CELLS + size > planner->budget)
        return false;
    planner->budget -= NODE_CELLS + size;
    return true;
}

static inline struct planned close_node(const struct planner *planner, term *node, term shape, uint64_t mixed)
{
    node[NODE_SHAPE] = shape;
    node[NODE_HASH] = intern_hash_finish(mixed);
    return (struct planned){MAKE_HEADER(HEADER_FORWARD, node - planner->start, 0), intern_hash_finish(mixed)};
}

static struct planned plan_structure(struct planner *planner, term structure)
{
    term cells[1 + PLANNED_ARITY_MAX];
    size_t size = 1 + functor_arity(cells[0] = *cells_of(structure));
    if (size > count_of(cells) || !spend(planner, size))
        return (struct planned){NO_TERM};
    uint64_t mixed = hash_mix(HASH_SEED, cells[0]);
    for (size_t i = 1; i < size; i++) {
        struct planned part = plan_part(planner, cells_of(structure)[i]);
        if (part.cell == NO_TERM)
            return part;
        cells[i] = part.cell;
        mixed = hash_mix(mixed, part.hash);
    }
    term *node = planner->top;
    planner->top += NODE_CELLS + size;
    cells_copy(node + NODE_CELLS, cells, size);
    return close_node(planner, node, make_small((int64_t)size), mixed);
}

/* Goes down several pairs in a loop, and makes their nodes on the way back. */
static struct planned plan_list(struct planner *planner, term list)
{
    struct planned heads[PAIRS_AT_ONCE];
    size_t count = 0;
    do {
        if (!spend(planner, 2) || (heads[count] = plan_part(planner, cells_of(list)[0])).cell == NO_TERM)
            return (struct planned){NO_TERM};
        list = deref(cells_of(list)[1]);
    } while (++count < PAIRS_AT_ONCE && is_pair(list) && !is_interned(planner->pool, list));
    struct planned tail = plan_part(planner, list);
    if (tail.cell == NO_TERM)
        return tail;
    term *node = planner->top;
    for (; count-- > 0; node += NODE_CELLS + 2) {
        node[NODE_CELLS] = heads[count].cell;
        node[NODE_CELLS + 1] = tail.cell;
        tail = close_node(planner, node, PAIR_SHAPE,
                          hash_mix(hash_mix(HASH_SEED, heads[count].hash), tail.hash));
    }
    planner->top = node;
    return tail;
}

static inline const uint64_t *home_slot(const struct intern_pool *pool, uint64_t hash)
{
    return &pool->slots[intern_pool_home(pool, hash)];
}

term intern_plan_add(struct engine *engine, intern_plan *plan, term value)
{
    if (is_interned(&engine->ground, value))
        return value;
    if (!is_compound(value))
        return NO_TERM;
    vector_reserve(engine, plan, HEADING_NODES + PLANNED_CELLS_MAX);
    term *heading = plan->items + plan->count;
    struct planner planner = {&engine->ground, plan->items, heading + HEADING_NODES, PLANNED_CELLS_MAX};
    struct planned whole = is_pair(value) ? plan_list(&planner, value) : plan_structure(&planner, value);
    if (whole.cell == NO_TERM)
        return NO_TERM;
    __builtin_prefetch(home_slot(planner.pool, whole.hash));
    heading[HEADING_ROOT] = make_small((int64_t)(header_size(whole.cell) - plan->count));
    heading[HEADING_SIZE] = make_small(planner.top - heading);
    heading[HEADING_FOUND] = NO_TERM;
    plan->count = (size_t)(planner.top - plan->items);
    return whole.cell;
}

static inline size_t node_size(const term *node)
{
    return node[NODE_SHAPE] == PAIR_SHAPE ? 2 : (size_t)small_value(node[NODE_SHAPE]);
}

static inline enum tag node_tag(const term *node)
{
    return node[NODE_SHAPE] == PAIR_SHAPE ? TAG_LIST : TAG_STRUCTURE;
}

static inline term *next_heading(term *heading)
{
    return heading + small_value(heading[HEADING_SIZE]);
}

static inline term *root_of(term *heading)
{
    return heading + small_value(heading[HEADING_ROOT]);
}

static inline term *next_node(term *node)
{
    return node + NODE_CELLS + node_size(node);
}

specialised term *run_node(struct engine *engine, const intern_plan *plan, term *node, enum tag tag,
                           size_t size)
{
#pragma GCC unroll 2
    for (size_t i = 0; i < size; i++)
        node[NODE_CELLS + i] = intern_plan_result(plan, node[NODE_CELLS + i]);
    node[NODE_SHAPE] =
        intern_pool_add_hashed(engine, &engine->ground, tag, node + NODE_CELLS, size, node[NODE_HASH]);
    return node + NODE_CELLS + size;
}

static void intern_parts(struct engine *engine, const intern_plan *plan, term *heading)
{
    const term *end = next_heading(heading);
    for (term *node = heading + HEADING_NODES; node < end;)
        node = node[NODE_SHAPE] == PAIR_SHAPE ? run_node(engine, plan, node, TAG_LIST, 2)
                                              : run_node(engine, plan, node, TAG_STRUCTURE, node_size(node));
}

/*
 * A guess is a comparison still to be made. The hash has suggested an interned term for the whole term under
 * a heading, and that is right only if this node equals this part of the interned term.
 */
enum {
    GUESS_NODE,
    GUESS_TERM,
    GUESS_HEADING,
    GUESS_SIZE,
};

static inline term *push_guess(term *top, const term *node, term interned, const term *heading)
{
    __builtin_prefetch(cells_of(interned));
    top[GUESS_NODE] = (term)node;
    top[GUESS_TERM] = interned;
    top[GUESS_HEADING] = (term)heading;
    return top + GUESS_SIZE;
}

/* The first term in the pool whose slot shows the node's hash and tag, or NO_TERM. */
static inline term likely_term(const struct intern_pool *pool, const term *node)
{
    const uint64_t offset_bits = (uint64_t)UINT32_MAX << 2;
    uint64_t signature = intern_slot(node[NODE_HASH], 0, node_tag(node));
    for (size_t index = intern_pool_home(pool, node[NODE_HASH]); pool->slots[index] != 0;
         index = (index + 1) & (pool->capacity - 1))
        if ((pool->slots[index] & ~offset_bits) == signature)
            return tag_pointer(intern_slot_cells(pool, pool->slots[index]), node_tag(node));
    return NO_TERM;
}

/* Compares the cells of one guess, and queues those of its parts. Gives the queue's new top, or NULL. */
specialised term *check_cells(const term *start, const term *guess, term *top, size_t size)
{
    const term *planned = (const term *)guess[GUESS_NODE] + NODE_CELLS, *cells = cells_of(guess[GUESS_TERM]);
#pragma GCC unroll 2
    for (size_t i = 0; i < size; i++) {
        if (planned[i] == cells[i])
            continue;
        if (!is_header(planned[i], HEADER_FORWARD) ||
            tag_of(cells[i]) != node_tag(start + header_size(planned[i])))
            return NULL;
        top = push_guess(top, start + header_size(planned[i]), cells[i], (const term *)guess[GUESS_HEADING]);
    }
    return top;
}

/*
 * Finds the terms that the pool has already. It guesses by the hash, and then compares
 * all the terms side by side, a level at a time, so that their cache misses overlap.
 */
static void find_wholes(struct engine *engine, const intern_plan *plan)
{
    vector_reserve(engine, &engine->work, plan->count);
    term *first = engine->work.items + engine->work.count, *top = first;
    for (term *heading = plan->items; heading < plan->items + plan->count; heading = next_heading(heading)) {
        term guessed = likely_term(&engine->ground, root_of(heading));
        if (guessed != NO_TERM)
            top = push_guess(top, root_of(heading), guessed, heading);
        heading[HEADING_FOUND] = guessed;
    }
    for (const term *guess = first; guess < top; guess += GUESS_SIZE) {
        term *higher = is_pair(guess[GUESS_TERM])
                           ? check_cells(plan->items, guess, top, 2)
                           : check_cells(plan->items, guess, top, node_size((const term *)guess[GUESS_NODE]));
        if (likely(higher))
            top = higher;
        else
            ((term *)guess[GUESS_HEADING])[HEADING_FOUND] = NO_TERM;
    }
}

/* Each pass over the new terms fetches what the next will read. */
void intern_plan_run(struct engine *engine, intern_plan *plan)
{
    const struct intern_pool *pool = &engine->ground;
    const term *end = plan->items + plan->count;
    find_wholes(engine, plan);
    for (term *heading = plan->items; heading < end; heading = next_heading(heading)) {
        if (heading[HEADING_FOUND] != NO_TERM)
            root_of(heading)[NODE_SHAPE] = heading[HEADING_FOUND];
        else
            for (term *node = heading + HEADING_NODES; node < root_of(heading); node = next_node(node))
                __builtin_prefetch(home_slot(pool, node[NODE_HASH]));
    }
    for (term *heading = plan->items; heading < end; heading = next_heading(heading))
        if (heading[HEADING_FOUND] == NO_TERM)
            for (term *node = heading + HEADING_NODES; node < root_of(heading); node = next_node(node))
                __builtin_prefetch(intern_slot_cells(pool, *home_slot(pool, node[NODE_HASH])));
    for (term *heading = plan->items; heading < end; heading = next_heading(heading))
        if (heading[HEADING_FOUND] == NO_TERM)
            intern_parts(engine, plan, heading);
}
