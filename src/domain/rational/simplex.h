/*
 * Keeps the tableau feasible as constraints arrive, and optimises over it.
 *
 * Feasibility follows Dutertre and de Moura's general simplex, with every bound taken as strict. A row
 * that cannot then be repaired either proves that there is no solution, or misses by an infinitesimal
 * and proves that each bound in it is an equation. So one search finds the implicit equations too.
 */
#ifndef SLGD_DOMAIN_RATIONAL_SIMPLEX_H
#define SLGD_DOMAIN_RATIONAL_SIMPLEX_H

#include "domain/rational/tableau.h"

enum outcome {
    OUTCOME_IMPOSSIBLE, /* no solution, or no least value */
    OUTCOME_DONE,
    OUTCOME_PAUSED, /* call again when the collector has had its turn */
};

/* These two give false for a conflict that they can see at once. simplex_settle finds the others. */
bool simplex_add(struct solver *solver, const struct sum *sum, enum relation relation);
bool simplex_bound(struct solver *solver, struct unknown *unknown, enum side side, term bound, bool strict);

enum outcome simplex_settle(struct solver *solver);

/* Moves a settled tableau to where a slack with FLAG_OBJECTIVE is least. */
enum outcome simplex_minimize(struct solver *solver, const struct unknown *objective);

#endif
