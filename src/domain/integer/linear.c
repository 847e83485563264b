#include "domain/integer/linear.h"

#include <stdlib.h>

/* A propagator's sum, with the variables that are bound by now added into its constant. */
struct remainder {
    term constant;
    size_t unknowns;
    struct summand first, last; /* of the unknown ones */
};

/*
 * The least or the greatest value of a sum. Infinite summands are counted instead of added, so that any one
 * summand can be subtracted again.
 */
struct extreme {
    term finite;
    size_t infinities;
};

struct extremes {
    struct extreme least, greatest;
};

static struct sum sum_of(struct propagator *propagator)
{
    return (struct sum){(struct summand *)(propagator->operands + 1), propagator_size(propagator) / 2,
                        propagator->data};
}

static bool is_unit(term coefficient)
{
    return coefficient == ONE || coefficient == MINUS_ONE;
}

static inline struct remainder remainder_of(struct propagation *run, struct sum sum)
{
    struct remainder remainder = {sum.constant};
    for (size_t i = 0; i < sum.count; i++) {
        struct summand summand = {sum.summands[i].coefficient, fd_operand(run, sum.summands[i].variable)};
        if (!is_variable(summand.variable))
            remainder.constant =
                endpoint_add(run->engine, remainder.constant,
                             endpoint_multiply(run->engine, summand.coefficient, summand.variable));
        else if (remainder.unknowns++ == 0)
            remainder.first = summand;
        else
            remainder.last = summand;
    }
    return remainder;
}

/* The value of the one unknown that makes the sum 0, or NO_TERM. */
static inline term root_of(struct engine *engine, const struct remainder *remainder)
{
    term wanted = endpoint_negate(engine, remainder->constant);
    term coefficient = remainder->first.coefficient;
    if (is_unit(coefficient))
        return endpoint_multiply(engine, wanted, coefficient);
    term root = endpoint_divide(engine, wanted, coefficient, ROUND_DOWN);
    return endpoint_equal(endpoint_multiply(engine, root, coefficient), wanted) ? root : NO_TERM;
}

static bool is_unit_pair(const struct remainder *remainder)
{
    return remainder->unknowns == 2 && is_unit(remainder->first.coefficient) &&
           is_unit(remainder->last.coefficient) && remainder->first.variable != remainder->last.variable;
}

/* For one + other + constant = 0, with coefficients of 1 or -1: the values that `other` allows for `one`. */
static term image_for(struct propagation *run, struct summand one, struct summand other, term constant)
{
    term sign = endpoint_negate(run->engine, one.coefficient);
    return intervals_shift(run->engine, fd_domain(run, other.variable),
                           endpoint_multiply(run->engine, sign, other.coefficient),
                           endpoint_multiply(run->engine, sign, constant));
}

static inline void extreme_add(struct engine *engine, struct extreme *extreme, term value)
{
    if (is_infinite(value))
        extreme->infinities++;
    else
        extreme->finite = endpoint_add(engine, extreme->finite, value);
}

static inline term extreme_without(struct engine *engine, struct extreme extreme, term part, term infinity)
{
    if (extreme.infinities > is_infinite(part))
        return infinity;
    return is_infinite(part) ? extreme.finite : endpoint_subtract(engine, extreme.finite, part);
}

static inline struct range range_without(struct engine *engine, struct extremes extremes, struct range part)
{
    return (struct range){extreme_without(engine, extremes.least, part.low, MINUS_INFINITY),
                          extreme_without(engine, extremes.greatest, part.high, PLUS_INFINITY)};
}

static inline struct range summand_range(struct propagation *run, struct summand summand)
{
    return range_scale(run->engine, fd_range(run, summand.variable), summand.coefficient);
}

static struct extremes extremes_of(struct propagation *run, struct sum sum)
{
    struct extremes extremes = {{sum.constant}, {sum.constant}};
    for (size_t i = 0; i < sum.count; i++) {
        struct range range = summand_range(run, sum.summands[i]);
        extreme_add(run->engine, &extremes.least, range.low);
        extreme_add(run->engine, &extremes.greatest, range.high);
    }
    return extremes;
}

static struct range whole_range(struct extremes extremes)
{
    return (struct range){extremes.least.infinities ? MINUS_INFINITY : extremes.least.finite,
                          extremes.greatest.infinities ? PLUS_INFINITY : extremes.greatest.finite};
}

