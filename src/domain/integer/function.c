#include "domain/integer/function.h"

#include "arithmetic/operations.h"
#include "domain/integer/linear.h"

/*
 * With at most this many pairs of operand values, each pair is tried, which removes every impossible value.
 */
#define TRIED_PAIRS_MAX 256
/* Pairs are not tried for a power or a shift whose exponent may be larger than this. */
#define TRIED_EXPONENT_MAX 1024

enum definition {
    EVERYWHERE,
    NONZERO_RIGHT,
    POSITIVE_LEFT,
    NATURAL_LEFT,
    INTEGRAL_POWER,
};

struct fd_function {
    const char *name;
    size_t arity;
    fd_narrowing *narrow; /* may be NULL */
    enum definition defined;
    bool is_exponential;
};

enum {
    PRODUCT,
    POWER,
    MINIMUM,
    MAXIMUM,
    ABSOLUTE,
};

static const struct fd_function functions[] = {
    [PRODUCT] = {"*", 2, narrow_product},
    [POWER] = {"^", 2, narrow_power, INTEGRAL_POWER, .is_exponential = true},
    [MINIMUM] = {"min", 2, narrow_minimum},
    [MAXIMUM] = {"max", 2, narrow_maximum},
    [ABSOLUTE] = {"abs", 1, narrow_absolute},
    {"//", 2, narrow_quotient, NONZERO_RIGHT},
    {"div", 2, narrow_floor_quotient, NONZERO_RIGHT},
    {"rem", 2, narrow_remainder, NONZERO_RIGHT},
    {"mod", 2, narrow_modulo, NONZERO_RIGHT},
    {"/\\", 2},
    {"\\/", 2},
    {"xor", 2},
    {"\\", 1},
    {"<<", 2, .is_exponential = true},
    {">>", 2, .is_exponential = true},
    {"msb", 1, .defined = POSITIVE_LEFT},
    {"lsb", 1, .defined = POSITIVE_LEFT},
    {"popcount", 1, .defined = NATURAL_LEFT},
};

const struct fd_function *fd_function_find(const struct engine *engine, term expression)
{
    for (size_t i = 0; i < count_of(functions); i++)
        if (arity_of(expression) == functions[i].arity &&
            is_atom_named(engine, name_of(expression), functions[i].name))
            return &functions[i];
    return NULL;
}

static evaluable_function *evaluator_of(struct engine *engine, const struct fd_function *function)
{
    return evaluable_find(engine, FUNCTOR(atom_named(engine, function->name), function->arity))->function;
}

/* Removes operand values for which the function is undefined. False if that leaves an operand no value. */
static bool keep_defined(struct propagation *run, const struct fd_function *function, term left, term right)
{
    switch (function->defined) {
    case NONZERO_RIGHT:
        return fd_remove(run, right, ZERO);
    case POSITIVE_LEFT:
        return fd_narrow(run, left, (struct range){ONE, PLUS_INFINITY});
    case NATURAL_LEFT:
        return fd_narrow(run, left, (struct range){ZERO, PLUS_INFINITY});
    case INTEGRAL_POWER:
        return fd_contains(run, left, ONE) || fd_contains(run, left, MINUS_ONE) ||
               fd_narrow(run, right, (struct range){ZERO, PLUS_INFINITY});
    default:
        return true;
    }
}

/* The function's value, for integers at which it is defined. */
static term compute(struct engine *engine, const struct fd_function *function, evaluable_function *evaluator,
                    term left, term right)
{
    if (function == &functions[POWER] && is_negative(right))
        right = endpoint_negate(engine, right);
    return evaluator(engine, (term[]){left, right});
}

term fd_function_apply(struct propagation *run, const struct fd_function *function, term left, term right)
{
    struct engine *engine = run->engine;
    if (!is_variable(left) && !is_variable(right))
        return keep_defined(run, function, left, right)
                   ? compute(engine, function, evaluator_of(engine, function), left, right)
                   : NO_TERM;
    term operands[] = {left, right, make_variable(engine)};
    propagator_post(run, PROPAGATE_FUNCTION, make_small(function - functions), operands, count_of(operands),
                    function == &functions[PRODUCT] ? ON_BOUNDS : ON_DOMAIN);
    return deref(operands[2]);
}

static bool has_few_pairs(struct propagation *run, const struct fd_function *function, term left, term right)
{
    struct engine *engine = run->engine;
    struct range modest = {make_small(-TRIED_EXPONENT_MAX), make_small(TRIED_EXPONENT_MAX)};
    if (function->is_exponential && !range_covers(modest, fd_range(run, right)))
        return false;
    term pairs = endpoint_multiply(engine, intervals_size(engine, fd_domain(run, left)),
                                   intervals_size(engine, fd_domain(run, right)));
    return !endpoint_less(make_small(TRIED_PAIRS_MAX), pairs);
}

