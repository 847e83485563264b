/* Chooses and builds indexes: on one argument if that will do, then on several, then inside them. */
#include "compile/clause_index.h"

#include "term/walk.h"

#define GOOD_COST 4.0 /* clauses tried for a call */
#define INDEXES_MAX 16
#define HASHED_SUBTERMS_MAX 64
#define COUNTED_KEYS_MAX ((size_t)1 << 15) /* more are estimated from a sample */
#define SAMPLE_STEP 32
#define SAMPLED_KEYS_MIN 512
#define MEMBERS_AT_ONCE 32

static term part_key(struct engine *engine, struct index_part part, const term *arguments)
{
    term value = deref(arguments[part.argument]);
    if (part.inner == 0 || part.inner > arity_of(value))
        return index_key(value);
    term inner = argument_of(value, part.inner - 1);
    uint64_t key = index_key(inner);
    if (key == KEY_ANY || (part.whole && !term_hash(engine, inner, HASHED_SUBTERMS_MAX, &key)))
        return KEY_ANY;
    return hash_mix(functor_of(value), key) | 1;
}

term index_key_of_parts(struct engine *engine, const struct index_shape *shape, const term *arguments)
{
    uint64_t hash = HASH_SEED;
    for (size_t i = 0; i < shape->count; i++) {
        term key = part_key(engine, shape->parts[i], arguments);
        if (key == KEY_ANY)
            return KEY_ANY;
        hash = hash_mix(hash, key);
    }
    return hash | 1;
}

static inline term clause_key(struct engine *engine, const struct index_shape *shape,
                              const struct clause *clause)
{
    if (shape->count == 1 && shape->parts[0].argument == 0 && shape->parts[0].inner == 0)
        return clause->key;
    return index_shape_key(engine, shape, arguments_of(clause_head(clause)));
}

static void grow_buckets(struct engine *engine, struct clause_index *index, size_t count)
{
    struct clause_index grown = *index;
    for (grown.capacity = 16; grown.capacity < count * 2;)
        grown.capacity *= 2;
    grown.buckets = memory_allocate_zeroed(engine, grown.capacity * sizeof *grown.buckets);
    hash_add_all(buckets_of(&grown), buckets_of(index));
    memory_free(engine, index->buckets, index->capacity * sizeof *index->buckets);
    *index = grown;
}

static inline void reserve_keys(struct engine *engine, struct clause_index *index, size_t count)
{
    if (unlikely(count * 2 > index->capacity))
        grow_buckets(engine, index, count);
}

void index_reserve(struct engine *engine, const struct clause_set *set, struct clause_index *index)
{
    /* Hashing a whole term takes work space. */
    vector_reserve(engine, &engine->work, HASHED_SUBTERMS_MAX * HASHED_SUBTERMS_MAX);
    successors_reserve(engine, set, &index->successors);
    reserve_keys(engine, index, index->key_count + 1);
}

static inline void add_with_key(const struct clause_set *set, struct clause_index *index, clause_link link,
                                term key)
{
    if (key == KEY_ANY) {
        index->open_count++;
        chain_add(set, &index->successors, &index->open, link);
        return;
    }
    struct index_bucket *bucket = index_probe(index, key);
    index->key_count += bucket->key == KEY_ANY;
    index->keyed_count++;
    bucket->key = key;
    chain_add(set, &index->successors, &bucket->chain, link);
}

void index_add(struct engine *engine, const struct clause_set *set, struct clause_index *index,
               clause_link link)
{
    add_with_key(set, index, link, clause_key(engine, &index->shape, linked_clause(set, link)));
}

/* Adds some members together, so that the cache misses of their buckets overlap. */
static void add_members(struct engine *engine, const struct clause_set *set, struct clause_index *index,
                        const struct index_shape *shape, size_t first)
{
    term keys[MEMBERS_AT_ONCE];
    struct clause *const *members = set->members.items + first;
    size_t count =
        set->members.count - first < MEMBERS_AT_ONCE ? set->members.count - first : MEMBERS_AT_ONCE;
    for (size_t i = 0; i < count; i++) {
        keys[i] = clause_key(engine, shape, members[i]);
        __builtin_prefetch(hash_row(buckets_of(index), hash_of_key(keys[i])));
    }
    for (size_t i = 0; i < count; i++) {
        reserve_keys(engine, index, index->key_count + 1);
        if (!clause_is_erased(members[i]))
            add_with_key(set, index, (clause_link)(first + i + 1), keys[i]);
    }
}

static bool shapes_equal(const struct index_shape *left, const struct index_shape *right)
{
    return left->count == right->count &&
           memcmp(left->parts, right->parts, left->count * sizeof *left->parts) == 0;
}

static struct clause_index *find_built(const struct clause_set *set, const struct index_shape *shape)
{
    vector_each (index, &set->indexes)
        if (shapes_equal(&(*index)->shape, shape))
            return *index;
    return NULL;
}

/*
 * Finds or builds an index; NULL if the predicate has too many. Its shape is set last, so that no call
 * finds a half-built index if the building raises.
 */
static struct clause_index *index_of_shape(struct engine *engine, struct clause_set *set,
                                           struct index_shape shape, size_t expected_keys)
{
    struct clause_index *built = find_built(set, &shape);
    if (built || set->indexes.count >= INDEXES_MAX)
        return built;
    vector_reserve(engine, &set->indexes, 1);
    struct clause_index *index = memory_allocate_zeroed(engine, sizeof *index);
    set->indexes.items[set->indexes.count++] = index;
    reserve_keys(engine, index, expected_keys);
    index_reserve(engine, set, index);
    for (size_t first = 0; first < set->members.count; first += MEMBERS_AT_ONCE)
        add_members(engine, set, index, &shape, first);
    index->shape = shape;
    return index;
}