static bool narrow_summand(struct propagation *run, struct summand summand, struct range range)
{
    bool is_reversed = is_negative(summand.coefficient);
    term low =
        endpoint_divide(run->engine, is_reversed ? range.high : range.low, summand.coefficient, ROUND_UP);
    term high =
        endpoint_divide(run->engine, is_reversed ? range.low : range.high, summand.coefficient, ROUND_DOWN);
    return fd_narrow(run, summand.variable, (struct range){low, high});
}

static bool keep_within(struct propagation *run, struct propagator *propagator, struct range allowed)
{
    struct engine *engine = run->engine;
    struct sum sum = sum_of(propagator);
    struct extremes extremes = extremes_of(run, sum);
    if (range_covers(allowed, whole_range(extremes)))
        return propagator_retire(run, propagator);
    if (range_is_empty(range_meet(allowed, whole_range(extremes))))
        return false;
    for (size_t i = 0; i < sum.count; i++) {
        if (!is_variable(deref(sum.summands[i].variable)))
            continue;
        struct range own = summand_range(run, sum.summands[i]);
        struct range others = range_without(engine, extremes, own);
        struct range room = {endpoint_subtract(engine, allowed.low, others.high),
                             endpoint_subtract(engine, allowed.high, others.low)};
        if (!range_covers(room, own) && !narrow_summand(run, sum.summands[i], room))
            return false;
    }
    return true;
}

static bool has_holes(struct propagation *run, term variable)
{
    return intervals_count(fd_domain(run, variable)) > 1;
}

static bool keep_zero(struct propagation *run, struct propagator *propagator)
{
    struct remainder rest = remainder_of(run, sum_of(propagator));
    if (rest.unknowns == 1) {
        term root = root_of(run->engine, &rest);
        return root != NO_TERM && propagator_retire(run, propagator) &&
               fd_fix(run, rest.first.variable, root);
    }
    if (is_unit_pair(&rest)) {
        if (rest.constant == ZERO && rest.first.coefficient != rest.last.coefficient)
            return propagator_retire(run, propagator) &&
                   fd_alias(run, rest.first.variable, rest.last.variable);
        if (has_holes(run, rest.first.variable) || has_holes(run, rest.last.variable))
            return fd_restrict(run, rest.first.variable,
                               image_for(run, rest.first, rest.last, rest.constant)) &&
                   fd_restrict(run, rest.last.variable, image_for(run, rest.last, rest.first, rest.constant));
    }
    return keep_within(run, propagator, (struct range){ZERO, ZERO});
}

static inline bool avoid_zero(struct propagation *run, struct propagator *propagator)
{
    struct remainder rest = remainder_of(run, sum_of(propagator));
    if (rest.unknowns > 1)
        return true;
    propagator_retire(run, propagator);
    if (rest.unknowns == 0)
        return rest.constant != ZERO;
    term root = root_of(run->engine, &rest);
    return root == NO_TERM || fd_remove(run, rest.first.variable, root);
}

static bool holes_exclude_zero(struct propagation *run, struct sum sum)
{
    struct remainder rest = remainder_of(run, sum);
    if (rest.unknowns == 1) {
        term root = root_of(run->engine, &rest);
        return root == NO_TERM || !fd_contains(run, rest.first.variable, root);
    }
    return is_unit_pair(&rest) &&
           intervals_intersect(run->engine, fd_domain(run, rest.first.variable),
                               image_for(run, rest.first, rest.last, rest.constant)) == NO_TERM;
}

/* ONE if the relation holds over the whole of the domains, ZERO if it holds nowhere, or else NO_TERM. */
static term decide(struct propagation *run, enum propagator_kind relation, struct sum sum)
{
    struct range range = whole_range(extremes_of(run, sum));
    if (relation == PROPAGATE_AT_MOST)
        return is_positive(range.low) ? ZERO : is_positive(range.high) ? NO_TERM : ONE;
    if (range.low == ZERO && range.high == ZERO)
        return relation == PROPAGATE_EQUAL ? ONE : ZERO;
    if (is_positive(range.low) || is_negative(range.high) || holes_exclude_zero(run, sum))
        return relation == PROPAGATE_EQUAL ? ZERO : ONE;
    return NO_TERM;
}

