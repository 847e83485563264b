#include "table/replaced_facts.h"

#include "table/inputs.h"
#include "term/error.h"

/* The clauses from `first` up to `end` are those that may differ. */
struct clause_list {
    VECTOR(const struct clause *) clauses;
    size_t first, end;
};

static struct clause_list list_clauses(struct engine *engine, const struct clause_set *set,
                                       uint64_t generation)
{
    struct clause_list list = {0};
    /* The set's chains drop erased clauses, but its members are all there, as they were added. */
    size_t count = set ? set->members.count : 0;
    for (size_t i = count; i-- > 0;)
        if (set->members.items[i]->order < 0 && clause_is_visible(set->members.items[i], generation))
            scratch_push(engine, &list.clauses, set->members.items[i]);
    for (size_t i = 0; i < count; i++)
        if (set->members.items[i]->order > 0 && clause_is_visible(set->members.items[i], generation))
            scratch_push(engine, &list.clauses, set->members.items[i]);
    list.end = list.clauses.count;
    return list;
}

static void trim_common_ends(struct engine *engine, struct clause_list *old, struct clause_list *new)
{
    for (; old->first < old->end && new->first < new->end; old->first++, new->first++)
        if (!clauses_are_variants(engine, old->clauses.items[old->first], new->clauses.items[new->first]))
            break;
    for (; old->first < old->end && new->first < new->end; old->end--, new->end--)
        if (!clauses_are_variants(engine, old->clauses.items[old->end - 1], new->clauses.items[new->end - 1]))
            break;
}

static bool has_rule(const struct clause_list *list)
{
    for (size_t i = list->first; i < list->end; i++)
        if (list->clauses.items[i]->is_rule)
            return true;
    return false;
}

static term key_of_clause(struct engine *engine, const struct input_source *source, const struct clause *fact)
{
    poll_interrupt(engine);
    term *heap_top = engine->heap_top;
    term key =
        key_of_head(engine, source, fact->is_flat ? clause_head(fact) : clause_instantiate(engine, fact));
    engine->heap_top = heap_top;
    return key;
}

/* The old facts of each key form a chain, which the new ones must use up in order. Places count from 1. */
static void outdate_source(struct engine *engine, struct input_source *source, const struct clause_list *old,
                           const struct clause_list *new)
{
    const enum origin origin = origin_now(engine);
    struct word_map chains = {0};
    size_t *next = scratch_allocate(engine, (old->end + 1) * sizeof *next);
    bool has_open_fact = false;
    for (size_t place = old->end; place > old->first && !has_open_fact; place--) {
        term key = key_of_clause(engine, source, old->clauses.items[place - 1]);
        if ((has_open_fact = key == NO_TERM))
            break;
        uint64_t *first = word_map_insert(engine, &chains, key);
        next[place] = *first;
        *first = place;
    }
    for (size_t i = new->first; i < new->end && !has_open_fact; i++) {
        term key = key_of_clause(engine, source, new->clauses.items[i]);
        if ((has_open_fact = key == NO_TERM))
            break;
        uint64_t *first = word_map_find(&chains, key);
        if (first && *first > old->first && *first <= old->end &&
            clauses_are_variants(engine, old->clauses.items[*first - 1], new->clauses.items[i]))
            *first = next[*first];
        else
            outdate_readers(engine, source, key, origin);
    }
    for (size_t i = 0; i < chains.capacity; i++)
        if (chains.entries[i].value != 0)
            outdate_readers(engine, source, chains.entries[i].key, origin);
    if (has_open_fact)
        outdate_readers(engine, source, NO_TERM, origin);
    word_map_free(engine, &chains);
    scratch_free(engine, next);
}

bool outdate_for_replaced_facts(struct engine *engine, struct predicate *predicate,
                                const struct clause_set *old_set, uint64_t old_generation)
{
    struct clause_list old = list_clauses(engine, old_set, old_generation);
    struct clause_list new = list_clauses(engine, predicate->clauses, engine->database->generation);
    trim_common_ends(engine, &old, &new);
    bool are_facts = !has_rule(&old) && !has_rule(&new);
    for (struct input_source *source = predicate->dependencies->sources; are_facts && source;
         source = source->next)
        outdate_source(engine, source, &old, &new);
    scratch_free(engine, old.clauses.items);
    scratch_free(engine, new.clauses.items);
    return are_facts;
}
