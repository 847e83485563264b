/* The operations that take every kind of number. */
#include <math.h>

#include "arithmetic/operations.h"
#include "term/error.h"
#include "term/order.h"

typedef void rational_operation(mpq_ptr result, mpq_srcptr left, mpq_srcptr right);

double float_operand(struct engine *engine, term number)
{
    if (is_float(number))
        return float_value(number);
    double value = number_to_double(number);
    if (has_directed_rounding(engine))
        value = directed_conversion(engine, number, value);
    if (isinf(value) && !engine->flags.modes[MODE_FLOAT_OVERFLOW])
        raise_evaluation(engine, "float_overflow");
    return value;
}

static inline term apply_to_floats(struct engine *engine, const term *operands, char operation)
{
    double left = float_operand(engine, operands[0]);
    double right = float_operand(engine, operands[1]);
    if (operation == '/' && right == 0 && left != 0 && isfinite(left))
        return pole_result(engine, left / right);
    return make_checked_float(engine,
                              has_directed_rounding(engine)
                                  ? directed_operation(engine, operation, left, right)
                                  : float_operation(operation, left, right),
                              operands, 2);
}

void require_rational_operands(struct engine *engine, const term *operands, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!is_rational(operands[i]))
            raise_type(engine, "rational", operands[i]);
}

term take_mpq(struct engine *engine, mpq_ptr result)
{
    term value = make_from_mpq(engine, result);
    mpq_clear(result);
    return value;
}

static bool has_float(const term *operands)
{
    return is_float(operands[0]) || is_float(operands[1]);
}

static term apply_to_rationals(struct engine *engine, const term *operands, rational_operation *operation)
{
    struct number_view left, right;
    mpq_t result;
    mpq_init(result);
    operation(result, view_rational(operands[0], &left), view_rational(operands[1], &right));
    return take_mpq(engine, result);
}

static term apply_exactly(struct engine *engine, const term *operands, integer_operation *on_integers,
                          rational_operation *on_rationals)
{
    if (is_integer(operands[0]) && is_integer(operands[1]))
        return apply_to_integers(engine, operands, on_integers);
    return apply_to_rationals(engine, operands, on_rationals);
}

term number_add(struct engine *engine, const term *operands)
{
    if (both_small(operands))
        return make_integer(engine, small_value(operands[0]) + small_value(operands[1]));
    if (!has_float(operands))
        return apply_exactly(engine, operands, mpz_add, mpq_add);
    return apply_to_floats(engine, operands, '+');
}

term number_subtract(struct engine *engine, const term *operands)
{
    if (both_small(operands))
        return make_integer(engine, small_value(operands[0]) - small_value(operands[1]));
    if (!has_float(operands))
        return apply_exactly(engine, operands, mpz_sub, mpq_sub);
    return apply_to_floats(engine, operands, '-');
}

term number_multiply(struct engine *engine, const term *operands)
{
    int64_t product;
    if (both_small(operands) &&
        !__builtin_mul_overflow(small_value(operands[0]), small_value(operands[1]), &product))
        return make_integer(engine, product);
    if (is_integer(operands[0]) && is_integer(operands[1]))
        require_room_for_bits(engine, (double)(integer_bits(operands[0]) + integer_bits(operands[1]) - 1));
    if (!has_float(operands))
        return apply_exactly(engine, operands, mpz_mul, mpq_mul);
    return apply_to_floats(engine, operands, '*');
}

static term divide_by_zero(struct engine *engine, int sign)
{
    if (sign != 0)
        return pole_result(engine, sign * (double)INFINITY);
    if (!engine->flags.modes[MODE_FLOAT_UNDEFINED])
        raise_evaluation(engine, "zero_divisor");
    return undefined_result(engine);
}

