#include "table/stored/fact_buckets.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "term/error.h"

/* Only so much of a key decides its bucket. */
#define HASHED_SUBTERMS_MAX 32
/*
 * How often a session deals a predicate's facts into buckets. By then that has cost about as much as
 * checking every record would, and tables that are checked by their records follow later changes cheaply.
 */
#define DEALINGS_MAX 8

struct fact_buckets {
    const struct input_source *source;
    size_t count;
    struct clause_progress dealt;
    unsigned dealings;
    bool is_dealt;
    bool is_open; /* some fact has a variable where the calls have a key, so it belongs in every bucket */
    struct facts_digest *digests;
};

/* Hashes the terms that are on the work stack above `base`. False if it meets a variable. */
static bool hash_pushed(struct digester *digester, size_t base, uint32_t *hash)
{
    struct engine *engine = digester->engine;
    bool is_ground = true;
    digester->bytes.count = 0;
    for (size_t seen = 0; is_ground && seen < HASHED_SUBTERMS_MAX && engine->work.count > base; seen++) {
        term value = deref(vector_pop(&engine->work));
        is_ground = !is_variable(value);
        if (is_ground)
            digester_add_leaf(digester, is_compound(value) ? name_of(value) : value);
        for (size_t i = arity_of(value); i-- > 0;)
            vector_push(engine, &engine->work, arguments_of(value)[i]);
    }
    engine->work.count = base;
    *hash = (uint32_t)XXH3_64bits(digester->bytes.items, digester->bytes.count);
    return is_ground;
}

uint32_t bucket_hash(struct stored *stored, struct input pattern)
{
    struct engine *engine = stored->engine;
    size_t base = engine->work.count;
    size_t count = (size_t)__builtin_popcount(pattern.source->bound);
    for (size_t i = 0; i < count; i++)
        vector_push(engine, &engine->work, count > 1 ? arguments_of(pattern.key)[i] : pattern.key);
    uint32_t hash;
    hash_pushed(&stored->fingerprinter.digester, base, &hash);
    return hash;
}

static bool hash_of_head(struct digester *digester, term head, uint32_t bound, uint32_t *hash)
{
    struct engine *engine = digester->engine;
    size_t base = engine->work.count;
    for (; bound != 0; bound &= bound - 1)
        vector_push(engine, &engine->work, arguments_of(head)[__builtin_ctz(bound)]);
    return hash_pushed(digester, base, hash);
}

static void deal(struct digester *digester, struct fact_buckets *buckets)
{
    struct engine *engine = digester->engine;
    const struct clause_set *set = buckets->source->predicate->clauses;
    struct digest_streams *streams = digest_streams_open(engine, buckets->count);
    buckets->is_dealt = buckets->is_open = false;
    each_live_clause (clause, set) {
        uint32_t hash;
        poll_interrupt(engine);
        buckets->is_open = !hash_of_head(digester, clause_head(clause), buckets->source->bound, &hash);
        if (buckets->is_open)
            break;
        digester->bytes.count = 0;
        digester_add_clause(digester, clause);
        digest_streams_add(streams, hash & (buckets->count - 1), digester);
    }
    for (size_t i = 0; i < buckets->count; i++)
        buckets->digests[i] = facts_digest_of(digest_streams_end(streams, i));
    scratch_free(engine, streams);
    buckets->dealt = clause_set_progress(set);
    buckets->dealings++;
    buckets->is_dealt = true;
}

static struct fact_buckets *buckets_of(struct stored *stored, const struct input_source *source, size_t count)
{
    vector_each (buckets, &stored->buckets)
        if (buckets->source == source && buckets->count == count)
            return buckets;
    vector_reserve(stored->engine, &stored->buckets, 1);
    struct facts_digest *digests = memory_allocate(stored->engine, count * sizeof *digests);
    vector_push(stored->engine, &stored->buckets, {source, count, .digests = digests});
    return vector_top(&stored->buckets);
}

static bool is_current(const struct fact_buckets *buckets)
{
    struct clause_progress now = clause_set_progress(buckets->source->predicate->clauses);
    return buckets->is_dealt && memcmp(&now, &buckets->dealt, sizeof now) == 0;
}

bool buckets_are_unsettled(struct stored *stored, const struct input_source *source, size_t bucket_count)
{
    const struct fact_buckets *buckets = source->bound ? buckets_of(stored, source, bucket_count) : NULL;
    return buckets && buckets->dealings >= DEALINGS_MAX && !is_current(buckets);
}

struct facts_digest digest_of_buckets(struct stored *stored, const struct input_source *source,
                                      size_t bucket_count, const term *numbers, size_t size)
{
    struct fact_buckets *buckets = source->bound ? buckets_of(stored, source, bucket_count) : NULL;
    if (buckets && !is_current(buckets))
        deal(&stored->fingerprinter.digester, buckets);
    if (!buckets || buckets->is_open)
        return facts_digest_of(digest_clauses(&stored->fingerprinter, source->predicate));
    struct digester *digester = &stored->fingerprinter.digester;
    digester_begin(digester, "buckets");
    for (size_t i = 0; i < size; i++)
        digester_add_facts(digester, buckets->digests[small_value(numbers[i])]);
    return facts_digest_of(digester_end(digester));
}
