/* The functions that are not linear, each as a constraint between its operands and its result. */
#ifndef SLGD_DOMAIN_INTEGER_FUNCTION_H
#define SLGD_DOMAIN_INTEGER_FUNCTION_H

#include "domain/integer/propagation.h"

struct fd_function;

/* NULL if the term is no call of such a function. */
const struct fd_function *fd_function_find(const struct engine *engine, term expression);

/*
 * The value, if the dereferenced operands are integers, and otherwise a new variable that is constrained to
 * it. NO_TERM where the function is not defined. With one operand, `right` is 0.
 */
term fd_function_apply(struct propagation *run, const struct fd_function *function, term left, term right);

/* A rule that narrows the three; in bounds.c. */
typedef bool fd_narrowing(struct propagation *run, term left, term right, term result);
fd_narrowing narrow_product, narrow_quotient, narrow_floor_quotient, narrow_remainder, narrow_modulo;
fd_narrowing narrow_power, narrow_absolute, narrow_minimum, narrow_maximum;

#endif
