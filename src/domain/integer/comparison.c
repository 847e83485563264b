/*
 * The six comparisons. One whose sides are known small integers is plain arithmetic. Any other is flattened
 * to one linear constraint, with a new variable for each part that is not linear.
 */
#include "arithmetic/operations.h"
#include "domain/integer/function.h"
#include "domain/integer/integers.h"
#include "domain/integer/linear.h"
#include "term/require.h"
#include "term/walk.h"

/* Bounds the recursion of small_value_of; deeper expressions are flattened instead. */
#define SMALL_DEPTH_MAX 8
/* An expression this deep is checked for a cycle. */
#define SUSPECT_DEPTH 65536

enum comparison {
    IS_EQUAL,
    IS_UNEQUAL,
    IS_AT_MOST,
    IS_LESS,
    IS_AT_LEAST,
    IS_GREATER,
};

/* A flattened expression: a constant, and the summands from `start` to where the next one starts. */
struct part {
    size_t start;
    term constant;
};

struct step {
    term expression;
    bool has_operands; /* they are the top parts */
};

struct flattening {
    struct propagation *run;
    VECTOR(struct summand) summands;
    VECTOR(struct part) parts;
    VECTOR(struct step) steps;
};

static bool small_value_of(term expression, int depth, term *value);

static inline bool small_operand(term expression, int depth, term *value)
{
    *value = deref(expression);
    return is_small(*value) || (is_structure(*value) && small_value_of(*value, depth, value));
}

static bool small_value_of(term expression, int depth, term *value)
{
    const term *cells = cells_of(expression);
    term left, right;
    if (functor_arity(cells[0]) != 2 || depth == 0 || !small_operand(cells[1], depth - 1, &left) ||
        !small_operand(cells[2], depth - 1, &right))
        return false;
    switch (functor_name(cells[0])) {
    case ATOM_PLUS:
        return small_add(left, right, value);
    case ATOM_MINUS:
        return small_subtract(left, right, value);
    case ATOM_TIMES:
        return small_multiply(left, right, value);
    case ATOM_QUOTIENT:
        return small_quotient(left, right, value);
    case ATOM_MOD:
        return small_modulo(left, right, value);
    case ATOM_MIN:
        return small_minimum(left, right, value);
    case ATOM_MAX:
        return small_maximum(left, right, value);
    default:
        return false;
    }
}

static void push_operand(struct flattening *flat, term operand)
{
    struct engine *engine = flat->run->engine;
    scratch_push(engine, &flat->parts, {flat->summands.count, is_variable(operand) ? ZERO : operand});
    if (is_variable(operand))
        scratch_push(engine, &flat->summands, {ONE, operand});
}

static struct sum pop_sum(struct flattening *flat)
{
    struct part part = vector_pop(&flat->parts);
    struct sum sum = {flat->summands.items + part.start, flat->summands.count - part.start, part.constant};
    flat->summands.count = part.start;
    return sum;
}

/* A variable or an integer that equals the top part. NO_TERM if there can be none. */
static term pop_operand(struct flattening *flat)
{
    scratch_reserve(flat->run->engine, &flat->summands, 1);
    struct sum sum = pop_sum(flat);
    sum_collect(flat->run, &sum);
    if (sum.count == 0)
        return sum.constant;
    if (sum.count == 1 && sum.summands[0].coefficient == ONE && sum.constant == ZERO)
        return sum.summands[0].variable;
    term variable = make_variable(flat->run->engine);
    sum.summands[sum.count++] = (struct summand){MINUS_ONE, variable};
    return linear_post(flat->run, PROPAGATE_EQUAL, sum, ONE) ? variable : NO_TERM;
}

static void scale_top(struct flattening *flat, term factor)
{
    struct engine *engine = flat->run->engine;
    struct part *top = vector_top(&flat->parts);
    top->constant = endpoint_multiply(engine, top->constant, factor);
    for (size_t i = top->start; i < flat->summands.count; i++)
        flat->summands.items[i].coefficient =
            endpoint_multiply(engine, flat->summands.items[i].coefficient, factor);
}

static void add_top_two(struct flattening *flat, term sign)
{
    if (sign != ONE)
        scale_top(flat, sign);
    term constant = vector_pop(&flat->parts).constant;
    struct part *top = vector_top(&flat->parts);
    top->constant = endpoint_add(flat->run->engine, top->constant, constant);
}

