/*
 * Exact arithmetic on rational terms, in three tiers: small integers in line, then fractions of machine
 * words, and GMP for what overflows those. Results are on the heap, in the one form of term/number.h.
 */
#ifndef SLGD_DOMAIN_RATIONAL_FRACTION_H
#define SLGD_DOMAIN_RATIONAL_FRACTION_H

#include "term/number.h"

#define ZERO make_small(0)
#define ONE make_small(1)
#define MINUS_ONE make_small(-1)

term fraction_add_product_slowly(struct engine *engine, term addend, term left, term right);
/* The greatest common divisor. The first is not INT64_MIN. */
int64_t common_divisor(int64_t any, int64_t positive);
/* The denominator, or 0 if it does not fit a word. */
int64_t fraction_word_denominator(term value);
/* The value must not be zero. */
term fraction_invert(struct engine *engine, term value);

/* addend + left * right, the step of every elimination. */
static inline term fraction_add_product(struct engine *engine, term addend, term left, term right)
{
    int64_t result;
    /*
     * A small integer without its tag is eight times its value. So the word overflows exactly when the
     * result is too large for a small integer.
     */
    if (likely(is_small(addend) && is_small(left) && is_small(right)) &&
        !__builtin_mul_overflow((int64_t)(left - TAG_SMALL), small_value(right), &result) &&
        !__builtin_add_overflow(result, (int64_t)addend, &result))
        return (term)result;
    return fraction_add_product_slowly(engine, addend, left, right);
}

static inline term fraction_add(struct engine *engine, term left, term right)
{
    return fraction_add_product(engine, left, right, ONE);
}

static inline term fraction_subtract(struct engine *engine, term left, term right)
{
    return fraction_add_product(engine, left, right, MINUS_ONE);
}

static inline term fraction_multiply(struct engine *engine, term left, term right)
{
    return fraction_add_product(engine, ZERO, left, right);
}

static inline term fraction_negate(struct engine *engine, term value)
{
    return fraction_multiply(engine, value, MINUS_ONE);
}

static inline bool fraction_is_unit(term value)
{
    return value == ONE || value == MINUS_ONE;
}

static inline term fraction_divide(struct engine *engine, term left, term right)
{
    return fraction_multiply(engine, left, fraction_is_unit(right) ? right : fraction_invert(engine, right));
}

static inline bool fraction_is_negative(term value)
{
    return likely(is_small(value)) ? (int64_t)value < 0 : rational_sign(value) < 0;
}

static inline term fraction_magnitude(struct engine *engine, term value)
{
    return fraction_is_negative(value) ? fraction_negate(engine, value) : value;
}

static inline bool fraction_equal(term left, term right)
{
    return left == right || (is_box(left) && is_box(right) && boxes_equal(left, right));
}

/* -1, 0 or 1. */
static inline int fraction_compare(term left, term right)
{
    if (likely(is_small(left) && is_small(right)))
        return ((int64_t)left > (int64_t)right) - ((int64_t)left < (int64_t)right);
    return number_compare(left, right);
}

#endif
