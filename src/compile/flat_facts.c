#include "compile/flat_facts.h"

#include "compile/clause_index.h"

/*
 * The index for calls with these arguments bound, if a flat copy can stand in for it. It must be on one
 * argument, and that must be the first if the first is bound, since a cursor also filters by that.
 */
static const struct clause_index *simple_index(const struct clause_set *set, uint32_t bound)
{
    vector_each (plan, &set->plans) {
        if (plan->bound != bound || !plan->index || plan->looks_deeper)
            continue;
        const struct index_shape *shape = &plan->index->shape;
        return shape->count == 1 && (shape->parts[0].argument == 0 || !(bound & 1)) ? plan->index : NULL;
    }
    return NULL;
}

static bool holds_only_flat_facts(const struct clause_set *set)
{
    vector_each (member, &set->members)
        if (!(*member)->is_flat && !clause_is_erased(*member))
            return false;
    return true;
}

/* Gives the offset after the bucket's last fact. */
static size_t copy_bucket(code *facts, size_t start, const struct clause_index *index,
                          const struct index_bucket *bucket)
{
    const struct predicate *predicate = facts[FLAT_PREDICATE].predicate;
    size_t end = start;
    for (clause_link link = bucket->chain.first; link; link = link_after(&index->successors, link)) {
        const struct clause *fact = linked_clause(predicate->clauses, link);
        for (size_t i = 0; i < functor_arity(predicate->functor) && !clause_is_erased(fact); i++)
            facts[end++].value = fact->cells[CLAUSE_ARGUMENTS + i];
    }
    code *place = &facts[flat_find(facts, bucket->key)];
    place[0].value = bucket->key;
    place[1].number = start | end << FLAT_END_SHIFT;
    return end;
}

void compile_flat_facts(struct engine *engine, struct predicate *predicate, const term *arguments)
{
    struct clause_set *set = predicate->clauses;
    size_t arity = functor_arity(predicate->functor);
    uint32_t bound = bound_arguments(arguments, arity);
    const struct clause_index *index = predicate->selection_code ? NULL : simple_index(set, bound);
    set->lookups = 0;
    size_t end = index ? FLAT_CASES + 2 * index->capacity : 0;
    if (!index || end + set->live * arity > UINT32_MAX || !holds_only_flat_facts(set))
        return;
    struct code_block *block = code_block_create(engine, predicate, end + set->live * arity);
    code *facts = memset(block->words, 0, end * sizeof(code));
    facts[0] = instruction(engine, OP_FLAT_FACTS);
    facts[FLAT_PREDICATE].predicate = predicate;
    facts[FLAT_BOUND].number = bound;
    facts[FLAT_ARGUMENT].number = index->shape.parts[0].argument;
    facts[FLAT_MASK].number = index->capacity - 1;
    for (size_t i = 0; i < index->capacity; i++)
        if (index->buckets[i].key != KEY_ANY)
            end = copy_bucket(facts, end, index, &index->buckets[i]);
    predicate->selection_code = block;
    predicate_select_with(predicate, facts);
}