/* Multiplies the top two parts if one of them is a constant, and otherwise gives false. */
static bool multiply_top_two(struct flattening *flat)
{
    struct part *right = vector_top(&flat->parts);
    struct part *left = right - 1;
    bool is_left_constant = left->start == right->start;
    if (!is_left_constant && right->start < flat->summands.count)
        return false;
    term factor = is_left_constant ? left->constant : right->constant;
    if (is_left_constant)
        *left = *right;
    flat->parts.count--;
    scale_top(flat, factor);
    return true;
}

static bool apply_function(struct flattening *flat, term expression)
{
    term right = arity_of(expression) == 2 ? pop_operand(flat) : ZERO;
    term left = right == NO_TERM ? NO_TERM : pop_operand(flat);
    if (left == NO_TERM)
        return false;
    term result = fd_function_apply(flat->run, fd_function_find(flat->run->engine, expression), deref(left),
                                    deref(right));
    if (result != NO_TERM)
        push_operand(flat, result);
    return result != NO_TERM;
}

static bool combine_operands(struct flattening *flat, term expression)
{
    switch (functor_of(expression)) {
    case FUNCTOR(ATOM_PLUS, 2):
        add_top_two(flat, ONE);
        return true;
    case FUNCTOR(ATOM_MINUS, 2):
        add_top_two(flat, MINUS_ONE);
        return true;
    case FUNCTOR(ATOM_MINUS, 1):
        scale_top(flat, MINUS_ONE);
        return true;
    case FUNCTOR(ATOM_TIMES, 2):
        return multiply_top_two(flat) || apply_function(flat, expression);
    default:
        return apply_function(flat, expression);
    }
}

static bool is_operation(const struct engine *engine, term expression)
{
    return has_functor(expression, FUNCTOR(ATOM_PLUS, 2)) ||
           has_functor(expression, FUNCTOR(ATOM_MINUS, 2)) ||
           has_functor(expression, FUNCTOR(ATOM_MINUS, 1)) || fd_function_find(engine, expression);
}

static bool is_call_of(const struct engine *engine, term expression, const char *name)
{
    return arity_of(expression) == 1 && is_atom_named(engine, name_of(expression), name);
}

static void open_expression(struct flattening *flat, term expression)
{
    struct engine *engine = flat->run->engine;
    if (is_variable(expression) || is_integer(expression)) {
        push_operand(flat, expression);
    } else if (is_operation(engine, expression)) {
        scratch_push(engine, &flat->steps, {expression, true});
        for (size_t i = arity_of(expression); i-- > 0;)
            scratch_push(engine, &flat->steps, {arguments_of(expression)[i], false});
    } else if (is_call_of(engine, expression, "#") || is_call_of(engine, expression, "?")) {
        push_operand(flat, fd_operand(flat->run, arguments_of(expression)[0]));
    } else {
        raise_domain(engine, "clpfd_expression", expression);
    }
}

/* Pushes one part. False if the expression has no value. */
static bool flatten_expression(struct flattening *flat, term expression)
{
    struct engine *engine = flat->run->engine;
    bool is_checked = false;
    open_expression(flat, expression);
    while (flat->steps.count > 0) {
        poll_interrupt(engine);
        if (flat->steps.count > SUSPECT_DEPTH && !is_checked) {
            if (!term_is_acyclic(engine, expression))
                raise_domain(engine, "clpfd_expression", expression);
            is_checked = true;
        }
        struct step step = vector_pop(&flat->steps);
        if (!step.has_operands)
            open_expression(flat, deref(step.expression));
        else if (!combine_operands(flat, step.expression))
            return false;
    }
    return true;
}

/*
 * Posts abs(X - Y) #\= C as one propagator, or gives false for any other form. The form is common, and as
 * separate constraints it would remove no value until X - Y was known.
 */
static bool post_distance(struct propagation *run, term side, term other)
{
    term distance;
    if (!is_call_of(run->engine, side, "abs") || !has_functor(argument_of(side, 0), FUNCTOR(ATOM_MINUS, 2)) ||
        !small_operand(other, SMALL_DEPTH_MAX, &distance) || !is_positive(distance))
        return false;
    term pair[] = {argument_of(argument_of(side, 0), 0), argument_of(argument_of(side, 0), 1)};
    for (size_t i = 0; i < count_of(pair); i++)
        if (!is_variable(pair[i]) && !is_integer(pair[i]))
            return false;
    propagator_post(run, PROPAGATE_DISTANCE, distance, pair, count_of(pair), ON_VALUE);
    return true;
}

