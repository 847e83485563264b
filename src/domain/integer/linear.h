/* Linear constraints: a sum is 0, is not 0, or is at most 0, just when a truth value is 1. */
#ifndef SLGD_DOMAIN_INTEGER_LINEAR_H
#define SLGD_DOMAIN_INTEGER_LINEAR_H

#include "domain/integer/propagation.h"

struct summand {
    term coefficient, variable;
};

/* The summands may repeat a variable, or have an integer in its place. */
struct sum {
    struct summand *summands;
    size_t count;
    term constant;
};

/* Leaves each variable once, with a coefficient other than 0. It works in place. */
void sum_collect(struct propagation *run, struct sum *sum);

/* The relation is PROPAGATE_EQUAL, PROPAGATE_UNEQUAL or PROPAGATE_AT_MOST. It reorders the summands. */
bool linear_post(struct propagation *run, enum propagator_kind relation, struct sum sum, term truth);
/* factor * operand = result */
bool linear_post_multiple(struct propagation *run, term factor, term operand, term result);
/* Replaces a propagator in which a unification has made a variable occur twice. */
bool linear_merge(struct propagation *run, struct propagator *propagator, term variable);

#endif
