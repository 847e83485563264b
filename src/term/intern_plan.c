#include "term/intern_plan.h"

/* Of one term, which also bounds the recursion. */
#define PLANNED_CELLS_MAX 256

/* Compound terms follow their arguments. The first word of each gives way to its result. */
enum {
    NODE_SHAPE,
    NODE_HASH,
    NODE_CELLS,
};

struct planner {
    struct engine *engine;
    intern_plan *plan;
    size_t budget;
};

static term plan_compound(struct planner *planner, term value, uint64_t *hash)
{
    size_t size = arity_of(value) + is_structure(value);
    if (NODE_CELLS + size > planner->budget)
        return NO_TERM;
    planner->budget -= NODE_CELLS + size;
    term cells[size];
    uint64_t mixed = HASH_SEED;
    for (size_t i = 0; i < size; i++) {
        uint64_t part = cells[i] = deref(cells_of(value)[i]);
        if (is_pointer(cells[i])) {
            if (is_interned(&planner->engine->ground, cells[i]))
                part = interned_hash(cells[i]);
            else if (!is_compound(cells[i]) ||
                     (cells[i] = plan_compound(planner, cells[i], &part)) == NO_TERM)
                return NO_TERM;
        }
        mixed = hash_mix(mixed, part);
    }
    *hash = intern_hash_finish(mixed);
    intern_pool_prefetch(&planner->engine->ground, *hash);
    size_t start = planner->plan->count;
    term *node = planner->plan->items + start;
    node[NODE_SHAPE] = make_small((int64_t)(size << 3 | tag_of(value)));
    node[NODE_HASH] = *hash;
    cells_copy(node + NODE_CELLS, cells, size);
    planner->plan->count += NODE_CELLS + size;
    return MAKE_HEADER(HEADER_FORWARD, start, 0);
}

term intern_plan_add(struct engine *engine, intern_plan *plan, term value)
{
    value = deref(value);
    if (!is_pointer(value) || is_interned(&engine->ground, value))
        return value;
    if (!is_compound(value))
        return NO_TERM;
    vector_reserve(engine, plan, PLANNED_CELLS_MAX);
    uint64_t hash;
    return plan_compound(&(struct planner){engine, plan, PLANNED_CELLS_MAX}, value, &hash);
}

static size_t node_size(const term *node)
{
    return (size_t)small_value(node[NODE_SHAPE]) >> 3;
}

void intern_plan_run(struct engine *engine, intern_plan *plan)
{
    for (size_t start = 0; start < plan->count; start += NODE_CELLS + node_size(plan->items + start))
        intern_pool_prefetch_term(&engine->ground, plan->items[start + NODE_HASH]);
    for (size_t start = 0, size; start < plan->count; start += NODE_CELLS + size) {
        term *node = plan->items + start;
        size = node_size(node);
        for (size_t i = 0; i < size; i++)
            node[NODE_CELLS + i] = intern_plan_result(plan, node[NODE_CELLS + i]);
        enum tag tag = (enum tag)(small_value(node[NODE_SHAPE]) & 7);
        node[NODE_SHAPE] =
            intern_pool_add_hashed(engine, &engine->ground, tag, node + NODE_CELLS, size, node[NODE_HASH]);
    }
}
