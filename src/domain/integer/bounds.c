/* How the bounds of a function's operands and of its result limit one another. */
#include <math.h>

#include "arithmetic/operations.h"
#include "domain/integer/function.h"

/* A power with more bits than this is not worth computing as a bound. */
#define POWER_BITS_MAX 65536
/* Covers the error of a quotient of logarithms. */
#define LOGARITHM_SLACK 1e-9

#define NATURALS ((struct range){ZERO, PLUS_INFINITY})
#define NON_POSITIVES ((struct range){MINUS_INFINITY, ZERO})

static struct range range_multiply(struct engine *engine, struct range left, struct range right)
{
    return range_hull(range_scale(engine, left, right.low), range_scale(engine, left, right.high));
}

/* The quotients by the divisors other than 0, with the least and the greatest each rounded as told. */
static struct range range_divide(struct engine *engine, struct range dividend, struct range divisor,
                                 enum rounding least, enum rounding greatest)
{
    struct range sides[] = {range_meet(divisor, (struct range){MINUS_INFINITY, MINUS_ONE}),
                            range_meet(divisor, (struct range){ONE, PLUS_INFINITY})};
    struct range hull = NO_INTEGERS;
    for (size_t side = 0; side < count_of(sides); side++) {
        for (size_t corner = 0; corner < 4 && !range_is_empty(sides[side]); corner++) {
            term above = corner & 1 ? dividend.high : dividend.low;
            term below = corner & 2 ? sides[side].high : sides[side].low;
            hull = range_hull(hull, (struct range){endpoint_divide(engine, above, below, least),
                                                   endpoint_divide(engine, above, below, greatest)});
        }
    }
    return hull;
}

static term absolute_values(struct engine *engine, term set)
{
    term both = intervals_unite(engine, set, intervals_shift(engine, set, MINUS_ONE, ZERO));
    return intervals_intersect(engine, both, intervals_of_range(engine, NATURALS));
}

static struct range magnitude_of(struct propagation *run, term operand)
{
    struct range range = fd_range(run, operand);
    return is_negative(range.low) ? intervals_hull(absolute_values(run->engine, fd_domain(run, operand)))
                                  : range;
}

static bool restrict_magnitude(struct propagation *run, term operand, term set)
{
    struct engine *engine = run->engine;
    return set != NO_TERM &&
           fd_restrict(run, operand,
                       intervals_unite(engine, set, intervals_shift(engine, set, MINUS_ONE, ZERO)));
}

static bool narrow_magnitude(struct propagation *run, term operand, term least, term greatest)
{
    struct range range = {least, greatest};
    return is_negative(fd_range(run, operand).low)
               ? restrict_magnitude(run, operand, intervals_of_range(run->engine, range))
               : fd_narrow(run, operand, range);
}

bool narrow_absolute(struct propagation *run, term left, term right, term result)
{
    (void)right;
    return fd_restrict(run, result, absolute_values(run->engine, fd_domain(run, left))) &&
           restrict_magnitude(run, left, fd_domain(run, result));
}

static bool narrow_factor(struct propagation *run, term factor, term other, term product)
{
    if (!fd_contains(run, product, ZERO)) {
        if (!fd_remove(run, factor, ZERO))
            return false;
    } else if (fd_contains(run, other, ZERO)) {
        return true;
    }
    return fd_narrow(
        run, factor,
        range_divide(run->engine, fd_range(run, product), fd_range(run, other), ROUND_UP, ROUND_DOWN));
}

bool narrow_product(struct propagation *run, term left, term right, term result)
{
    return fd_narrow(run, result, range_multiply(run->engine, fd_range(run, left), fd_range(run, right))) &&
           narrow_factor(run, left, right, result) && narrow_factor(run, right, left, result);
}

/* The range of a remainder by `divisor`, if the remainder has the sign of `model`. */
static struct range leftover_range(struct propagation *run, term divisor, term model)
{
    term greatest = endpoint_add(run->engine, magnitude_of(run, divisor).high, MINUS_ONE);
    struct range signs = fd_range(run, model);
    return (struct range){is_negative(signs.low) ? endpoint_negate(run->engine, greatest) : ZERO,
                          is_positive(signs.high) ? greatest : ZERO};
}

static bool narrow_dividend(struct propagation *run, term left, term right, term result, term sign_model)
{
    struct range multiple = range_multiply(run->engine, fd_range(run, right), fd_range(run, result));
    return fd_narrow(run, left, range_add(run->engine, multiple, leftover_range(run, right, sign_model)));
}

