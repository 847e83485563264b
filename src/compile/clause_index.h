/* A hash index on some parts of a predicate's arguments. Private to the clause set. */
#ifndef SLGD_COMPILE_CLAUSE_INDEX_H
#define SLGD_COMPILE_CLAUSE_INDEX_H

#include "compile/clause_set.h"
#include "term/hash_table.h"

#define INDEX_PARTS_MAX 8

struct index_part {
    uint8_t argument;
    uint8_t inner; /* 0 for the argument itself, or else which of its arguments, from 1 */
    bool whole;    /* hashes the whole ground term, and not just its name */
};

struct index_shape {
    uint8_t count;
    struct index_part parts[INDEX_PARTS_MAX];
};

struct index_bucket {
    term key;
    struct clause_chain chain;
};

struct clause_index {
    struct index_shape shape;
    struct index_bucket *buckets;
    size_t key_count, capacity;
    size_t keyed_count, open_count;
    struct clause_chain open; /* the clauses with a variable in some part */
    successor_vector successors;
};

term index_key_of_parts(struct engine *engine, const struct index_shape *shape, const term *arguments);

static inline term index_shape_key(struct engine *engine, const struct index_shape *shape,
                                   const term *arguments)
{
    if (likely(shape->count == 1 && shape->parts[0].inner == 0))
        return index_key(deref(arguments[shape->parts[0].argument]));
    return index_key_of_parts(engine, shape, arguments);
}

specialised struct hash_table buckets_of(const struct clause_index *index)
{
    return HASH_TABLE(index->buckets, index->capacity, hash_of_key);
}

/* The key's bucket, or the empty one where it would go. */
static inline struct index_bucket *index_probe(const struct clause_index *index, term key)
{
    return hash_find_key(buckets_of(index), key);
}

/* Makes room for one more clause. */
void index_reserve(struct engine *engine, const struct clause_set *set, struct clause_index *index);
void index_add(struct engine *engine, const struct clause_set *set, struct clause_index *index,
               clause_link link);
/* The best index for a call, built if need be; NULL if none is worth using. */
struct clause_index *index_choose(struct engine *engine, struct clause_set *set, const term *arguments,
                                  uint32_t bound);

/* Makes room for the successor of each member, and of one more. */
static inline void successors_reserve(struct engine *engine, const struct clause_set *set,
                                      successor_vector *successors)
{
    vector_reserve(engine, successors, set->members.count + 1 - successors->count);
    successors->count = set->members.count;
}

static inline void chain_add(const struct clause_set *set, successor_vector *successors,
                             struct clause_chain *chain, clause_link link)
{
    successors->items[link - 1] = 0;
    if (!chain->first) {
        chain->first = chain->last = link;
    } else if (linked_clause(set, link)->order < 0) {
        successors->items[link - 1] = chain->first;
        chain->first = link;
    } else {
        successors->items[chain->last - 1] = link;
        chain->last = link;
    }
}

#endif