term number_divide(struct engine *engine, const term *operands)
{
    if (has_float(operands))
        return apply_to_floats(engine, operands, '/');
    if (operands[1] == make_small(0))
        return divide_by_zero(engine, rational_sign(operands[0]));
    bool stays_exact = engine->flags.prefer_rationals || !is_integer(operands[0]) || !is_integer(operands[1]);
    if (both_small(operands) && !stays_exact && !has_directed_rounding(engine)) {
        if (engine->flags.iso || small_value(operands[0]) % small_value(operands[1]) != 0)
            return apply_to_floats(engine, operands, '/');
        return make_integer(engine, small_value(operands[0]) / small_value(operands[1]));
    }
    term quotient = rational_divide(engine, operands);
    if (stays_exact || (is_integer(quotient) && !engine->flags.iso))
        return quotient;
    return make_float(engine, float_operand(engine, quotient));
}

term rational_divide(struct engine *engine, const term *operands)
{
    require_rational_operands(engine, operands, 2);
    if (operands[1] == make_small(0))
        raise_evaluation(engine, "zero_divisor");
    require_quick_gcd(engine, operands[0], operands[1]);
    return apply_to_rationals(engine, operands, mpq_div);
}

term number_negate(struct engine *engine, const term *operands)
{
    if (is_float(operands[0]))
        return make_float(engine, -float_value(operands[0]));
    return number_subtract(engine, (term[]){make_small(0), operands[0]});
}

static term identity(struct engine *engine, const term *operands)
{
    (void)engine;
    return operands[0];
}

static term absolute(struct engine *engine, const term *operands)
{
    bool negative =
        is_float(operands[0]) ? signbit(float_value(operands[0])) : rational_sign(operands[0]) < 0;
    return negative ? number_negate(engine, operands) : operands[0];
}

static term sign(struct engine *engine, const term *operands)
{
    if (!is_float(operands[0]))
        return make_small(rational_sign(operands[0]));
    double value = float_value(operands[0]);
    return value == 0 || isnan(value) ? operands[0] : make_float(engine, copysign(1, value));
}

/*
 * max and min. NaN loses, as in IEEE 754's maxNum. A float wins over an equal integer or rational, and 0.0
 * is greater than -0.0.
 */
static term extreme(struct engine *engine, const term *operands, int wanted)
{
    int order = number_compare(operands[0], operands[1]);
    if (order == NUMBERS_UNORDERED)
        return operands[is_float(operands[0]) && isnan(float_value(operands[0]))];
    if (order == 0 && is_float(operands[0]) != is_float(operands[1]))
        return operands[is_float(operands[1])];
    return operands[(order ? order : term_compare(engine, operands[0], operands[1])) != wanted];
}

term number_minimum(struct engine *engine, const term *operands)
{
    return extreme(engine, operands, -1);
}

term number_maximum(struct engine *engine, const term *operands)
{
    return extreme(engine, operands, 1);
}

/* Of two equal values, these two prefer the one that is not a float. */
static term exact_extreme(struct engine *engine, const term *operands, int wanted)
{
    bool is_tie =
        is_float(operands[0]) != is_float(operands[1]) && number_compare(operands[0], operands[1]) == 0;
    return is_tie ? operands[is_float(operands[0])] : extreme(engine, operands, wanted);
}

static term exact_minimum(struct engine *engine, const term *operands)
{
    return exact_extreme(engine, operands, -1);
}

static term exact_maximum(struct engine *engine, const term *operands)
{
    return exact_extreme(engine, operands, 1);
}

static term compare_exactly(struct engine *engine, const term *operands)
{
    int order = number_compare(operands[0], operands[1]);
    return order == NUMBERS_UNORDERED ? make_float(engine, NAN) : make_small(order);
}

const struct evaluable basic_evaluables[] = {
    {"+", 2, number_add},         {"-", 2, number_subtract},
    {"*", 2, number_multiply},    {"/", 2, number_divide},
    {"rdiv", 2, rational_divide}, {"-", 1, number_negate},
    {"+", 1, identity},           {"eval", 1, identity},
    {"abs", 1, absolute},         {"sign", 1, sign},
    {"min", 2, number_minimum},   {"max", 2, number_maximum},
    {"minr", 2, exact_minimum},   {"maxr", 2, exact_maximum},
    {"cmpr", 2, compare_exactly}, {0},
};
