/* The functions that give floats. */
#include <float.h>
#include <math.h>

#include "arithmetic/operations.h"
#include "term/error.h"
#include "term/host.h"

/*
 * Makes a float of a result from libm, which may be inexact, and so is adjusted under directed rounding.
 * Results such as exp(0) and log(1), where 0 or 1 gives 0 or 1, are exact and stay as they are.
 */
static term make_estimate(struct engine *engine, double value, const term *operands)
{
    if (has_directed_rounding(engine)) {
        double operand = number_to_double(operands[0]);
        bool is_exact = isinf(value) ? operand == 0 || isinf(operand)
                                     : (operand == 0 || operand == 1) && (value == 0 || value == 1);
        value = is_exact ? value : directed_estimate(engine, value);
    }
    return make_checked_float(engine, value, operands, 1);
}

static term apply_real(struct engine *engine, const term *operands, double (*function)(double))
{
    return make_estimate(engine, function(float_operand(engine, operands[0])), operands);
}

static term apply_binary(struct engine *engine, const term *operands, double (*function)(double, double))
{
    double left = float_operand(engine, operands[0]);
    return make_checked_float(engine, function(left, float_operand(engine, operands[1])), operands, 2);
}

static double cot(double angle)
{
    return angle == 0 ? NAN : 1 / tan(angle);
}

static double acot(double value)
{
    return atan(1 / value);
}

static double acoth(double value)
{
    return atanh(1 / value);
}

static term real_sqrt(struct engine *engine, const term *operands)
{
    double value = float_operand(engine, operands[0]);
    return make_checked_float(
        engine, has_directed_rounding(engine) ? directed_operation(engine, 'r', value, 0) : sqrt(value),
        operands, 1);
}

/* For those that Prolog and C call by one name. */
#define REAL_FUNCTION(name)                                              \
    static term real_##name(struct engine *engine, const term *operands) \
    {                                                                    \
        note_libm_used(engine);                                          \
        return apply_real(engine, operands, name);                       \
    }

REAL_FUNCTION(exp)
REAL_FUNCTION(sin)
REAL_FUNCTION(cos)
REAL_FUNCTION(tan)
REAL_FUNCTION(cot)
REAL_FUNCTION(asin)
REAL_FUNCTION(acos)
REAL_FUNCTION(atan)
REAL_FUNCTION(acot)
REAL_FUNCTION(sinh)
REAL_FUNCTION(cosh)
REAL_FUNCTION(tanh)
REAL_FUNCTION(asinh)
REAL_FUNCTION(acosh)
REAL_FUNCTION(atanh)
REAL_FUNCTION(acoth)
REAL_FUNCTION(erf)
REAL_FUNCTION(erfc)
REAL_FUNCTION(lgamma)

/* Rounds a positive constant, such as pi, whose true value lies a little above its nearest float. */
static double nearest_below(const struct engine *engine, double value)
{
    return fmax(value, directed_estimate(engine, value));
}

CONSTANT_EVALUABLE(constant_pi, make_float, nearest_below(engine, M_PI))
CONSTANT_EVALUABLE(constant_e, make_float, nearest_below(engine, M_E))
CONSTANT_EVALUABLE(constant_inf, make_float, INFINITY)
CONSTANT_EVALUABLE(constant_nan, make_float, NAN)
CONSTANT_EVALUABLE(constant_epsilon, make_float, DBL_EPSILON)

/* An integer too large for a float still has a logarithm. */
static term logarithm_of(struct engine *engine, const term *operands, double (*function)(double))
{
    term number = operands[0];
    note_libm_used(engine);
    if (is_rational(number) && rational_sign(number) < 0)
        return undefined_result(engine);
    if (number_compare(number, make_small(0)) == 0 && engine->flags.modes[MODE_FLOAT_ZERO_DIVISION])
        return pole_result(engine, -INFINITY);
    if (!is_integer(number) || isfinite(number_to_double(number)))
        return apply_real(engine, operands, function);
    struct number_view view;
    long exponent;
    double mantissa = mpz_get_d_2exp(&exponent, view_integer(number, &view));
    return make_estimate(engine, function(mantissa) + (double)exponent * function(2), operands);
}

static term natural_logarithm(struct engine *engine, const term *operands)
{
    return logarithm_of(engine, operands, log);
}

static term binary_logarithm(struct engine *engine, const term *operands)
{
    return logarithm_of(engine, operands, log2);
}

static term decimal_logarithm(struct engine *engine, const term *operands)
{
    return logarithm_of(engine, operands, log10);
}

static term logarithm_to_base(struct engine *engine, const term *operands)
{
    term divisor = natural_logarithm(engine, &operands[0]);
    return number_divide(engine, (term[]){natural_logarithm(engine, &operands[1]), divisor});
}

static term angle(struct engine *engine, const term *operands)
{
    if (engine->flags.iso && float_operand(engine, operands[0]) == 0 &&
        float_operand(engine, operands[1]) == 0)
        raise_evaluation(engine, "undefined");
    note_libm_used(engine);
    double value = atan2(float_operand(engine, operands[0]), float_operand(engine, operands[1]));
    return make_checked_float(engine, value == 0 ? value : directed_estimate(engine, value), operands, 2);
}

static term with_sign(struct engine *engine, const term *operands)
{
    if (is_float(operands[0]))
        return apply_binary(engine, operands, copysign);
    bool is_negative = signbit(number_to_double(operands[1]));
    return is_negative != (rational_sign(operands[0]) < 0) ? number_negate(engine, operands) : operands[0];
}

static term next_float(struct engine *engine, const term *operands)
{
    return apply_binary(engine, operands, nextafter);
}

static term to_float(struct engine *engine, const term *operands)
{
    return is_float(operands[0]) ? operands[0] : make_float(engine, float_operand(engine, operands[0]));
}

const struct evaluable float_evaluables[] = {
    {"float", 1, to_float},
    {"log", 1, natural_logarithm},
    {"log", 2, logarithm_to_base},
    {"log2", 1, binary_logarithm},
    {"log10", 1, decimal_logarithm},
    {"atan", 2, angle},
    {"atan2", 2, angle},
    {"copysign", 2, with_sign},
    {"nexttoward", 2, next_float},
    {"sqrt", 1, real_sqrt},
    {"exp", 1, real_exp},
    {"sin", 1, real_sin},
    {"cos", 1, real_cos},
    {"tan", 1, real_tan},
    {"cot", 1, real_cot},
    {"asin", 1, real_asin},
    {"acos", 1, real_acos},
    {"atan", 1, real_atan},
    {"acot", 1, real_acot},
    {"sinh", 1, real_sinh},
    {"cosh", 1, real_cosh},
    {"tanh", 1, real_tanh},
    {"asinh", 1, real_asinh},
    {"acosh", 1, real_acosh},
    {"atanh", 1, real_atanh},
    {"acoth", 1, real_acoth},
    {"erf", 1, real_erf},
    {"erfc", 1, real_erfc},
    {"lgamma", 1, real_lgamma},
    {"pi", 0, constant_pi},
    {"e", 0, constant_e},
    {"inf", 0, constant_inf},
    {"nan", 0, constant_nan},
    {"epsilon", 0, constant_epsilon},
    {"infinite", 0, constant_inf},
    {0},
};
