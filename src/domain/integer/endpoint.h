/* The ends of intervals: integers of any size, and the two infinities. Small integers are handled inline. */
#ifndef SLGD_DOMAIN_INTEGER_ENDPOINT_H
#define SLGD_DOMAIN_INTEGER_ENDPOINT_H

#include "arithmetic/small.h"

#define MINUS_INFINITY ((term)ATOM_MIN)
#define PLUS_INFINITY ((term)ATOM_MAX)
#define ZERO ((term)TAG_SMALL)
#define ONE ((term)(8 + TAG_SMALL))
#define MINUS_ONE ((term)(-8 + TAG_SMALL))

/* Both ends are included. It is empty if low is above high. */
struct range {
    term low, high;
};

#define ALL_INTEGERS ((struct range){MINUS_INFINITY, PLUS_INFINITY})
#define NO_INTEGERS ((struct range){PLUS_INFINITY, MINUS_INFINITY})

enum rounding {
    ROUND_DOWN,
    ROUND_UP,
};

bool endpoint_less_slowly(term left, term right);
term endpoint_add_slowly(struct engine *engine, term left, term right);
term endpoint_multiply_slowly(struct engine *engine, term left, term right);
/* The divisor is not 0. An infinite one gives 0. */
term endpoint_divide(struct engine *engine, term dividend, term divisor, enum rounding rounding);
/* Of two integers. */
term endpoint_gcd(struct engine *engine, term left, term right);
/* The base-two logarithm of a positive endpoint. */
double endpoint_log2(term value);

static inline bool is_infinite(term endpoint)
{
    return is_atom(endpoint);
}

static inline bool endpoint_less(term left, term right)
{
    return likely(is_small(left) && is_small(right)) ? (int64_t)left < (int64_t)right
                                                     : endpoint_less_slowly(left, right);
}

static inline bool endpoint_equal(term left, term right)
{
    return left == right ||
           (unlikely(is_box(left)) && !endpoint_less(left, right) && !endpoint_less(right, left));
}

static inline term endpoint_min(term left, term right)
{
    return endpoint_less(right, left) ? right : left;
}

static inline term endpoint_max(term left, term right)
{
    return endpoint_less(left, right) ? right : left;
}

/* If `left` is infinite, the sum is `left`, even if `right` is the opposite infinity. */
static inline term endpoint_add(struct engine *engine, term left, term right)
{
    term sum;
    return likely(is_small(left) && is_small(right) && small_add(left, right, &sum))
               ? sum
               : endpoint_add_slowly(engine, left, right);
}

/* Zero times infinity is zero. */
static inline term endpoint_multiply(struct engine *engine, term left, term right)
{
    term product;
    return likely(is_small(left) && is_small(right) && small_multiply(left, right, &product))
               ? product
               : endpoint_multiply_slowly(engine, left, right);
}

static inline term endpoint_negate(struct engine *engine, term value)
{
    return endpoint_multiply(engine, value, MINUS_ONE);
}

static inline term endpoint_subtract(struct engine *engine, term left, term right)
{
    return endpoint_add(engine, left, endpoint_negate(engine, right));
}

static inline bool is_negative(term endpoint)
{
    return endpoint_less(endpoint, ZERO);
}

static inline bool is_positive(term endpoint)
{
    return endpoint_less(ZERO, endpoint);
}

static inline bool range_is_empty(struct range range)
{
    return endpoint_less(range.high, range.low);
}

static inline bool range_covers(struct range outer, struct range inner)
{
    return !endpoint_less(inner.low, outer.low) && !endpoint_less(outer.high, inner.high);
}

static inline struct range range_meet(struct range left, struct range right)
{
    return (struct range){endpoint_max(left.low, right.low), endpoint_min(left.high, right.high)};
}

static inline struct range range_hull(struct range left, struct range right)
{
    return (struct range){endpoint_min(left.low, right.low), endpoint_max(left.high, right.high)};
}

static inline struct range range_scale(struct engine *engine, struct range range, term factor)
{
    term low = endpoint_multiply(engine, range.low, factor);
    term high = endpoint_multiply(engine, range.high, factor);
    return is_negative(factor) ? (struct range){high, low} : (struct range){low, high};
}

static inline struct range range_add(struct engine *engine, struct range left, struct range right)
{
    return (struct range){endpoint_add(engine, left.low, right.low),
                          endpoint_add(engine, left.high, right.high)};
}

#endif
