/* The functions that give floats. */
#include <float.h>
#include <math.h>

#include "arithmetic/operations.h"
#include "term/error.h"

static term apply_real(struct engine *engine, const term *operands, double (*function)(double))
{
    return make_checked_float(engine, function(float_operand(engine, operands[0])), operands, 1);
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

/* Those that Prolog and C call by one name. */
#define REAL_FUNCTIONS(X)                                                                                   \
    X(sqrt)                                                                                                 \
    X(exp)                                                                                                  \
    X(sin)                                                                                                  \
    X(cos) X(tan) X(cot) X(asin) X(acos) X(atan) X(acot) X(sinh) X(cosh) X(tanh) X(asinh) X(acosh) X(atanh) \
        X(acoth) X(erf) X(erfc) X(lgamma)

#define X(name)                                                          \
    static term real_##name(struct engine *engine, const term *operands) \
    {                                                                    \
        return apply_real(engine, operands, name);                       \
    }
REAL_FUNCTIONS(X)
#undef X

#define FLOAT_CONSTANTS(X) \
    X(pi, M_PI) X(e, M_E) X(inf, INFINITY) X(infinite, INFINITY) X(nan, NAN) X(epsilon, DBL_EPSILON)

#define X(name, value)                                                       \
    static term constant_##name(struct engine *engine, const term *operands) \
    {                                                                        \
        (void)operands;                                                      \
        return make_float(engine, value);                                    \
    }
FLOAT_CONSTANTS(X)
#undef X

/* An integer too large for a float still has a logarithm. */
static double logarithm_of(struct engine *engine, term number, double (*function)(double))
{
    if (is_rational(number) && rational_sign(number) <= 0)
        raise_evaluation(engine, "undefined");
    if (!is_integer(number) || isfinite(number_to_double(number)))
        return function(float_operand(engine, number));
    struct number_view view;
    long exponent;
    double mantissa = mpz_get_d_2exp(&exponent, view_integer(number, &view));
    return function(mantissa) + (double)exponent * function(2);
}

static term natural_logarithm(struct engine *engine, const term *operands)
{
    return make_checked_float(engine, logarithm_of(engine, operands[0], log), operands, 1);
}

static term binary_logarithm(struct engine *engine, const term *operands)
{
    return make_checked_float(engine, logarithm_of(engine, operands[0], log2), operands, 1);
}

static term decimal_logarithm(struct engine *engine, const term *operands)
{
    return make_checked_float(engine, logarithm_of(engine, operands[0], log10), operands, 1);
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
    return apply_binary(engine, operands, atan2);
}

static term with_sign(struct engine *engine, const term *operands)
{
    return apply_binary(engine, operands, copysign);
}

static term next_float(struct engine *engine, const term *operands)
{
    return apply_binary(engine, operands, nextafter);
}

static term to_float(struct engine *engine, const term *operands)
{
    return is_float(operands[0]) ? operands[0] : make_float(engine, float_operand(engine, operands[0]));
}

#define REAL_ENTRY(name) {#name, 1, real_##name},
#define CONSTANT_ENTRY(name, value) {#name, 0, constant_##name},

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
    REAL_FUNCTIONS(REAL_ENTRY) FLOAT_CONSTANTS(CONSTANT_ENTRY){0},
};