static double cost_of(size_t keyed, size_t keys, size_t open)
{
    return (double)open + (keys ? (double)keyed / (double)keys : 0);
}

static double index_cost(const struct clause_set *set, const struct clause_index *index)
{
    return index ? cost_of(index->keyed_count, index->key_count, index->open_count)
                 : (double)set->members.count;
}

/* What an index of some shape would be like. */
struct estimate {
    struct index_shape shape;
    size_t keys;
    double cost;
};

/*
 * Estimates an index by counting one in every `one_in` distinct keys, chosen by their hashes. Gives false if
 * even that sample has too many keys.
 */
static bool sample_keys(struct engine *engine, const struct clause_set *set, struct estimate *estimate,
                        size_t one_in)
{
    struct word_map keys = {0};
    size_t open = 0;
    for (size_t i = 0; i < set->members.count && keys.count <= COUNTED_KEYS_MAX; i++) {
        if (clause_is_erased(set->members.items[i]))
            continue;
        term key = clause_key(engine, &estimate->shape, set->members.items[i]);
        if (key == KEY_ANY)
            open++;
        else if ((hash_in_upper_half(hash_of_key(key)) & (one_in - 1)) == 0)
            word_map_insert(engine, &keys, key);
    }
    bool is_whole = keys.count <= COUNTED_KEYS_MAX;
    estimate->keys = keys.count * one_in;
    estimate->cost = cost_of(set->live - open, estimate->keys, open);
    word_map_free(engine, &keys);
    return is_whole;
}

static struct estimate estimate_index(struct engine *engine, const struct clause_set *set,
                                      struct index_shape shape)
{
    const struct clause_index *built = find_built(set, &shape);
    if (built)
        return (struct estimate){shape, built->key_count, index_cost(set, built)};
    struct estimate estimate = {shape};
    /* A large predicate most often has many keys, and then a sample of them will do. */
    size_t one_in = set->live > COUNTED_KEYS_MAX ? SAMPLE_STEP : 1;
    while (!sample_keys(engine, set, &estimate, one_in))
        one_in *= SAMPLE_STEP;
    if (one_in == SAMPLE_STEP && estimate.keys < SAMPLE_STEP * SAMPLED_KEYS_MIN)
        sample_keys(engine, set, &estimate, 1);
    return estimate;
}

static void add_part(struct index_shape *shape, size_t argument, size_t inner, bool whole)
{
    if (shape->count < INDEX_PARTS_MAX)
        shape->parts[shape->count++] = (struct index_part){(uint8_t)argument, (uint8_t)inner, whole};
}

static struct index_plan make_plan(struct engine *engine, struct clause_set *set, const term *arguments,
                                   uint32_t bound)
{
    struct estimate best = {.cost = (double)set->live};
    struct index_shape combined = {0};
    bool has_compound = false;
    for (size_t i = 0;; i++) {
        if (!((bound >> i) & 1))
            continue;
        struct index_shape shape = {0};
        add_part(&shape, i, 0, false);
        struct estimate single = estimate_index(engine, set, shape);
        has_compound |= is_compound(deref(arguments[i]));
        if (single.cost < (double)set->live * 0.75)
            add_part(&combined, i, 0, false);
        if (single.cost < best.cost)
            best = single;
        if (best.cost <= GOOD_COST || bound >> i == 1)
            break;
    }
    if (best.cost > GOOD_COST && combined.count > 1) {
        struct estimate several = estimate_index(engine, set, combined);
        best = several.cost * 2 < best.cost ? several : best;
    }
    struct clause_index *index =
        best.shape.count > 0 ? index_of_shape(engine, set, best.shape, best.keys) : NULL;
    return (struct index_plan){bound, has_compound && index_cost(set, index) > GOOD_COST, index};
}

/* Everything that this call has bound, down to the arguments of its arguments. */
static struct index_shape deep_shape(struct engine *engine, const term *arguments, uint32_t bound)
{
    struct index_shape shape = {0};
    for (; bound != 0; bound &= bound - 1) {
        size_t position = (size_t)__builtin_ctz(bound);
        term value = deref(arguments[position]);
        if (!is_compound(value))
            add_part(&shape, position, 0, false);
        for (size_t i = 0; i < arity_of(value) && i < INDEX_PARTS_MAX; i++) {
            uint64_t hash;
            term inner = argument_of(value, i);
            if (!is_variable(inner))
                add_part(&shape, position, i + 1, term_hash(engine, inner, HASHED_SUBTERMS_MAX, &hash));
        }
    }
    return shape;
}

static struct index_plan find_plan(struct engine *engine, struct clause_set *set, const term *arguments,
                                   uint32_t bound)
{
    if (set->live > set->planned_for * 2)
        set->plans.count = 0;
    vector_each (plan, &set->plans)
        if (plan->bound == bound)
            return *plan;
    struct index_plan plan = make_plan(engine, set, arguments, bound);
    vector_push(engine, &set->plans, plan);
    if (set->plans.count == 1)
        set->planned_for = set->live;
    return plan;
}

struct clause_index *index_choose(struct engine *engine, struct clause_set *set, const term *arguments,
                                  uint32_t bound)
{
    struct index_plan plan = find_plan(engine, set, arguments, bound);
    if (!plan.looks_deeper)
        return plan.index;
    struct index_shape shape = deep_shape(engine, arguments, bound);
    struct clause_index *deep = shape.count > 0 ? index_of_shape(engine, set, shape, 0) : NULL;
    return deep && index_cost(set, deep) < index_cost(set, plan.index) ? deep : plan.index;
}

void clause_set_index_argument(struct engine *engine, struct clause_set *set, size_t argument)
{
    index_choose(engine, set, arguments_of(clause_head(set->members.items[0])), (uint32_t)1 << argument);
}
