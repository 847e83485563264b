/* Reads the expressions and constraints that a user writes, as sums over unknowns. */
#ifndef SLGD_DOMAIN_RATIONAL_EXPRESSION_H
#define SLGD_DOMAIN_RATIONAL_EXPRESSION_H

#include "domain/rational/tableau.h"

enum reading_result {
    READ_LINEAR,
    READ_NONLINEAR, /* not linear yet, so the sum means nothing */
    READ_UNDEFINED, /* it divides by zero */
};

/*
 * Both give each variable an unknown, and raise for a term that is not in the language. read_expression also
 * makes sure that its unknowns are in the tableau, and not in a network (see network.h).
 */
enum reading_result read_expression(struct solver *solver, term expression, struct sum *sum);
enum reading_result read_constraint(struct solver *solver, term constraint, struct sum *sum,
                                    enum relation *relation);

/* A float stands for the simplest fraction that rounds to it. */
term exact_value(struct engine *engine, term expression);

/* Raises the type error for a constrained variable's value. */
_Noreturn void raise_not_rational(struct engine *engine, term value);

#endif