static enum status post_comparison(struct engine *engine, enum comparison comparison, term left, term right,
                                   term truth)
{
    struct propagation run = propagation_begin(engine);
    if (comparison == IS_UNEQUAL && truth == ONE &&
        (post_distance(&run, left, right) || post_distance(&run, right, left)))
        return propagation_finish(&run, true);
    uint64_t serial = engine->memory.next_serial;
    struct flattening flat = {&run};
    scratch_reserve(engine, &flat.summands, 1);
    bool is_consistent = flatten_expression(&flat, left) && flatten_expression(&flat, right);
    if (is_consistent) {
        add_top_two(&flat, MINUS_ONE);
        if (comparison >= IS_AT_LEAST)
            scale_top(&flat, MINUS_ONE);
        struct sum sum = pop_sum(&flat);
        if (comparison == IS_LESS || comparison == IS_GREATER)
            sum.constant = endpoint_add(engine, sum.constant, ONE);
        enum propagator_kind relation = comparison == IS_EQUAL     ? PROPAGATE_EQUAL
                                        : comparison == IS_UNEQUAL ? PROPAGATE_UNEQUAL
                                                                   : PROPAGATE_AT_MOST;
        is_consistent = linear_post(&run, relation, sum, truth);
    }
    scratch_release(engine, serial);
    return propagation_finish(&run, is_consistent);
}

static inline bool small_sides(const term *arguments, int64_t *left, int64_t *right)
{
    return small_operand(arguments[0], SMALL_DEPTH_MAX, (term *)left) &&
           small_operand(arguments[1], SMALL_DEPTH_MAX, (term *)right);
}

static enum status equal(struct engine *engine, term *arguments)
{
    bool is_reversed = is_variable(arguments[1]);
    term target = arguments[is_reversed];
    term value, other;
    if (small_operand(arguments[!is_reversed], SMALL_DEPTH_MAX, &value)) {
        if (is_variable(target)) {
            bind_variable(engine, target, value);
            return STATUS_SUCCESS;
        }
        if (small_operand(target, SMALL_DEPTH_MAX, &other))
            return status_of(value == other);
    }
    return post_comparison(engine, IS_EQUAL, arguments[0], arguments[1], ONE);
}

#define DEFINE_COMPARISON(name, comparison, test)                                    \
    static enum status name(struct engine *engine, term *arguments)                  \
    {                                                                                \
        int64_t left, right;                                                         \
        if (small_sides(arguments, &left, &right))                                   \
            return status_of(left test right);                                       \
        return post_comparison(engine, comparison, arguments[0], arguments[1], ONE); \
    }

DEFINE_COMPARISON(unequal, IS_UNEQUAL, !=)
DEFINE_COMPARISON(at_most, IS_AT_MOST, <=)
DEFINE_COMPARISON(less, IS_LESS, <)
DEFINE_COMPARISON(at_least, IS_AT_LEAST, >=)
DEFINE_COMPARISON(greater, IS_GREATER, >)

/* '$fd_reify'(Comparison, Truth). Both sides must be defined for all values of their variables. */
static enum status reify(struct engine *engine, term *arguments)
{
    term goal = arguments[0];
    for (enum comparison comparison = IS_EQUAL; comparison <= IS_GREATER; comparison++)
        if (arity_of(goal) == 2 &&
            is_atom_named(engine, name_of(goal), fd_comparison_builtins[comparison].name))
            return post_comparison(engine, comparison, argument_of(goal, 0), argument_of(goal, 1),
                                   arguments[1]);
    raise_domain(engine, "clpfd_reifiable_expression", goal);
}

const struct builtin fd_comparison_builtins[] = {
    [IS_EQUAL] = {"#=", 2, equal, .on_integers = ATOM_EQUAL},
    [IS_UNEQUAL] = {"#\\=", 2, unequal, .on_integers = ATOM_UNEQUAL},
    [IS_AT_MOST] = {"#=<", 2, at_most, .on_integers = ATOM_AT_MOST},
    [IS_LESS] = {"#<", 2, less, .on_integers = ATOM_LESS},
    [IS_AT_LEAST] = {"#>=", 2, at_least, .on_integers = ATOM_AT_LEAST},
    [IS_GREATER] = {"#>", 2, greater, .on_integers = ATOM_GREATER},
    {"$fd_reify", 2, reify},
    {0},
};
