/*
 * A variable's watches list the suspensions that it occurs in. They serve to find partners through the
 * variable, and to wake constraints when it is bound.
 */
#ifndef SLGD_CHR_WATCH_H
#define SLGD_CHR_WATCH_H

#include "chr/store.h"
#include "term/attribute.h"

enum {
    WATCH_PLACE,
    WATCH_SIZE,
    WATCH_LIMIT,
    WATCH_LIST,
    WATCH_NEXT,
    WATCH_ARITY
};

#define PLACE_POSITION_BITS 16

static inline term make_place(size_t number, size_t position)
{
    return make_small((int64_t)(number << PLACE_POSITION_BITS | position));
}

static inline bool is_watch(term chain)
{
    return has_functor(chain, FUNCTOR(ATOM_CHR, WATCH_ARITY));
}

/* The chain of any dereferenced term. It ends with something that is not a watch. */
static inline term watches_of(term variable)
{
    const term *cell = is_attributed(variable) ? attribute_cell(attributes_of(variable), ATOM_CHR) : NULL;
    return cell ? *cell : ATOM_NIL;
}

/* The cells of a variable's watch for a place, or NULL. Its size may count some that are dead. */
static inline term *watch_find(term variable, term place)
{
    for (term chain = watches_of(variable); is_watch(chain); chain = arguments_of(chain)[WATCH_NEXT])
        if (arguments_of(chain)[WATCH_PLACE] == place)
            return arguments_of(chain);
    return NULL;
}

/* The suspension must be the newest of its constraint that its variables know. */
void watch_arguments(struct engine *engine, const struct constraint *constraint, term suspension);
/* Call when a suspension has been removed. A variable that occurs in no other loses its attribute. */
void release_arguments(struct engine *engine, const struct constraint *constraint, term suspension);
/* Makes its variables forget every suspension. */
void unwatch_arguments(struct engine *engine, term suspension);
/* The variable that had these watches has been bound: moves them to the value's variables, or to indexes. */
void watches_hand_over(struct engine *engine, term chain, term value);
/* Appends the living suspensions, some perhaps twice, to a scratch vector. */
void watches_collect(struct engine *engine, term chain, term_vector *suspensions);

#endif
