/* Comparing terms. The standard order is: variables by age, numbers, strings, [], atoms, compound terms. */
#ifndef SLGD_TERM_ORDER_H
#define SLGD_TERM_ORDER_H

#include "term/term.h"

/* -1, 0 or 1. */
int term_compare(struct engine *engine, term left, term right);
/* The same, but any two variables are equal: an order that does not depend on the age of variables. */
int term_compare_shape(struct engine *engine, term left, term right);
bool compound_terms_identical(struct engine *engine, term left, term right);

static inline bool terms_identical(struct engine *engine, term left, term right)
{
    left = deref(left);
    right = deref(right);
    if (left == right)
        return true;
    if (tag_of(left) != tag_of(right) || is_variable(left) || is_immediate(left))
        return false;
    return compound_terms_identical(engine, left, right);
}

/* Equal up to a renaming of variables. Attributes play no part. */
bool terms_are_variants(struct engine *engine, term left, term right);

typedef int term_order(struct engine *engine, term left, term right, const void *context);
/* A stable merge sort. With a NULL order, by term_compare. */
void terms_sort(struct engine *engine, term *items, size_t count, term_order *order, const void *context);

#endif
