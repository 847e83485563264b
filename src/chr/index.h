/*
 * Hash indexes on the arguments that searches know. A suspension enters one when those arguments are ground.
 */
#ifndef SLGD_CHR_INDEX_H
#define SLGD_CHR_INDEX_H

#include "chr/store.h"
#include "term/walk.h"

/* A bucket is a list, or one suspension by itself, which saves a search a cache miss. */
enum {
    INDEX_KEYS,
    INDEX_NEXT,
    INDEX_IS_COMPLETE, /* true until it has left a suspension out */
    INDEX_BUCKETS
};

#define ANY_POSITION SIZE_MAX
/* Subterms of a key. The limit ends a cyclic one. */
#define HASHED_SUBTERMS_MAX 4096

/* Mixes a dereferenced key into a hash, which starts as 0. False if it meets a variable. */
static inline bool key_hash(struct engine *engine, term key, uint64_t *hash)
{
    uint64_t word = (uint64_t)small_value(key);
    if (!is_immediate(key) && (is_variable(key) || !term_hash(engine, key, HASHED_SUBTERMS_MAX, &word)))
        return false;
    *hash = (*hash == 0 ? 0 : hash_mix(HASH_SEED, *hash)) + word;
    return true;
}

/*
 * Only the high bits are scattered, so a run of integers or of new atoms fills its buckets without a clash.
 */
static inline term *index_bucket(term index, uint64_t hash)
{
    size_t capacity = functor_arity(*cells_of(index)) - INDEX_BUCKETS;
    hash += hash_mix(HASH_SEED, hash & -capacity);
    return &arguments_of(index)[INDEX_BUCKETS + (hash & (capacity - 1))];
}

/* The index on these keys in a chain, or []. */
static inline term index_find(term chain, key_set keys)
{
    while (chain != ATOM_NIL && arguments_of(chain)[INDEX_KEYS] != make_small((int64_t)keys))
        chain = arguments_of(chain)[INDEX_NEXT];
    return chain;
}

/* The chain of all the indexes that a constraint needs, empty. The capacity is a power of two. */
term indexes_create(struct engine *engine, const struct constraint *constraint, size_t capacity);
/* Adds a suspension to the indexes that have a key at `position`, where it is not there yet. */
void indexes_add(struct engine *engine, term chain, term suspension, size_t position);
/*
 * A list that holds every suspension that could unify with these arguments, or NO_TERM if no index can tell.
 */
term indexes_narrow(struct engine *engine, term chain, const term *arguments);

#endif