bool propagate_linear(struct propagation *run, struct propagator *propagator)
{
    enum propagator_kind relation = propagator_kind(propagator);
    term truth = fd_operand(run, propagator->operands[0]);
    if (is_variable(truth)) {
        term decided = decide(run, relation, sum_of(propagator));
        return decided == NO_TERM || (propagator_retire(run, propagator) && fd_fix(run, truth, decided));
    }
    if (relation == PROPAGATE_AT_MOST)
        return keep_within(run, propagator,
                           truth == ONE ? (struct range){MINUS_INFINITY, ZERO}
                                        : (struct range){ONE, PLUS_INFINITY});
    return (relation == PROPAGATE_EQUAL) == (truth == ONE) ? keep_zero(run, propagator)
                                                           : avoid_zero(run, propagator);
}

static int compare_variables(const void *left, const void *right)
{
    term first = ((const struct summand *)left)->variable;
    term second = ((const struct summand *)right)->variable;
    return (first > second) - (first < second);
}

static void drop_cancelled(struct propagation *run, struct sum *sum)
{
    size_t count = sum->count;
    sum->count = 0;
    for (size_t i = 0; i < count; i++) {
        if (sum->summands[i].coefficient == ZERO)
            fd_declare(run, sum->summands[i].variable);
        else
            sum->summands[sum->count++] = sum->summands[i];
    }
}

void sum_collect(struct propagation *run, struct sum *sum)
{
    struct summand *summands = sum->summands;
    size_t count = sum->count;
    sum->constant = remainder_of(run, *sum).constant;
    for (size_t i = 0; i < count; i++)
        summands[i].variable = deref(summands[i].variable);
    if (count > 2)
        qsort(summands, count, sizeof *summands, compare_variables);
    sum->count = 0;
    for (size_t i = 0; i < count; i++) {
        struct summand *last = sum->count > 0 ? &summands[sum->count - 1] : NULL;
        if (last && last->variable == summands[i].variable)
            last->coefficient = endpoint_add(run->engine, last->coefficient, summands[i].coefficient);
        else if (is_variable(summands[i].variable))
            summands[sum->count++] = summands[i];
    }
    drop_cancelled(run, sum);
}

/*
 * Divides a sum by the greatest common divisor of its coefficients. In an equation or disequation, a sum
 * that can never be 0, such as 2X + 1, becomes the constant 1.
 */
static void reduce(struct propagation *run, enum propagator_kind relation, struct sum *sum)
{
    struct engine *engine = run->engine;
    term divisor = ZERO;
    for (size_t i = 0; i < sum->count && divisor != ONE; i++)
        divisor = endpoint_gcd(engine, divisor, sum->summands[i].coefficient);
    if (divisor == ZERO || divisor == ONE)
        return;
    term constant = endpoint_divide(engine, sum->constant, divisor, ROUND_UP);
    bool is_never_zero = relation != PROPAGATE_AT_MOST &&
                         !endpoint_equal(endpoint_multiply(engine, constant, divisor), sum->constant);
    sum->constant = is_never_zero ? ONE : constant;
    for (size_t i = 0; i < sum->count; i++)
        sum->summands[i].coefficient =
            is_never_zero ? ZERO : endpoint_divide(engine, sum->summands[i].coefficient, divisor, ROUND_UP);
    drop_cancelled(run, sum);
}

/* Simplifies a constraint. If its truth is 0, it is replaced by its negation with truth 1. */
static void normalize(struct propagation *run, enum propagator_kind *relation, struct sum *sum, term *truth)
{
    sum_collect(run, sum);
    *truth = deref(*truth);
    if (*truth == ZERO && *relation == PROPAGATE_AT_MOST) {
        for (size_t i = 0; i < sum->count; i++)
            sum->summands[i].coefficient = endpoint_negate(run->engine, sum->summands[i].coefficient);
        sum->constant = endpoint_subtract(run->engine, ONE, sum->constant);
    } else if (*truth == ZERO) {
        *relation = *relation == PROPAGATE_EQUAL ? PROPAGATE_UNEQUAL : PROPAGATE_EQUAL;
    }
    if (*truth == ZERO)
        *truth = ONE;
    reduce(run, *relation, sum);
}

