/*
 * A store of differences, which stands in for the tableau while a zone is carried from one answer to the
 * next.
 *
 * A network is a closed matrix of bounds on the differences of some points, and each of its variables is a
 * span: one point less another, plus a number. A zone's variables all start from point 0. To add a delay to
 * each of them takes one new point, from which the sums start, so the next zone is again a part of the
 * matrix.
 *
 * A network also keeps what was posted to it. Anything that it cannot take, and anything that would read the
 * tableau, first dissolves it: those constraints are posted again, and leave the tableau as they would have.
 */
#ifndef SLGD_DOMAIN_RATIONAL_NETWORK_H
#define SLGD_DOMAIN_RATIONAL_NETWORK_H

#include "domain/rational/zone.h"

/* An unknown in a network holds its span in `row`, and has no columns and no non-linear constraints. */
static inline bool is_in_network(const struct unknown *unknown)
{
    return has_flag(unknown, FLAG_NETWORK);
}

/*
 * Starts a network from a zone, whose term is `matrix`. False, with nothing done, unless all the zone's
 * variables are new to the solver.
 */
bool network_found(struct engine *engine, const struct zone *zone, term matrix);

enum network_outcome {
    NETWORK_CONFLICT,
    NETWORK_TAKEN,    /* the unknowns that it has fixed are in solver->fixed */
    NETWORK_DECLINED, /* nothing has changed */
};

enum network_outcome network_add(struct solver *solver, const struct sum *sum, enum relation relation);
/* The value of a member that the network has fixed. */
term network_value(struct engine *engine, const struct unknown *member);
/*
 * Reads the zone of these variables off a network. False unless each is in that network, or has nothing but
 * bounds of its own.
 */
bool network_project(struct engine *engine, const term *variables, size_t count, struct zone *zone);

void network_dissolve(struct engine *engine, const struct unknown *member);

static inline void ensure_in_tableau(struct engine *engine, const struct unknown *unknown)
{
    if (unlikely(is_in_network(unknown)))
        network_dissolve(engine, unknown);
}

static inline void ensure_sum_in_tableau(struct engine *engine, const struct sum *sum)
{
    vector_each (monomial, sum)
        ensure_in_tableau(engine, unknown_at(monomial->unknown));
}

#endif
