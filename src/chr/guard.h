/*
 * Guards: finding the goals that are plain tests, and keeping the others from binding the heads' variables.
 */
#ifndef SLGD_CHR_GUARD_H
#define SLGD_CHR_GUARD_H

#include "chr/rule.h"

/* `known` holds the variables of the heads, and gains those that the tests define. */
struct guard guard_read(struct engine *engine, term goal, struct word_map *known);
/*
 * The part of the guard after its tests, as a goal that must be the whole condition of an if-then-else.
 * `active` is the active constraint, which find_chr_constraint/1 must see even if it is not stored yet.
 */
term guard_rest(struct engine *engine, const struct guard *guard, term suspension, term active);

/* Whether a test can never raise, and so may be tried before all partners are found. */
bool test_is_total(struct engine *engine, term test);
/* The orders for which an arithmetic comparison holds, or 0 for any other goal. */
unsigned comparison_orders(term goal);

/* Raises if a guard of the constraint's own module is running. One of another module may call it. */
void guards_check_call(struct engine *engine, const struct constraint *constraint);
/* The last identifier that was given out before the innermost running guard began, or -1 if none runs. */
int64_t guard_last_identifier(const struct engine *engine);

#endif