bool narrow_quotient(struct propagation *run, term left, term right, term result)
{
    struct engine *engine = run->engine;
    struct range down =
        range_divide(engine, fd_range(run, left), fd_range(run, right), ROUND_DOWN, ROUND_DOWN);
    struct range up = range_divide(engine, fd_range(run, left), fd_range(run, right), ROUND_UP, ROUND_UP);
    struct range truncated = {is_negative(down.low) ? up.low : down.low,
                              is_negative(down.high) ? up.high : down.high};
    if (!fd_narrow(run, result, truncated) || !narrow_dividend(run, left, right, result, left))
        return false;
    term least = magnitude_of(run, result).low;
    return least == ZERO ||
           narrow_magnitude(run, right, ONE,
                            endpoint_divide(engine, magnitude_of(run, left).high, least, ROUND_DOWN));
}

bool narrow_floor_quotient(struct propagation *run, term left, term right, term result)
{
    /* An infinite divisor counts as giving 0, but then the least divisor of its sign gives -1 or less. */
    struct range dividend = fd_range(run, left);
    struct range quotients =
        range_divide(run->engine, dividend, fd_range(run, right), ROUND_DOWN, ROUND_DOWN);
    return fd_narrow(run, result, quotients) && narrow_dividend(run, left, right, result, right);
}

/*
 * The dividend and the remainder differ by a multiple of the divisor. So once the divisor is known, each of
 * the two bounds the other.
 */
static bool narrow_congruent(struct propagation *run, term left, term right, term result)
{
    struct engine *engine = run->engine;
    if (is_variable(deref(right)))
        return narrow_magnitude(run, right, endpoint_add(engine, magnitude_of(run, result).low, ONE),
                                PLUS_INFINITY);
    term step = magnitude_of(run, right).low;
    struct range dividend = fd_range(run, left);
    struct range leftover = fd_range(run, result);
    struct range steps = {
        endpoint_divide(engine, endpoint_subtract(engine, dividend.low, leftover.high), step, ROUND_UP),
        endpoint_divide(engine, endpoint_subtract(engine, dividend.high, leftover.low), step, ROUND_DOWN)};
    struct range multiples = range_scale(engine, steps, step);
    return !range_is_empty(steps) && fd_narrow(run, left, range_add(engine, multiples, leftover)) &&
           fd_narrow(run, result, range_add(engine, dividend, range_scale(engine, multiples, MINUS_ONE)));
}

bool narrow_remainder(struct propagation *run, term left, term right, term result)
{
    struct range within = range_hull(fd_range(run, left), (struct range){ZERO, ZERO});
    if (!fd_narrow(run, result, range_meet(within, leftover_range(run, right, left))))
        return false;
    struct range leftover = fd_range(run, result);
    struct range beyond = {is_positive(leftover.low) ? leftover.low : MINUS_INFINITY,
                           is_negative(leftover.high) ? leftover.high : PLUS_INFINITY};
    return fd_narrow(run, left, beyond) && narrow_congruent(run, left, right, result);
}

bool narrow_modulo(struct propagation *run, term left, term right, term result)
{
    if (!is_negative(fd_range(run, left).low) && is_positive(fd_range(run, right).low))
        return narrow_remainder(run, left, right, result);
    return fd_narrow(run, result, leftover_range(run, right, right)) &&
           narrow_congruent(run, left, right, result);
}

/* base ^ exponent, or `if_huge` if that is too large to compute. Both are natural numbers or infinite. */
static term power_or(struct engine *engine, term base, term exponent, term if_huge)
{
    if (exponent == ZERO || !endpoint_less(ONE, base))
        return exponent == ZERO ? ONE : base;
    if (!is_small(exponent) || endpoint_log2(base) * (double)small_value(exponent) > POWER_BITS_MAX)
        return if_huge;
    return number_power(engine, (term[]){base, exponent});
}

/* The degree is small and positive. */
static term integer_root(struct engine *engine, term value, term degree, enum rounding rounding)
{
    if (is_infinite(value))
        return value;
    require_half_size(engine, value);
    struct number_view view;
    mpz_t root;
    mpz_init(root);
    if (!mpz_root(root, view_integer(value, &view), (unsigned long)small_value(degree)) &&
        rounding == ROUND_UP)
        mpz_add_ui(root, root, 1);
    term result = make_from_mpz(engine, root);
    mpz_clear(root);
    return result;
}

