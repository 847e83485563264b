#include "domain/rational/fraction.h"

#include <stdlib.h>

/* In lowest terms, with a positive denominator. The numerator is never INT64_MIN. */
struct word_fraction {
    int64_t numerator, denominator;
};

int64_t common_divisor(int64_t any, int64_t positive)
{
    if (positive == 1 || any == 0)
        return positive;
    uint64_t left = (uint64_t)llabs(any), right = (uint64_t)positive;
    int twos = __builtin_ctzll(left | right);
    left >>= __builtin_ctzll(left);
    while (right != 0 && left != 1) {
        right >>= __builtin_ctzll(right);
        uint64_t least = left < right ? left : right;
        right = left + right - 2 * least;
        left = least;
    }
    return (int64_t)(left << twos);
}

static bool word_of(mpz_srcptr integer, int64_t *word)
{
    if (mpz_size(integer) > 1 || mpz_getlimbn(integer, 0) > INT64_MAX)
        return false;
    *word = mpz_sgn(integer) * (int64_t)mpz_getlimbn(integer, 0);
    return true;
}

static bool unpack(term value, struct word_fraction *fraction)
{
    if (is_small(value)) {
        *fraction = (struct word_fraction){small_value(value), 1};
        return true;
    }
    struct number_view view;
    mpq_srcptr exact = view_rational(value, &view);
    return word_of(mpq_numref(exact), &fraction->numerator) &&
           word_of(mpq_denref(exact), &fraction->denominator);
}

int64_t fraction_word_denominator(term value)
{
    struct word_fraction fraction;
    return unpack(value, &fraction) ? fraction.denominator : 0;
}

static term pack(struct engine *engine, struct word_fraction fraction)
{
    if (fraction.denominator == 1)
        return make_integer(engine, fraction.numerator);
    mp_limb_t limbs[] = {(mp_limb_t)llabs(fraction.numerator), (mp_limb_t)fraction.denominator};
    mpq_t exact;
    mpz_roinit_n(mpq_numref(exact), &limbs[0], fraction.numerator < 0 ? -1 : 1);
    mpz_roinit_n(mpq_denref(exact), &limbs[1], 1);
    return make_from_mpq(engine, exact);
}

/* These two give false if a word overflows. */
static bool multiply_words(struct word_fraction left, struct word_fraction right,
                           struct word_fraction *product)
{
    int64_t first = common_divisor(left.numerator, right.denominator);
    int64_t second = common_divisor(right.numerator, left.denominator);
    return !__builtin_mul_overflow(left.numerator / first, right.numerator / second, &product->numerator) &&
           !__builtin_mul_overflow(left.denominator / second, right.denominator / first,
                                   &product->denominator) &&
           product->numerator != INT64_MIN;
}

static bool add_words(struct word_fraction left, struct word_fraction right, struct word_fraction *sum)
{
    int64_t shared = common_divisor(left.denominator, right.denominator);
    int64_t first, second, total;
    if (__builtin_mul_overflow(left.numerator, right.denominator / shared, &first) ||
        __builtin_mul_overflow(right.numerator, left.denominator / shared, &second) ||
        __builtin_add_overflow(first, second, &total) || total == INT64_MIN)
        return false;
    int64_t excess = common_divisor(total, shared);
    sum->numerator = total / excess;
    return !__builtin_mul_overflow(left.denominator / shared, right.denominator / excess, &sum->denominator);
}

static term add_large_product(struct engine *engine, term addend, term left, term right)
{
    struct number_view views[3];
    mpq_t exact;
    mpq_init(exact);
    mpq_mul(exact, view_rational(left, &views[0]), view_rational(right, &views[1]));
    if (addend != ZERO)
        mpq_add(exact, exact, view_rational(addend, &views[2]));
    term result = make_from_mpq(engine, exact);
    mpq_clear(exact);
    return result;
}

term fraction_add_product_slowly(struct engine *engine, term addend, term left, term right)
{
    if (left == ZERO || right == ZERO)
        return addend;
    if (addend == ZERO && (left == ONE || right == ONE))
        return left == ONE ? right : left;
    struct word_fraction base, first, second, product, sum;
    if (unpack(addend, &base) && unpack(left, &first) && unpack(right, &second) &&
        multiply_words(first, second, &product) && add_words(base, product, &sum))
        return pack(engine, sum);
    return add_large_product(engine, addend, left, right);
}

term fraction_invert(struct engine *engine, term value)
{
    struct number_view view;
    mpq_srcptr exact = view_rational(value, &view);
    mpz_srcptr above = mpq_numref(exact), below = mpq_denref(exact);
    mpq_t inverse;
    mpz_roinit_n(mpq_numref(inverse), mpz_limbs_read(below), mpz_sgn(above) * (mp_size_t)mpz_size(below));
    mpz_roinit_n(mpq_denref(inverse), mpz_limbs_read(above), (mp_size_t)mpz_size(above));
    return make_from_mpq(engine, inverse);
}
