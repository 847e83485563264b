/* Divisors, modular powers and the bits of integers. */
#include <stdlib.h>

#include "arithmetic/operations.h"
#include "term/error.h"

/*
 * The most work for one call of mpz_powm, about a tenth of a second: the exponent's bits times the square of
 * the modulus's limbs.
 */
#define POWER_WORK_AT_ONCE 4e7

term integer_gcd(struct engine *engine, const term *operands)
{
    if (!both_small(operands)) {
        require_integer_operands(engine, operands, 2);
        require_quick_gcd(engine, operands[0], operands[1]);
        return apply_to_integers(engine, operands, mpz_gcd);
    }
    mp_limb_t left = (mp_limb_t)llabs(small_value(operands[0]));
    mp_limb_t right = (mp_limb_t)llabs(small_value(operands[1]));
    return make_integer(engine, (int64_t)(left && right ? mpn_gcd_1(&left, 1, right) : left | right));
}

static term least_common_multiple(struct engine *engine, const term *operands)
{
    require_integer_operands(engine, operands, 2);
    require_quick_gcd(engine, operands[0], operands[1]);
    return apply_to_integers(engine, operands, mpz_lcm);
}

mpz_srcptr view_at_least(struct engine *engine, term number, int minimum, struct number_view *view)
{
    require_integer_operands(engine, &number, 1);
    if (rational_sign(number) < minimum)
        raise_domain(engine, minimum == 0 ? "not_less_than_zero" : "not_less_than_one", number);
    return view_integer(number, view);
}

static term highest_bit(struct engine *engine, const term *operands)
{
    struct number_view view;
    return make_small((int64_t)mpz_sizeinbase(view_at_least(engine, operands[0], 1, &view), 2) - 1);
}

static term lowest_bit(struct engine *engine, const term *operands)
{
    struct number_view view;
    return make_small((int64_t)mpz_scan1(view_at_least(engine, operands[0], 1, &view), 0));
}

static term count_bits(struct engine *engine, const term *operands)
{
    struct number_view view;
    return make_small((int64_t)mpz_popcount(view_at_least(engine, operands[0], 0, &view)));
}

static term get_bit(struct engine *engine, const term *operands)
{
    struct number_view views[2];
    mpz_srcptr bits = view_at_least(engine, operands[0], 0, &views[0]);
    mpz_srcptr index = view_at_least(engine, operands[1], 0, &views[1]);
    return make_small(mpz_fits_ulong_p(index) && mpz_tstbit(bits, mpz_get_ui(index)));
}

static void multiply_modulo(struct engine *engine, mpz_ptr product, mpz_srcptr factor, mpz_srcptr modulus)
{
    poll_interrupt(engine);
    mpz_mul(product, product, factor);
    poll_interrupt(engine);
    mpz_mod(product, product, modulus);
}

/* Slower than mpz_powm, but it can be interrupted. */
static void power_by_squaring(struct engine *engine, mpz_ptr power, mpz_srcptr base, mpz_srcptr exponent,
                              mpz_srcptr modulus)
{
    mpz_t factor;
    mpz_init(factor);
    mpz_mod(factor, base, modulus);
    mpz_set_ui(power, 1);
    for (size_t bit = mpz_sizeinbase(exponent, 2); bit-- > 0;) {
        multiply_modulo(engine, power, power, modulus);
        if (mpz_tstbit(exponent, bit))
            multiply_modulo(engine, power, factor, modulus);
    }
    mpz_clear(factor);
}

static term modular_power(struct engine *engine, const term *operands)
{
    struct number_view views[3];
    mpz_srcptr base = view_at_least(engine, operands[0], 0, &views[0]);
    mpz_srcptr exponent = view_at_least(engine, operands[1], 0, &views[1]);
    mpz_srcptr modulus = view_at_least(engine, operands[2], 1, &views[2]);
    require_half_size(engine, operands[2]);
    mpz_t result;
    mpz_init(result);
    double limbs = (double)mpz_size(modulus) + 1;
    if ((double)mpz_sizeinbase(exponent, 2) * limbs * limbs <= POWER_WORK_AT_ONCE)
        mpz_powm(result, base, exponent, modulus);
    else
        power_by_squaring(engine, result, base, exponent, modulus);
    return take_mpz(engine, result);
}

static term successor(struct engine *engine, const term *operands)
{
    require_integer_operands(engine, operands, 1);
    return number_add(engine, (term[]){operands[0], make_small(1)});
}

CONSTANT_EVALUABLE(largest_word, make_integer, INT64_MAX)
CONSTANT_EVALUABLE(smallest_word, make_integer, INT64_MIN)
CONSTANT_EVALUABLE(largest_small, make_integer, SMALL_MAX)
CONSTANT_EVALUABLE(smallest_small, make_integer, SMALL_MIN)

const struct evaluable number_theory_evaluables[] = {
    {"gcd", 2, integer_gcd},
    {"lcm", 2, least_common_multiple},
    {"msb", 1, highest_bit},
    {"lsb", 1, lowest_bit},
    {"popcount", 1, count_bits},
    {"getbit", 2, get_bit},
    {"powm", 3, modular_power},
    {"succ", 1, successor},
    {"max_integer", 0, largest_word},
    {"min_integer", 0, smallest_word},
    {"max_tagged_integer", 0, largest_small},
    {"min_tagged_integer", 0, smallest_small},
    {0},
};