static bool narrow_exponent(struct propagation *run, term exponent, struct range base, struct range power)
{
    struct range range = ALL_INTEGERS;
    if (endpoint_less(ONE, base.low) && is_positive(power.high) && !is_infinite(power.high))
        range.high = make_small(
            (int64_t)floor(endpoint_log2(power.high) / endpoint_log2(base.low) * (1 + LOGARITHM_SLACK)));
    if (endpoint_less(ONE, base.high) && endpoint_less(ONE, power.low))
        range.low = make_small((int64_t)fmax(
            1, ceil(endpoint_log2(power.low) / endpoint_log2(base.high) * (1 - LOGARITHM_SLACK))));
    return fd_narrow(run, exponent, range);
}

static bool narrow_base(struct propagation *run, term base, struct range exponent, struct range power)
{
    bool has_least = is_small(exponent.high) && is_positive(exponent.high) && endpoint_less(ONE, power.low);
    bool has_greatest = is_small(exponent.low) && is_positive(exponent.low);
    if (has_greatest && power.low == ONE && !fd_remove(run, base, ZERO))
        return false;
    return narrow_magnitude(
        run, base, has_least ? integer_root(run->engine, power.low, exponent.high, ROUND_UP) : ZERO,
        has_greatest ? integer_root(run->engine, power.high, exponent.low, ROUND_DOWN) : PLUS_INFINITY);
}

static bool narrow_to_sign_of(struct propagation *run, term operand, term model)
{
    struct range signs = fd_range(run, model);
    return fd_narrow(run, operand,
                     !is_negative(signs.low)    ? NATURALS
                     : !is_positive(signs.high) ? NON_POSITIVES
                                                : ALL_INTEGERS);
}

static bool narrow_power_sign(struct propagation *run, term base, term exponent, term result)
{
    exponent = deref(exponent);
    if (is_small(exponent) && small_value(exponent) % 2 != 0)
        return narrow_to_sign_of(run, result, base) && narrow_to_sign_of(run, base, result);
    return (!is_small(exponent) && is_negative(fd_range(run, base).low)) || fd_narrow(run, result, NATURALS);
}

/* Narrows Left ^ Right by magnitudes. Only 1 and -1 may have a negative exponent, which counts as 0 here. */
bool narrow_power(struct propagation *run, term left, term right, term result)
{
    struct engine *engine = run->engine;
    if (is_negative(fd_range(run, right).high) && !narrow_magnitude(run, left, ONE, ONE))
        return false;
    struct range base = magnitude_of(run, left);
    struct range exponent = fd_range(run, right);
    term least =
        base.low == ZERO ? ZERO : power_or(engine, base.low, endpoint_max(exponent.low, ZERO), base.low);
    term greatest = power_or(engine, base.high, endpoint_max(exponent.high, ZERO), PLUS_INFINITY);
    if (!narrow_power_sign(run, left, right, result) ||
        !narrow_magnitude(run, result, exponent.high == ZERO ? ONE : least, endpoint_max(greatest, ONE)))
        return false;
    struct range power = magnitude_of(run, result);
    return narrow_exponent(run, right, base, power) && narrow_base(run, left, fd_range(run, right), power);
}

/* The maximum is the minimum with all signs changed. */
static bool narrow_extreme(struct propagation *run, term left, term right, term result, term sign)
{
    struct engine *engine = run->engine;
    struct range first = range_scale(engine, fd_range(run, left), sign);
    struct range second = range_scale(engine, fd_range(run, right), sign);
    struct range least = {endpoint_min(first.low, second.low), endpoint_min(first.high, second.high)};
    if (!fd_narrow(run, result, range_scale(engine, least, sign)))
        return false;
    struct range beyond = {range_scale(engine, fd_range(run, result), sign).low, PLUS_INFINITY};
    beyond = range_scale(engine, beyond, sign);
    return fd_narrow(run, left, beyond) && fd_narrow(run, right, beyond);
}

bool narrow_minimum(struct propagation *run, term left, term right, term result)
{
    return narrow_extreme(run, left, right, result, ONE);
}

bool narrow_maximum(struct propagation *run, term left, term right, term result)
{
    return narrow_extreme(run, left, right, result, MINUS_ONE);
}
