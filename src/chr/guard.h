/* Guards: which of their goals are plain tests, and how the others are kept from doing more than ask. */
#ifndef SLGD_CHR_GUARD_H
#define SLGD_CHR_GUARD_H

#include "chr/rule.h"

/* `known` holds the variables of the heads, and gains those that the tests define. */
struct guard guard_read(struct engine *engine, term goal, struct word_map *known);
/*
 * What follows the tests, as a goal that must be the whole condition of an if-then-else. It is told of the
 * active constraint, which find_chr_constraint/1 must see even if its suspension is still [].
 */
term guard_rest(struct engine *engine, const struct guard *guard, term suspension, term active);

/* Whether it is one that never raises, and so may be tried before all partners are found. */
bool test_is_total(struct engine *engine, term test);
/* The orders for which an arithmetic comparison holds, or 0 for any other goal. */
unsigned comparison_orders(term goal);

/* Raises if a guard of the constraint's own module is running. One of another module may call it. */
void guards_check_call(struct engine *engine, const struct constraint *constraint);
/* The last identifier that was given out before the innermost running guard began, or -1 if none runs. */
int64_t guard_last_identifier(const struct engine *engine);

#endif
