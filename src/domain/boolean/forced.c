/*
 * Comparing each pair of variables would take a pass over the diagram for each. Instead every solution gets
 * an arbitrary weight, and two passes give each variable the weight of the solutions in which it is 1. Equal
 * variables have equal weights, so only those are compared.
 */
#include "domain/boolean/forced.h"

#include "term/engine.h"
#include "term/word_map.h"

#define PRIME (((uint64_t)1 << 61) - 1)

struct level_summary {
    uint64_t weight;
    bool takes[2];       /* some node of the level leads on to a solution under this value */
    int64_t skips_begun; /* less those that end: edges toward solutions that have no node at this level */
};

static uint64_t add_product(uint64_t sum, uint64_t left, uint64_t right)
{
    __extension__ unsigned __int128 product = (unsigned __int128)left * right + sum;
    return (((uint64_t)product & PRIME) + (uint64_t)(product >> 61)) % PRIME;
}

/* The weights of 0 and 1 add up to 1, so a level that a path skips does not change the path's weight. */
static uint64_t weight_of_value(uint32_t level, bool value)
{
    uint64_t weight = hash_mix(hash_mix(HASH_SEED, level), HASH_SEED) % PRIME;
    return value ? weight : (PRIME + 1 - weight) % PRIME;
}

static uint64_t *weights_below(struct forest *forest, const struct bdd_listing *listing)
{
    uint64_t *below = scratch_allocate_zeroed(forest->engine, listing->nodes.count * sizeof *below);
    below[BDD_TRUE] = 1;
    for (size_t place = BDD_TRUE + 1; place < listing->nodes.count; place++)
        for (int value = 0; value <= 1; value++)
            below[place] = add_product(below[place],
                                       weight_of_value(bdd_level(forest, listing->nodes.items[place]), value),
                                       below[listed_child(forest, listing, place, value)]);
    return below;
}

/* All the levels that are not looked at share one more summary. */
static struct level_summary *summarize_levels(struct forest *forest, bdd diagram, size_t count)
{
    struct engine *engine = forest->engine;
    struct level_summary *levels = scratch_allocate_zeroed(engine, (count + 1) * sizeof *levels);
    struct bdd_listing listing = bdd_list(forest, diagram);
    uint64_t *below = weights_below(forest, &listing);
    uint64_t *above = scratch_allocate_zeroed(engine, listing.nodes.count * sizeof *above);
    above[listing.places[diagram]] = 1;
    for (size_t place = listing.nodes.count - 1; place > BDD_TRUE; place--) {
        uint32_t level = bdd_level(forest, listing.nodes.items[place]);
        for (int value = 0; value <= 1 && level < count; value++) {
            uint32_t child = listed_child(forest, &listing, place, value);
            if (child == BDD_FALSE)
                continue;
            uint64_t reaching = add_product(0, above[place], weight_of_value(level, value));
            uint32_t next = bdd_level(forest, listing.nodes.items[child]);
            above[child] = add_product(above[child], reaching, 1);
            levels[level].weight = add_product(levels[level].weight, reaching, value ? below[child] : 0);
            levels[level].takes[value] = true;
            levels[level + 1].skips_begun++;
            levels[next < count ? next : count].skips_begun--;
        }
    }
    scratch_free(engine, above);
    scratch_free(engine, below);
    bdd_listing_free(forest, &listing);
    return levels;
}

static bool are_equal_in(struct forest *forest, bdd diagram, bdd one, bdd other)
{
    bdd differ = bdd_choose(forest, one, bdd_not(forest, other), other);
    return bdd_choose(forest, differ, diagram, BDD_FALSE) == BDD_FALSE;
}

forced_vector find_forced(struct forest *forest, bdd diagram, size_t level_count)
{
    struct engine *engine = forest->engine;
    struct level_summary *levels = summarize_levels(forest, diagram, level_count);
    struct word_map first_with_weight = {0};
    forced_vector found = {0};
    int64_t skips = 0;
    for (uint32_t level = bdd_level(forest, diagram); level < level_count; level++) {
        const struct level_summary *summary = &levels[level];
        skips += summary->skips_begun;
        if (skips > 0)
            continue;
        if (summary->takes[0] != summary->takes[1]) {
            scratch_push(engine, &found, {level, summary->takes[1] ? BDD_TRUE : BDD_FALSE});
            continue;
        }
        uint64_t *first = word_map_insert(engine, &first_with_weight, summary->weight + 1);
        if (*first == 0)
            *first = bdd_variable(forest, level);
        else if (are_equal_in(forest, diagram, (bdd)*first, bdd_variable(forest, level)))
            scratch_push(engine, &found, {level, (bdd)*first});
    }
    word_map_free(engine, &first_with_weight);
    scratch_free(engine, levels);
    return found;
}
