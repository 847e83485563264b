/* Operations on two small integers. Each says whether it could give a small result. */
#ifndef SLGD_ARITHMETIC_SMALL_H
#define SLGD_ARITHMETIC_SMALL_H

#include "term/term.h"

static inline bool small_add(term left, term right, term *result)
{
    return !__builtin_add_overflow((int64_t)left, (int64_t)(right - TAG_SMALL), (int64_t *)result);
}

static inline bool small_subtract(term left, term right, term *result)
{
    return !__builtin_sub_overflow((int64_t)left, (int64_t)(right - TAG_SMALL), (int64_t *)result);
}

static inline bool small_multiply(term left, term right, term *result)
{
    bool fits = !__builtin_mul_overflow(small_value(left), (int64_t)(right - TAG_SMALL), (int64_t *)result);
    *result |= TAG_SMALL;
    return fits;
}

static inline bool small_quotient(term left, term right, term *result)
{
    if (small_value(right) <= 0)
        return false;
    *result = make_small(small_value(left) / small_value(right));
    return true;
}

static inline bool small_modulo(term left, term right, term *result)
{
    if (small_value(right) <= 0)
        return false;
    int64_t remainder = small_value(left) % small_value(right);
    *result = make_small(remainder < 0 ? remainder + small_value(right) : remainder);
    return true;
}

static inline bool small_minimum(term left, term right, term *result)
{
    *result = (int64_t)left < (int64_t)right ? left : right;
    return true;
}

static inline bool small_maximum(term left, term right, term *result)
{
    *result = (int64_t)left > (int64_t)right ? left : right;
    return true;
}

static inline bool small_and(term left, term right, term *result)
{
    *result = left & right;
    return true;
}

static inline bool small_or(term left, term right, term *result)
{
    *result = left | right;
    return true;
}

static inline bool small_shift_left(term left, term right, term *result)
{
    return (uint64_t)small_value(right) < 60 &&
           small_multiply(left, make_small((int64_t)1 << small_value(right)), result);
}

static inline bool small_shift_right(term left, term right, term *result)
{
    if ((uint64_t)small_value(right) >= 64)
        return false;
    *result = make_small(small_value(left) >> small_value(right));
    return true;
}

#endif
