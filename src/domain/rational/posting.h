/*
 * Where the tableau meets Prolog's variables: it binds those that are fixed, follows unifications, and
 * holds non-linear constraints back until they are linear.
 */
#ifndef SLGD_DOMAIN_RATIONAL_POSTING_H
#define SLGD_DOMAIN_RATIONAL_POSTING_H

#include "domain/rational/simplex.h"

/* The cells of a non-linear constraint's record. Its variables list it, and so does ROOT_RATIONAL. */
struct delayed {
    term functor;
    term constraint; /* NONE once it has been posted */
    term mark;       /* as in an unknown */
    term is_real;    /* ONE or ZERO: see reals.h */
};

static inline struct delayed *delayed_at(term record)
{
    return (struct delayed *)cells_of(record);
}

/* These give false for a conflict that they can see at once. solver_propagate must follow. */
bool solver_add(struct solver *solver, const struct sum *sum, enum relation relation);
bool solver_post(struct solver *solver, term constraint, bool is_real);
/* The unknown's variable has been bound to a value. */
bool solver_unify(struct solver *solver, struct unknown *unknown, term value);

enum outcome solver_propagate(struct solver *solver);

/* Whether any record in a list has yet to be posted. */
bool has_waiting(term records);

#endif