static bool try_every_pair(struct propagation *run, const struct fd_function *function, const term *operands)
{
    struct engine *engine = run->engine;
    evaluable_function *evaluator = evaluator_of(engine, function);
    bool is_same = deref(operands[0]) == deref(operands[1]);
    term_vector lefts = {0}, rights = {0};
    range_vector supported[3] = {{0}};
    intervals_list_values(engine, fd_domain(run, operands[0]), &lefts);
    intervals_list_values(engine, fd_domain(run, operands[1]), &rights);
    vector_each (left, &lefts) {
        vector_each (right, &rights) {
            if ((is_same && !endpoint_equal(*left, *right)) || !keep_defined(run, function, *left, *right))
                continue;
            term values[] = {*left, *right, compute(engine, function, evaluator, *left, *right)};
            if (!fd_contains(run, operands[2], values[2]))
                continue;
            for (size_t i = 0; i < count_of(values); i++)
                scratch_push(engine, &supported[i], {values[i], values[i]});
        }
    }
    scratch_free(engine, lefts.items);
    scratch_free(engine, rights.items);
    bool is_consistent = true;
    for (size_t i = 0; i < count_of(supported); i++) {
        term set = intervals_of_ranges(engine, &supported[i]);
        is_consistent = is_consistent && fd_restrict(run, operands[i], set);
    }
    return is_consistent;
}

/* The operand that is the minimum or the maximum whatever happens, or NO_TERM. */
static term chosen_operand(struct propagation *run, bool is_minimum, term left, term right, term result)
{
    if (left == right ||
        intervals_intersect(run->engine, fd_domain(run, right), fd_domain(run, result)) == NO_TERM)
        return left;
    if (intervals_intersect(run->engine, fd_domain(run, left), fd_domain(run, result)) == NO_TERM)
        return right;
    if (!endpoint_less(fd_range(run, right).low, fd_range(run, left).high))
        return is_minimum ? left : right;
    if (!endpoint_less(fd_range(run, left).low, fd_range(run, right).high))
        return is_minimum ? right : left;
    return NO_TERM;
}

/*
 * Once it is known which operand a min or max takes, posts linear constraints in its place. For min those
 * are Chosen =< Other and Result = Chosen.
 */
static bool settle_extreme(struct propagation *run, bool is_minimum, const term *operands, term chosen)
{
    term other = chosen == deref(operands[0]) ? operands[1] : operands[0];
    struct summand summands[] = {{ONE, is_minimum ? chosen : other},
                                 {MINUS_ONE, is_minimum ? other : chosen}};
    return linear_post(run, PROPAGATE_AT_MOST, (struct sum){summands, count_of(summands), ZERO}, ONE) &&
           linear_post_multiple(run, ONE, chosen, operands[2]);
}

static bool propagate_product(struct propagation *run, struct propagator *propagator, term left, term right)
{
    term result = propagator->operands[2];
    if (is_variable(left) && is_variable(right) && left != right)
        return narrow_product(run, left, right, result);
    propagator_retire(run, propagator);
    if (is_variable(left) && left == right) {
        propagator_post(run, PROPAGATE_FUNCTION, make_small(POWER), (term[]){left, make_small(2), result}, 3,
                        ON_DOMAIN);
        return true;
    }
    return is_variable(left) ? linear_post_multiple(run, right, left, result)
                             : linear_post_multiple(run, left, right, result);
}

bool propagate_function(struct propagation *run, struct propagator *propagator)
{
    const struct fd_function *function = &functions[small_value(propagator->data)];
    const term *operands = propagator->operands;
    if (!keep_defined(run, function, operands[0], operands[1]))
        return false;
    term left = fd_operand(run, operands[0]);
    term right = fd_operand(run, operands[1]);
    if (function == &functions[PRODUCT])
        return propagate_product(run, propagator, left, right);
    if (!is_variable(left) && !is_variable(right)) {
        term value = fd_function_apply(run, function, left, right);
        return value != NO_TERM && propagator_retire(run, propagator) && fd_fix(run, operands[2], value);
    }
    bool is_minimum = function == &functions[MINIMUM];
    if (is_minimum || function == &functions[MAXIMUM]) {
        term chosen = chosen_operand(run, is_minimum, left, right, operands[2]);
        if (chosen != NO_TERM)
            return propagator_retire(run, propagator) && settle_extreme(run, is_minimum, operands, chosen);
        return function->narrow(run, left, right, operands[2]);
    }
    /* With one variable, exact filtering leaves nothing to check. */
    bool is_last = is_variable(left) + is_variable(right) + is_variable(deref(operands[2])) == 1;
    if (function != &functions[ABSOLUTE] && has_few_pairs(run, function, left, right))
        return try_every_pair(run, function, operands) && (!is_last || propagator_retire(run, propagator));
    if (function == &functions[ABSOLUTE] && is_last)
        propagator_retire(run, propagator);
    return !function->narrow || function->narrow(run, left, right, operands[2]);
}

/* function(Name)-[Result|Operands] */
term describe_function(struct propagation *run, struct propagator *propagator)
{
    struct engine *engine = run->engine;
    const struct fd_function *function = &functions[small_value(propagator->data)];
    term operands = make_list(engine, propagator->operands, function->arity, ATOM_NIL);
    return make_term(engine, ATOM_MINUS, make_named(engine, "function", atom_named(engine, function->name)),
                     make_pair(engine, propagator->operands[2], operands));
}
