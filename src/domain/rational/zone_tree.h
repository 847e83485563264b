/*
 * An index of zones on the same variables (see zone.h), to find those that may hold another, lie in it or
 * unite with it. It is a k-d tree over the cells of their matrices, and each node knows the range of each
 * cell below it.
 *
 * It keeps its own copy of each bound as a float. That serves every denominator, and a search of a large tree
 * waits mostly for memory. It never misses a zone, and what it finds must still be checked.
 */
#ifndef SLGD_DOMAIN_RATIONAL_ZONE_TREE_H
#define SLGD_DOMAIN_RATIONAL_ZONE_TREE_H

#include "term/engine.h"

/* A zeroed one is empty. */
struct zone_tree {
    struct zone_node *root;
    size_t size;    /* of a matrix's side */
    double *origin; /* by row: a corner of the first zone, from which the floats are measured; NULL for 0 */
};

enum zone_relation {
    ZONES_ALL, /* the search needs no matrix */
    ZONES_AROUND,
    ZONES_WITHIN,
    ZONES_UNITING, /* these include the zones around and within */
};

/* A variable of the outer zone, as a variable of the inner one plus a number. */
struct zone_link {
    size_t place; /* in the inner matrix, or ZONE_UNLINKED if nothing is known */
    double offset;
};

#define ZONE_UNLINKED SIZE_MAX

/* Gives false for an item that is never to be visited again. It may leave nothing on the heap. */
typedef bool zone_visitor(void *context, size_t item);

struct zone_search {
    enum zone_relation relation;
    term matrix;
    /* One for each row of the outer matrix. NULL if both have the same variables, as they must to unite. */
    const struct zone_link *links;
    zone_visitor *visit;
    void *context;
    const bool *is_over; /* the visitor ends the search by setting this; may be NULL */
};

/* Whether the goals of a projection are one zone. They may be a pattern: see term/intern.h. */
bool zone_of_goals(term goals, term *variables, term *matrix);

void zone_tree_add(struct engine *engine, struct zone_tree *tree, size_t item, term matrix);
void zone_tree_search(struct engine *engine, struct zone_tree *tree, const struct zone_search *search);
void zone_tree_free(struct engine *engine, struct zone_tree *tree);

#endif
