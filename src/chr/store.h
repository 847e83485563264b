/*
 * The constraint store. It is made of heap terms, changed through `assign`, and holds no address.
 *
 *     store        (Generation, Limit, Restoring, Group, ...) a group for each constraint's number, or []
 *     group        (Live, Removed, Capacity, All, Indexes)
 *     index        (Keys, Next, Complete, Bucket, ...)       the suspensions whose keys are ground, by hash
 *     watch        chr(Place, Size, Limit, Suspensions, Next)
 *     suspension   (State, Identifier, Number, History, Argument, ...)
 *
 * Limit is [], or the identifier past which adding constraints raises. For Restoring, see restoration.c.
 *
 * A variable's attribute is a chain of watches: one for each place, an argument of a constraint, where it
 * occurs. A group has no indexes until it holds more than a handful.
 *
 * Every list of suspensions is newest first. Removal only marks a suspension: it is unlinked by the next
 * search that passes it, or by a sweep once the dead may well outnumber the living. A link that has been
 * taken out still leads back into its list, so a search can go on from it whatever a body has done meanwhile.
 */
#ifndef SLGD_CHR_STORE_H
#define SLGD_CHR_STORE_H

#include "chr/program.h"

enum {
    CHR_STORE_GENERATION,
    CHR_STORE_LIMIT,
    CHR_STORE_RESTORING,
    CHR_STORE_GROUPS
};

enum {
    GROUP_LIVE,
    GROUP_REMOVED,
    GROUP_CAPACITY,
    GROUP_ALL,
    GROUP_INDEXES,
    GROUP_ARITY
};

enum {
    SUSPENSION_STATE,
    SUSPENSION_IDENTIFIER,
    SUSPENSION_NUMBER,
    SUSPENSION_HISTORY,
    SUSPENSION_ARGUMENTS
};

/* Any other state is an integer: the suspension is fixed, and no binding can wake it. See history.h. */
#define STATE_REMOVED ATOM_FALSE
#define STATE_WAKEABLE ATOM_TRUE

static inline term *suspension_cells(term suspension)
{
    return cells_of(suspension) + 1;
}

static inline bool suspension_is_alive(term suspension)
{
    return suspension_cells(suspension)[SUSPENSION_STATE] != STATE_REMOVED;
}

static inline int64_t suspension_identifier(term suspension)
{
    return small_value(suspension_cells(suspension)[SUSPENSION_IDENTIFIER]);
}

static inline const term *suspension_arguments(term suspension)
{
    return suspension_cells(suspension) + SUSPENSION_ARGUMENTS;
}

static inline struct constraint *suspension_constraint(const struct engine *engine, term suspension)
{
    return constraint_numbered(engine, (size_t)small_value(suspension_cells(suspension)[SUSPENSION_NUMBER]));
}

static inline term suspension_goal(struct engine *engine, term suspension)
{
    term functor = suspension_constraint(engine, suspension)->functor;
    return make_goal(engine, functor_name(functor), functor_arity(functor), suspension_arguments(suspension));
}

/* The same with its module, unless that is user. */
static inline term suspension_home_goal(struct engine *engine, term suspension)
{
    return qualify_if_named(engine, suspension_constraint(engine, suspension)->predicate->module,
                            suspension_goal(engine, suspension));
}

/* The store must not be []. */
static inline term *chr_store_cells(const struct engine *engine)
{
    return cells_of(root_get(engine, ROOT_CHR)) + 1;
}

/* The cells of a constraint's group, or NULL. */
static inline term *chr_store_group(const struct engine *engine, size_t number)
{
    term store = root_get(engine, ROOT_CHR);
    if (store == ATOM_NIL || CHR_STORE_GROUPS + number >= functor_arity(*cells_of(store)))
        return NULL;
    term group = chr_store_cells(engine)[CHR_STORE_GROUPS + number];
    return group == ATOM_NIL ? NULL : cells_of(group) + 1;
}

static inline size_t chr_store_group_count(const struct engine *engine)
{
    term store = root_get(engine, ROOT_CHR);
    return store == ATOM_NIL ? 0 : arity_of(store) - CHR_STORE_GROUPS;
}

/* Adds to a small integer in a cell, and gives the sum. */
static inline int64_t counter_add(struct engine *engine, term *cell, int64_t amount)
{
    assign(engine, cell, make_small(small_value(*cell) + amount));
    return small_value(*cell);
}

term list_unlink_dead(struct engine *engine, term *link);

/* Unlinks the dead at the front of the list in a cell, and gives the list. */
static inline term list_trim(struct engine *engine, term *link)
{
    term list = *link;
    return list == ATOM_NIL || likely(suspension_is_alive(cells_of(list)[0]))
               ? list
               : list_unlink_dead(engine, link);
}

/* Unlinks all the dead, and counts the others. Unless it is NULL, appends them to the scratch vector. */
int64_t list_sweep(struct engine *engine, term *link, term_vector *living);

void chr_store_adapt(struct engine *engine);

/* Brings a store that was filled under another program into line with this one. */
static inline void chr_store_prepare(struct engine *engine)
{
    term store = root_get(engine, ROOT_CHR);
    if (store != ATOM_NIL &&
        unlikely(arguments_of(store)[CHR_STORE_GENERATION] != make_small(engine->chr->generation)))
        chr_store_adapt(engine);
}

/* Gives the new suspension. The constraint must have been prepared. */
term chr_store_insert(struct engine *engine, const struct constraint *constraint, const term *arguments);
void chr_store_remove(struct engine *engine, term suspension);
/* For terms_sort: by the order of declaration, and then oldest first. */
int suspension_order(struct engine *engine, term left, term right, const void *context);

#endif
