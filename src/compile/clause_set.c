#include "compile/clause_index.h"
#include "compile/database.h"
#include "term/error.h"

#define UNINDEXED_MAX 8 /* clauses that are quicker to scan */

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
        vector_free(engine, &(*index)->successors);
        memory_free(engine, *index, sizeof **index);
    }
    vector_free(engine, &set->successors);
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
    if (set->members.count == UINT32_MAX)
        raise_out_of_memory(engine);
    vector_reserve(engine, &set->members, 1);
    successors_reserve(engine, set, &set->successors);
    vector_each (index, &set->indexes)
        index_reserve(engine, set, *index);
}

void clause_set_add(struct engine *engine, struct clause_set *set, struct clause *clause)
{
    clause_set_reserve(engine, set);
    set->members.items[set->members.count++] = clause;
    clause->sets++;
    set->live++;
    clause_link link = (clause_link)set->members.count;
    chain_add(set, &set->successors, &set->all, link);
    vector_each (index, &set->indexes)
        index_add(engine, set, *index, link);
}

/* Drops the erased clauses from the front, so that a predicate used as a stack or a queue stays quick. */
static inline clause_link chain_start(const struct clause_cursor *cursor, struct clause_chain *chain)
{
    while (unlikely(chain->first && clause_is_erased(linked_clause(cursor->set, chain->first))))
        chain->first = link_after(cursor->successors, chain->first);
    return cursor_skip(cursor, chain->first);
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
    cursor->successors = index ? &index->successors : &set->successors;
    if (!index) {
        cursor->keyed = chain_start(cursor, &set->all);
        return;
    }
    struct index_bucket *bucket = index_probe(index, index_shape_key(engine, &index->shape, arguments));
    cursor->keyed = chain_start(cursor, &bucket->chain);
    cursor->open = chain_start(cursor, &index->open);
}
