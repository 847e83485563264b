/* The arithmetic operations that other C code shares. Each takes numbers and gives one, or raises. */
#ifndef SLGD_ARITHMETIC_OPERATIONS_H
#define SLGD_ARITHMETIC_OPERATIONS_H

#include <math.h>

#include "arithmetic/evaluate.h"
#include "term/number.h"

extern const struct evaluable basic_evaluables[], integer_evaluables[], power_evaluables[],
    number_theory_evaluables[], float_evaluables[], rounding_evaluables[], impure_evaluables[];

enum float_rounding {
    ROUND_TO_NEAREST,
    ROUND_TO_POSITIVE,
    ROUND_TO_NEGATIVE,
    ROUND_TO_ZERO,
};

static inline bool has_directed_rounding(const struct engine *engine)
{
    return unlikely(engine->flags.modes[MODE_FLOAT_ROUNDING] != ROUND_TO_NEAREST);
}

/* One of + - * and /. */
static inline double float_operation(char operation, double left, double right)
{
    if (operation == '+' || operation == '-')
        return operation == '+' ? left + right : left - right;
    return operation == '*' ? left * right : left / right;
}

/* float_modes.c. The first three raise an evaluation error, unless a flag lets the result stand. */
term make_unusual_float(struct engine *engine, double value, const term *operands, size_t count);
term undefined_result(struct engine *engine);
term pole_result(struct engine *engine, double infinity);
/* As float_operation, or with 'r' the square root of `left`. */
double directed_operation(const struct engine *engine, char operation, double left, double right);
double directed_conversion(struct engine *engine, term rational, double nearest);
/*
 * Moves a result that may be off in its last place to the next float in the direction of rounding, if the
 * flag float_rounding gives one.
 */
double directed_estimate(const struct engine *engine, double value);
/* roundtoward/2 */
term evaluate_rounded(struct engine *engine, term expression, term direction);

/* An infinity or a NaN is no error if an operand was one already. */
static inline term make_checked_float(struct engine *engine, double value, const term *operands, size_t count)
{
    return likely(isnormal(value)) ? make_float(engine, value)
                                   : make_unusual_float(engine, value, operands, count);
}

/* Raises float_overflow for a rational that no float holds. */
double float_operand(struct engine *engine, term number);
void require_integer_operands(struct engine *engine, const term *operands, size_t count);
void require_rational_operands(struct engine *engine, const term *operands, size_t count);
/* Takes an integer that is no less than `minimum`, which is 0 or 1. */
mpz_srcptr view_at_least(struct engine *engine, term number, int minimum, struct number_view *view);

typedef void integer_operation(mpz_ptr result, mpz_srcptr left, mpz_srcptr right);
/* The quotient rounded to the nearest integer, with halves away from zero. The divisor is positive. */
integer_operation nearest_quotient;
term apply_to_integers(struct engine *engine, const term *operands, integer_operation *operation);

/* Makes a term of a result, and clears it. */
term take_mpz(struct engine *engine, mpz_ptr result);
term take_mpq(struct engine *engine, mpq_ptr result);

#define CONSTANT_EVALUABLE(function, make, value)                     \
    static term function(struct engine *engine, const term *operands) \
    {                                                                 \
        (void)operands;                                               \
        return make(engine, value);                                   \
    }

static inline bool both_small(const term *operands)
{
    return is_small(operands[0]) && is_small(operands[1]);
}

static inline int64_t floored_modulo(int64_t dividend, int64_t divisor)
{
    int64_t remainder = dividend % divisor;
    return remainder != 0 && (remainder ^ divisor) < 0 ? remainder + divisor : remainder;
}

evaluable_function number_add, number_subtract, number_multiply, number_divide, number_negate;
evaluable_function number_minimum, number_maximum, number_power;
evaluable_function number_truncate, number_round, rational_divide, rational_numerator, rational_denominator;
evaluable_function integer_quotient, integer_modulo, integer_remainder, integer_floor_quotient;
evaluable_function integer_and, integer_or, integer_shift_left, integer_shift_right, integer_gcd;

#endif
