#include "term/intern_plan.h"

/* Of one term, which also bounds the recursion. */
#define PLANNED_CELLS_MAX 512
#define PLANNED_ARITY_MAX 32
#define PAIR_SHAPE ATOM_LIST /* any other shape is the size of a structure */

/* Compound terms follow their arguments. The first word of each gives way to its result. */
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

static struct planned plan_compound(struct planner *planner, term value);

static inline struct planned plan_part(struct planner *planner, term value)
{
    value = deref(value);
    if (!is_pointer(value))
        return (struct planned){value, value};
    if (is_interned(planner->pool, value))
        return (struct planned){value, interned_hash(value)};
    return is_compound(value) ? plan_compound(planner, value) : (struct planned){NO_TERM};
}

specialised struct planned plan_cells(struct planner *planner, term value, term *cells, size_t size)
{
    if (NODE_CELLS + size > planner->budget)
        return (struct planned){NO_TERM};
    planner->budget -= NODE_CELLS + size;
    uint64_t hash = HASH_SEED;
#pragma GCC unroll 2
    for (size_t i = 0; i < size; i++) {
        struct planned part = plan_part(planner, cells_of(value)[i]);
        if (part.cell == NO_TERM)
            return part;
        cells[i] = part.cell;
        hash = hash_mix(hash, part.hash);
    }
    hash = intern_hash_finish(hash);
    __builtin_prefetch(&planner->pool->slots[intern_pool_home(planner->pool, hash)]);
    term *node = planner->top;
    planner->top += NODE_CELLS + size;
    node[NODE_SHAPE] = is_pair(value) ? PAIR_SHAPE : make_small((int64_t)size);
    node[NODE_HASH] = hash;
    for (size_t i = 0; i < size; i++)
        node[NODE_CELLS + i] = cells[i];
    return (struct planned){MAKE_HEADER(HEADER_FORWARD, node - planner->start, 0), hash};
}

static struct planned plan_compound(struct planner *planner, term value)
{
    term cells[PLANNED_ARITY_MAX + 1];
    if (is_pair(value))
        return plan_cells(planner, value, cells, 2);
    return arity_of(value) <= PLANNED_ARITY_MAX ? plan_cells(planner, value, cells, 1 + arity_of(value))
                                                : (struct planned){NO_TERM};
}

term intern_plan_add(struct engine *engine, intern_plan *plan, term value)
{
    vector_reserve(engine, plan, PLANNED_CELLS_MAX);
    struct planner planner = {&engine->ground, plan->items, plan->items + plan->count, PLANNED_CELLS_MAX};
    term cell = plan_part(&planner, value).cell;
    plan->count = (size_t)(planner.top - plan->items);
    return cell;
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

void intern_plan_run(struct engine *engine, intern_plan *plan)
{
    const struct intern_pool *pool = &engine->ground;
    const term *end = plan->items + plan->count;
    for (const term *node = plan->items; node < end;
         node += NODE_CELLS + (node[NODE_SHAPE] == PAIR_SHAPE ? 2 : small_value(node[NODE_SHAPE])))
        __builtin_prefetch(intern_slot_cells(pool, pool->slots[intern_pool_home(pool, node[NODE_HASH])]));
    for (term *node = plan->items; node < end;)
        node = node[NODE_SHAPE] == PAIR_SHAPE
                   ? run_node(engine, plan, node, TAG_LIST, 2)
                   : run_node(engine, plan, node, TAG_STRUCTURE, (size_t)small_value(node[NODE_SHAPE]));
}