/* The sum has one variable, with coefficient 1 or -1. */
static bool bound_variable(struct propagation *run, enum propagator_kind relation, struct sum sum)
{
    term limit = endpoint_negate(run->engine, sum.constant);
    struct summand only = sum.summands[0];
    if (relation == PROPAGATE_AT_MOST)
        return narrow_summand(run, only, (struct range){MINUS_INFINITY, limit});
    term root = endpoint_multiply(run->engine, limit, only.coefficient);
    return relation == PROPAGATE_EQUAL ? fd_fix(run, only.variable, root)
                                       : fd_remove(run, only.variable, root);
}

static enum fd_event event_for(enum propagator_kind relation, struct sum sum, term truth)
{
    if (relation == PROPAGATE_AT_MOST)
        return ON_BOUNDS;
    if (relation == PROPAGATE_UNEQUAL && truth == ONE)
        return ON_VALUE;
    /* Holes in domains matter only once two variables are left, so a long sum wakes on bounds alone. */
    return sum.count <= 3 ? ON_DOMAIN : ON_BOUNDS;
}

bool linear_post(struct propagation *run, enum propagator_kind relation, struct sum sum, term truth)
{
    if (truth != ONE && !fd_narrow(run, truth, (struct range){ZERO, ONE}))
        return false;
    normalize(run, &relation, &sum, &truth);
    if (sum.count == 0)
        return fd_fix(run, truth, decide(run, relation, sum));
    if (sum.count == 1 && truth == ONE)
        return bound_variable(run, relation, sum);
    struct propagator *propagator = propagator_create(run, relation, sum.constant, 1 + 2 * sum.count);
    propagator->operands[0] = truth;
    memcpy(propagator->operands + 1, sum.summands, sum.count * sizeof *sum.summands);
    propagator_start(run, propagator, event_for(relation, sum, truth));
    return true;
}

bool linear_post_multiple(struct propagation *run, term factor, term operand, term result)
{
    struct summand summands[] = {{factor, operand}, {MINUS_ONE, result}};
    return linear_post(run, PROPAGATE_EQUAL, (struct sum){summands, count_of(summands), ZERO}, ONE);
}

static struct sum scratch_copy(struct engine *engine, struct sum sum)
{
    size_t size = sum.count * sizeof *sum.summands;
    sum.summands = memcpy(scratch_allocate(engine, size), sum.summands, size);
    return sum;
}

bool linear_merge(struct propagation *run, struct propagator *propagator, term variable)
{
    struct sum sum = sum_of(propagator);
    size_t occurrences = 0;
    for (size_t i = 0; i < sum.count; i++)
        occurrences += deref(sum.summands[i].variable) == deref(variable);
    if (occurrences < 2)
        return true;
    enum propagator_kind relation = propagator_kind(propagator);
    propagator_retire(run, propagator);
    sum = scratch_copy(run->engine, sum);
    bool is_consistent = linear_post(run, relation, sum, propagator->operands[0]);
    scratch_free(run->engine, sum.summands);
    return is_consistent;
}

/* linear(Relation, Coefficients, Constant)-[Truth|Variables] */
term describe_linear(struct propagation *run, struct propagator *propagator)
{
    struct engine *engine = run->engine;
    enum propagator_kind relation = propagator_kind(propagator);
    term truth = propagator->operands[0];
    struct sum sum = scratch_copy(engine, sum_of(propagator));
    normalize(run, &relation, &sum, &truth);
    term coefficients = ATOM_NIL;
    term variables = ATOM_NIL;
    for (size_t i = 0; i < sum.count; i++) {
        coefficients = make_pair(engine, sum.summands[i].coefficient, coefficients);
        variables = make_pair(engine, sum.summands[i].variable, variables);
    }
    bool is_entailed = decide(run, relation, sum) == truth;
    scratch_free(engine, sum.summands);
    if (is_entailed)
        return NO_TERM;
    const char *name = relation == PROPAGATE_EQUAL ? "#=" : relation == PROPAGATE_UNEQUAL ? "#\\=" : "#=<";
    return make_term(engine, ATOM_MINUS,
                     make_named(engine, "linear", atom_named(engine, name), coefficients, sum.constant),
                     make_pair(engine, truth, variables));
}
