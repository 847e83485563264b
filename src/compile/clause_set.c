#include "compile/clause_index.h"
#include "compile/database.h"

#define UNINDEXED_MAX 8 /* clauses that are quicker to scan */
#define LINK_BLOCK_MAX ((size_t)4096)

struct link_block {
    struct link_block *older;
    size_t count, capacity;
    struct clause_link links[];
};

static size_t link_block_bytes(size_t capacity)
{
    return sizeof(struct link_block) + capacity * sizeof(struct clause_link);
}

void links_reserve(struct engine *engine, struct clause_set *set, size_t count)
{
    if (set->links && set->links->capacity - set->links->count >= count)
        return;
    size_t capacity = count + (set->members.count < LINK_BLOCK_MAX ? set->members.count + 1 : LINK_BLOCK_MAX);
    struct link_block *block = memory_allocate(engine, link_block_bytes(capacity));
    *block = (struct link_block){set->links, 0, capacity};
    set->links = block;
}

void chain_add(struct clause_set *set, struct clause_chain *chain, struct clause *clause)
{
    struct clause_link *link = &set->links->links[set->links->count++];
    *link = (struct clause_link){clause, NULL};
    if (!chain->first) {
        chain->first = chain->last = link;
    } else if (clause->order < 0) {
        link->next = chain->first;
        chain->first = link;
    } else {
        chain->last->next = link;
        chain->last = link;
    }
}

struct clause_set *clause_set_create(struct engine *engine)
{
    struct clause_set *set = memory_allocate_zeroed(engine, sizeof *set);
    set->serial = ++engine->database->generation;
    return set;
}

void clause_set_free(struct engine *engine, struct clause_set *set)
{
    vector_each (index, &set->indexes) {
        memory_free(engine, (*index)->buckets, (*index)->capacity * sizeof(struct index_bucket));
        memory_free(engine, *index, sizeof **index);
    }
    for (struct link_block *block = set->links, *older; block; block = older) {
        older = block->older;
        memory_free(engine, block, link_block_bytes(block->capacity));
    }
    vector_free(engine, &set->indexes);
    vector_free(engine, &set->plans);
    vector_free(engine, &set->members);
    memory_free(engine, set, sizeof *set);
}

void clause_set_mark(struct marker *marker, const struct clause_set *set)
{
    if (!set)
        return;
    vector_each (member, &set->members) {
        marker_mark_cells(marker, (*member)->cells, (*member)->size);
        marker_mark(marker, (*member)->source);
        code_block_mark(marker, (*member)->code);
    }
}

void clause_set_reserve(struct engine *engine, struct clause_set *set)
{
    vector_reserve(engine, &set->members, 1);
    links_reserve(engine, set, 1 + set->indexes.count);
    vector_each (index, &set->indexes)
        index_reserve(engine, *index);
}

void clause_set_add(struct engine *engine, struct clause_set *set, struct clause *clause)
{
    clause_set_reserve(engine, set);
    set->members.items[set->members.count++] = clause;
    clause->sets++;
    set->live++;
    chain_add(set, &set->all, clause);
    vector_each (index, &set->indexes)
        index_add(engine, set, *index, clause);
}

/* Drops the erased clauses from the front, so that a predicate used as a stack or a queue stays quick. */
static inline struct clause_link *chain_start(struct clause_chain *chain)
{
    while (unlikely(chain->first && clause_is_erased(chain->first->clause)))
        chain->first = chain->first->next;
    return chain->first;
}

static inline struct clause_index *find_index(struct engine *engine, struct clause_set *set,
                                              const term *arguments, size_t arity)
{
    uint32_t bound = bound_arguments(arguments, arity);
    if (bound == 0)
        return NULL;
    const struct index_plan *plan = set->plans.items;
    if (likely(set->live <= set->planned_for * 2 && plan->bound == bound && !plan->looks_deeper))
        return plan->index;
    return index_choose(engine, set, arguments, bound);
}

void cursor_open(struct engine *engine, struct clause_cursor *cursor, struct clause_set *set,
                 const term *arguments, size_t arity)
{
    *cursor = (struct clause_cursor){.generation = engine->database->generation, .set = set};
    if (!set)
        return;
    cursor->key = arity > 0 ? index_key(deref(arguments[0])) : KEY_ANY;
    struct clause_index *index = set->live > UNINDEXED_MAX ? find_index(engine, set, arguments, arity) : NULL;
    if (unlikely(index ? index->open_count > set->live / 2 : set->live > UNINDEXED_MAX) && arguments) {
        set->scans++;
        set->scan_bound = bound_arguments(arguments, arity);
    }
    if (!index) {
        cursor->keyed = cursor_skip(cursor, chain_start(&set->all));
        return;
    }
    struct index_bucket *bucket = index_probe(index, index_shape_key(engine, &index->shape, arguments));
    cursor->keyed = cursor_skip(cursor, chain_start(&bucket->chain));
    cursor->open = cursor_skip(cursor, chain_start(&index->open));
}
