/*
 * Zones: sets that bounds on variables and on their differences describe, as timed automata make.
 *
 * A zone on N variables is a square matrix of N + 1 rows, in which the variable numbered 0 is the number 0.
 * The cell of row I and column J bounds XI - XJ: it is 2C for "< C / D", 2C + 1 for "=< C / D", and [] for
 * no bound, where D is the least denominator that serves all. So a tighter bound is a smaller cell. The
 * matrix is closed: each cell is as tight as the others make it. Equal zones therefore have equal matrices,
 * and inclusion is decided cell by cell.
 */
#ifndef SLGD_DOMAIN_RATIONAL_ZONE_H
#define SLGD_DOMAIN_RATIONAL_ZONE_H

#include "domain/domains.h"
#include "domain/rational/bound.h"
#include "domain/rational/system.h"

#define ZONE_VARIABLES_MAX 32

struct zone {
    size_t size;
    term variables[ZONE_VARIABLES_MAX +
                   1]; /* dereferenced, or numbered in a table; they may have been bound since */
    int64_t denominator;
    const term *cells;
};

static inline int64_t bound_of(term cell)
{
    return is_small(cell) ? small_value(cell) : UNBOUNDED;
}

/* As a term, a zone is a list of variables and a compound term of the denominator and the cells. */
void zone_read(struct engine *engine, struct zone *zone, term variables, term matrix);
/* The goal that posts it, alone in a list; or [] if it has no variables. */
term zone_goals(struct engine *engine, const struct zone *zone);

/* False if the system is not a zone as it stands. */
bool zone_from_system(struct zone *zone, const struct system *system);
/* The fewest constraints that describe it. Dimensions count from the zone's first variable. */
constraint_vector zone_constraints(struct engine *engine, const struct zone *zone);

/* The same constraints for a zone that is given as terms, as a list of terms for {}/1. */
term zone_describe(struct engine *engine, term variables, term matrix);

/*
 * Whether all of the first lies in the second. False too if the second has a variable that the first lacks.
 */
bool zone_is_within(struct engine *engine, const struct zone *inner, const struct zone *outer);
/* Adds the right zone to the left. False unless they have the same variables, and the union is a zone. */
bool zone_unite(struct engine *engine, struct zone *left, struct zone *right);
/* As domain_rules_out, for two matrices on the same variables. */
bool zone_rules_out(enum domain_question question, term matrix, term other);

#endif
