/* Powers, which are exact wherever they can be. */
#include <math.h>
#include <stdlib.h>

#include "arithmetic/operations.h"
#include "term/error.h"
#include "term/host.h"

static bool is_odd(term integer)
{
    struct number_view view;
    return mpz_tstbit(view_integer(integer, &view), 0);
}

static bool is_unit_or_zero(term number)
{
    return is_small(number) && llabs(small_value(number)) <= 1;
}

/* By squaring. False if it does not fit. */
static bool word_power(int64_t base, int64_t exponent, int64_t *power)
{
    for (*power = 1; exponent > 0; exponent /= 2)
        if ((exponent % 2 == 1 && __builtin_mul_overflow(*power, base, power)) ||
            (exponent > 1 && __builtin_mul_overflow(base, base, &base)))
            return false;
    return true;
}

static double magnitude_log2(mpz_srcptr value)
{
    long exponent;
    double fraction = mpz_get_d_2exp(&exponent, value);
    return (double)exponent + log2(fabs(fraction));
}

/* Takes a rational base and an exponent that is not negative. */
static term exact_power(struct engine *engine, term base, term exponent)
{
    if (is_unit_or_zero(base))
        return exponent == make_small(0) || (base == make_small(-1) && !is_odd(exponent)) ? make_small(1)
                                                                                          : base;
    int64_t small;
    if (is_small(base) && is_small(exponent) && word_power(small_value(base), small_value(exponent), &small))
        return make_integer(engine, small);
    struct number_view view;
    mpq_srcptr value = view_rational(base, &view);
    double bits = magnitude_log2(mpq_numref(value)) + magnitude_log2(mpq_denref(value));
    require_room_for_bits(engine, bits * number_to_double(exponent));
    mpq_t result;
    mpq_init(result);
    mpz_pow_ui(mpq_numref(result), mpq_numref(value), (unsigned long)small_value(exponent));
    mpz_pow_ui(mpq_denref(result), mpq_denref(value), (unsigned long)small_value(exponent));
    return take_mpq(engine, result);
}

static term float_power(struct engine *engine, const term *operands)
{
    double base = float_operand(engine, operands[0]);
    double exponent = float_operand(engine, operands[1]);
    if (base == 0 && exponent < 0)
        return pole_result(engine, pow(base, exponent));
    note_libm_used(engine);
    double power = pow(base, exponent);
    bool is_exact =
        base == 0 || base == 1 || exponent == 0 || exponent == 1 || isinf(base) || isinf(exponent);
    return make_checked_float(engine, is_exact ? power : directed_estimate(engine, power), operands, 2);
}

/* NO_TERM unless the root of this rational, which is not negative, is a rational. */
static term exact_root(struct engine *engine, term base, term degree)
{
    struct number_view view;
    mpq_srcptr value = view_rational(base, &view);
    require_half_size(engine, base);
    mpq_t root;
    mpq_init(root);
    bool is_exact = is_small(degree) &&
                    mpz_root(mpq_numref(root), mpq_numref(value), (unsigned long)small_value(degree)) &&
                    mpz_root(mpq_denref(root), mpq_denref(value), (unsigned long)small_value(degree));
    term result = is_exact ? make_from_mpq(engine, root) : NO_TERM;
    mpq_clear(root);
    return result;
}

/* A power of a rational, or of its inverse. */
static term signed_power(struct engine *engine, term base, term exponent)
{
    if (rational_sign(exponent) >= 0)
        return exact_power(engine, base, exponent);
    if (base == make_small(0))
        return pole_result(engine, INFINITY);
    return exact_power(engine, rational_divide(engine, (term[]){make_small(1), base}),
                       number_negate(engine, &exponent));
}

/* The exponent is a rational but no integer. A negative base has the roots of odd degree. */
static term fractional_power(struct engine *engine, const term *operands)
{
    term numerator = rational_numerator(engine, &operands[1]);
    term degree = rational_denominator(engine, &operands[1]);
    bool is_negative = number_compare(operands[0], make_small(0)) == -1;
    if (is_negative && !is_odd(degree))
        return undefined_result(engine);
    term base = is_negative ? number_negate(engine, operands) : operands[0];
    term root = is_rational(base) ? exact_root(engine, base, degree) : NO_TERM;
    term power = root != NO_TERM ? signed_power(engine, root, numerator)
                                 : float_power(engine, (term[]){base, operands[1]});
    if (!is_negative || !is_odd(numerator))
        return power;
    power = number_negate(engine, &power);
    /* Negating has turned the direction of rounding round, so move two floats the right way. */
    return is_float(power)
               ? make_float(engine, directed_estimate(engine, directed_estimate(engine, float_value(power))))
               : power;
}

term number_power(struct engine *engine, const term *operands)
{
    term base = operands[0];
    /* SWI-Prolog gives an integer wherever the other operand makes no difference. */
    int exponent_sign = number_compare(operands[1], make_small(0));
    if (!engine->flags.iso &&
        (exponent_sign == 0 || base == make_small(1) || (base == make_small(0) && exponent_sign == 1)))
        return exponent_sign == 0 ? make_small(1) : base;
    if (is_rational(operands[1]) && !is_integer(operands[1]))
        return fractional_power(engine, operands);
    if (!is_rational(base) || !is_integer(operands[1]))
        return float_power(engine, operands);
    if (rational_sign(operands[1]) >= 0 || !is_integer(base) || is_unit_or_zero(base) ||
        engine->flags.prefer_rationals)
        return signed_power(engine, base, operands[1]);
    if (engine->flags.iso)
        raise_type(engine, "float", base);
    return float_power(engine, operands);
}

static term double_star(struct engine *engine, const term *operands)
{
    return engine->flags.iso ? float_power(engine, operands) : number_power(engine, operands);
}

const struct evaluable power_evaluables[] = {
    {"^", 2, number_power},
    {"**", 2, double_star},
    {0},
};
