/*
 * Reduced, ordered binary decision diagrams, in scratch memory.
 *
 * A forest lasts for one built-in, so it needs no collector. A diagram is the number of its root. Equal
 * functions have equal numbers, a node's number is above its children's, and its level is below theirs.
 * Nothing here recurses, and all of it may raise.
 */
#ifndef SLGD_DOMAIN_BOOLEAN_BDD_H
#define SLGD_DOMAIN_BOOLEAN_BDD_H

#include "term/vector.h"

typedef uint32_t bdd;
typedef VECTOR(bdd) bdd_vector;

#define BDD_FALSE 0
#define BDD_TRUE 1
#define LEVEL_OF_CONSTANTS UINT32_MAX

struct bdd_node {
    uint32_t level;
    bdd children[2]; /* by the value of the level's variable */
    bdd next_in_bucket;
};

struct forest {
    struct engine *engine;
    VECTOR(struct bdd_node) nodes;
    bdd *buckets;
    struct bdd_choice *remembered; /* a cache of results, with one entry for each bucket */
    size_t bucket_count;
    VECTOR(struct bdd_step) steps;
};

struct forest forest_open(struct engine *engine);
void forest_close(struct forest *forest);

static inline uint32_t bdd_level(const struct forest *forest, bdd diagram)
{
    return forest->nodes.items[diagram].level;
}

static inline bdd bdd_child(const struct forest *forest, bdd diagram, bool value)
{
    return forest->nodes.items[diagram].children[value];
}

bdd bdd_variable(struct forest *forest, uint32_t level);
/* The diagram of "if condition then if_true else if_false". Every connective is made with this. */
bdd bdd_choose(struct forest *forest, bdd condition, bdd if_true, bdd if_false);

static inline bdd bdd_not(struct forest *forest, bdd diagram)
{
    return bdd_choose(forest, diagram, BDD_FALSE, BDD_TRUE);
}

/* Quantifies away the levels that are marked. */
bdd bdd_exists(struct forest *forest, bdd diagram, const bool *is_quantified);

/* A diagram's nodes apart from the forest's others, in an order that depends on its function alone. */
struct bdd_listing {
    bdd_vector nodes; /* the two constants, and then each node after its children */
    uint32_t *places; /* in `nodes`, by a node's number */
};

struct bdd_listing bdd_list(struct forest *forest, bdd diagram);
void bdd_listing_free(struct forest *forest, struct bdd_listing *listing);

/* The place of a child of the node at a place. */
static inline uint32_t listed_child(const struct forest *forest, const struct bdd_listing *listing,
                                    size_t place, bool value)
{
    return listing->places[bdd_child(forest, listing->nodes.items[place], value)];
}

#endif
