/*
 * A stack machine. The monomials of all its operands lie end to end in one sum, so adding two operands
 * moves nothing, and a sum of any length is read in linear time.
 */
#include "domain/rational/expression.h"

#include "arithmetic/evaluate.h"
#include "domain/rational/network.h"
#include "term/error.h"
#include "term/walk.h"

/* An expression that nests deeper is checked for a cycle. */
#define TRUSTED_DEPTH 1000
#define SHORT_SUM_OPERANDS 8

/* Its monomials run from `start` to the start of the next operand. */
struct operand {
    size_t start;
    term constant;
    term nonlinear; /* the one non-linear subterm; NO_TERM if there is none, and NONE if there are more */
    term factor;    /* of that one */
};

struct task {
    term expression;
    size_t arguments_read;
};

struct expression_reader {
    struct solver *solver;
    struct sum *sum;
    VECTOR(struct operand) operands;
    VECTOR(struct task) tasks;
    bool is_acyclic, is_undefined;
};

static _Noreturn void refuse(struct engine *engine, const char *type, term culprit, const char *rule)
{
    raise_explained(engine, make_named(engine, "type_error", atom_named(engine, type), culprit), rule);
}

void raise_not_rational(struct engine *engine, term value)
{
    refuse(engine, "rational", value, "the variable is constrained by library(clpq)");
}

static bool is_one_of(const struct engine *engine, term name, const char *const *names)
{
    while (*names && !is_atom_named(engine, name, *names))
        names++;
    return *names;
}

static bool is_power(const struct engine *engine, term name)
{
    return name == ATOM_CARET || is_one_of(engine, name, (const char *const[]){"pow", "exp", NULL});
}

static bool is_operation(const struct engine *engine, term expression)
{
    if (!is_structure(expression))
        return false;
    term name = name_of(expression);
    bool is_sign = name == ATOM_PLUS || name == ATOM_MINUS;
    if (arity_of(expression) == 1)
        return is_sign || is_one_of(engine, name, (const char *const[]){"abs", "sin", "cos", "tan", NULL});
    return arity_of(expression) == 2 && (is_sign || name == ATOM_TIMES || name == ATOM_SLASH ||
                                         name == ATOM_MIN || name == ATOM_MAX || is_power(engine, name));
}

term exact_value(struct engine *engine, term expression)
{
    term value = evaluate(engine, expression);
    return is_float(value) ? evaluate(engine, make_named(engine, "rationalize", value)) : value;
}

static size_t end_of(const struct expression_reader *reader, const struct operand *operand)
{
    return operand == vector_top(&reader->operands) ? reader->sum->count : operand[1].start;
}

static void scale(struct expression_reader *reader, struct operand *operand, term factor)
{
    struct engine *engine = reader->solver->engine;
    struct monomial *monomials = reader->sum->items;
    for (size_t i = operand->start, end = end_of(reader, operand); i < end; i++)
        /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): in an empty sum, every operand is empty. */
        monomials[i].coefficient = fraction_multiply(engine, monomials[i].coefficient, factor);
    operand->constant = fraction_multiply(engine, operand->constant, factor);
    if (factor == ZERO)
        operand->nonlinear = NO_TERM;
    else if (operand->nonlinear != NO_TERM)
        operand->factor = fraction_multiply(engine, operand->factor, factor);
}

/* The value that a sum has in every solution, or NO_TERM. */
static term fixed_value(struct solver *solver, const struct sum *sum)
{
    ensure_sum_in_tableau(solver->engine, sum);
    tableau_expand(solver, sum);
    return solver->sum.count == 0 ? solver->sum.constant : NO_TERM;
}

static term known_value(struct expression_reader *reader, const struct operand *operand)
{
    size_t count = end_of(reader, operand) - operand->start;
    if (operand->nonlinear != NO_TERM)
        return NO_TERM;
    if (count == 0)
        return operand->constant;
    return fixed_value(reader->solver, &(struct sum){reader->sum->items + operand->start, count,
                                                     .constant = operand->constant});
}

/* Replaces an operand and those after it by a number or, for NO_TERM, by the subterm being applied. */
static void replace(struct expression_reader *reader, struct operand *first, term value)
{
    reader->sum->count = first->start;
    reader->operands.count = (size_t)(first - reader->operands.items) + 1;
    *first = value == NO_TERM
                 ? (struct operand){first->start, ZERO, vector_top(&reader->tasks)->expression, ONE}
                 : (struct operand){first->start, value};
}

static void drop_last(struct expression_reader *reader)
{
    reader->sum->count = vector_pop(&reader->operands).start;
}

static void add(struct expression_reader *reader, struct operand *left)
{
    left->constant = fraction_add(reader->solver->engine, left->constant, left[1].constant);
    if (left[1].nonlinear != NO_TERM) {
        left->nonlinear = left->nonlinear == NO_TERM ? left[1].nonlinear : NONE;
        left->factor = left[1].factor;
    }
    reader->operands.count--;
}

static void multiply(struct expression_reader *reader, struct operand *left)
{
    bool is_number = left->start == left[1].start && left->nonlinear == NO_TERM;
    term factor = is_number ? NO_TERM : known_value(reader, left + 1);
    if (factor != NO_TERM) {
        drop_last(reader);
        scale(reader, left, factor);
    } else if ((factor = known_value(reader, left)) != NO_TERM) {
        scale(reader, left, ZERO);
        scale(reader, left + 1, factor);
        add(reader, left);
    } else {
        replace(reader, left, NO_TERM);
    }
}

static term reciprocal(struct expression_reader *reader, term value)
{
    reader->is_undefined |= value == ZERO;
    return value == ZERO ? ZERO : fraction_invert(reader->solver->engine, value);
}

static void divide(struct expression_reader *reader, struct operand *left)
{
    term divisor = known_value(reader, left + 1);
    if (divisor == NO_TERM) {
        replace(reader, left, NO_TERM);
        return;
    }
    drop_last(reader);
    scale(reader, left, reciprocal(reader, divisor));
}

static void exponentiate(struct expression_reader *reader, struct operand *left)
{
    struct engine *engine = reader->solver->engine;
    term base = known_value(reader, left), exponent = known_value(reader, left + 1);
    if (exponent == ONE) {
        drop_last(reader);
    } else if (exponent == ZERO || base == ONE) {
        replace(reader, left, ONE);
    } else if (base == NO_TERM || exponent == NO_TERM) {
        replace(reader, left, NO_TERM);
    } else {
        term power =
            exact_value(engine, make_term(engine, ATOM_CARET, base, fraction_magnitude(engine, exponent)));
        replace(reader, left, fraction_is_negative(exponent) ? reciprocal(reader, power) : power);
    }
}

static void apply_function(struct expression_reader *reader, term name, struct operand *first, size_t arity)
{
    struct engine *engine = reader->solver->engine;
    term values[] = {known_value(reader, first), arity == 2 ? known_value(reader, first + 1) : ZERO};
    bool is_known = values[0] != NO_TERM && values[1] != NO_TERM;
    replace(reader, first,
            is_known ? exact_value(engine, make_compound(engine, name, arity, values)) : NO_TERM);
}

static void apply(struct expression_reader *reader, term name, size_t arity)
{
    struct operand *first = &reader->operands.items[reader->operands.count - arity];
    if (name == ATOM_MINUS)
        scale(reader, vector_top(&reader->operands), MINUS_ONE);
    if (name == ATOM_PLUS || name == ATOM_MINUS) {
        if (arity == 2)
            add(reader, first);
    } else if (name == ATOM_TIMES) {
        multiply(reader, first);
    } else if (name == ATOM_SLASH) {
        divide(reader, first);
    } else if (is_power(reader->solver->engine, name)) {
        exponentiate(reader, first);
    } else {
        apply_function(reader, name, first, arity);
    }
}

static void visit(struct expression_reader *reader, term expression)
{
    struct engine *engine = reader->solver->engine;
    struct sum *sum = reader->sum;
    if (is_variable(expression)) {
        arena_push(engine, &reader->operands, {sum->count, ZERO});
        arena_push(engine, sum, {unknown_term(unknown_ensure(engine, expression)), ONE});
    } else if (is_number(expression)) {
        arena_push(engine, &reader->operands, {sum->count, exact_value(engine, expression)});
    } else if (is_operation(engine, expression)) {
        arena_push(engine, &reader->tasks, {expression, 0});
    } else {
        refuse(
            engine, "clpq_expression", expression,
            "library(clpq) takes numbers, variables, + - * / ^, pow, exp, abs, min, max, sin, cos and tan");
    }
}

static void push_operand(struct expression_reader *reader, term expression)
{
    struct engine *engine = reader->solver->engine;
    reader->is_acyclic = false;
    /* Dereference again: reading the other side may have given this variable an attribute, which moves it. */
    visit(reader, deref(expression));
    while (reader->tasks.count > 0) {
        poll_interrupt(engine);
        if (reader->tasks.count > TRUSTED_DEPTH && !reader->is_acyclic) {
            if (!term_is_acyclic(engine, expression))
                raise_type(engine, "acyclic_term", expression);
            reader->is_acyclic = true;
        }
        struct task *task = vector_top(&reader->tasks);
        if (task->arguments_read < arity_of(task->expression)) {
            visit(reader, argument_of(task->expression, task->arguments_read++));
        } else {
            apply(reader, name_of(task->expression), task->arguments_read);
            reader->tasks.count--;
        }
    }
}

/* Whether it is a short sum of variables and small integers, as most expressions are. Counts its operands. */
static bool is_short_sum(term expression, size_t *operands)
{
    for (;; expression = argument_of(expression, 0)) {
        bool is_last = !has_functor(expression, FUNCTOR(ATOM_PLUS, 2)) &&
                       !has_functor(expression, FUNCTOR(ATOM_MINUS, 2));
        term operand = is_last ? expression : argument_of(expression, 1);
        if (++*operands > SHORT_SUM_OPERANDS || !(is_variable(operand) || is_small(operand)))
            return false;
        if (is_last)
            return true;
    }
}

/* Adds a multiple of a short sum, from left to right. */
static void add_short_sum(struct engine *engine, struct sum *sum, term expression, term sign)
{
    if (is_structure(expression)) {
        add_short_sum(engine, sum, argument_of(expression, 0), sign);
        sign = (name_of(expression) == ATOM_MINUS) == (sign == ONE) ? MINUS_ONE : ONE;
        expression = argument_of(expression, 1);
    }
    if (is_small(expression))
        sum->constant = fraction_add_product(engine, sum->constant, expression, sign);
    else
        sum->items[sum->count++] = (struct monomial){unknown_term(unknown_ensure(engine, expression)), sign};
}

static enum reading_result read_difference(struct solver *solver, term left, term right, struct sum *sum,
                                           struct operand *whole)
{
    *sum = (struct sum){.constant = ZERO};
    if (is_short_sum(left, &sum->capacity) && is_short_sum(right, &sum->capacity)) {
        sum->items = arena_allocate(solver->engine, sum->capacity * sizeof *sum->items);
        add_short_sum(solver->engine, sum, left, ONE);
        add_short_sum(solver->engine, sum, deref(right), MINUS_ONE);
        return READ_LINEAR;
    }
    sum->capacity = 0;
    struct operand operands[4] = {0};
    struct task tasks[8];
    struct expression_reader reader = {
        solver, sum, {operands, 0, count_of(operands)}, {tasks, 0, count_of(tasks)}};
    push_operand(&reader, left);
    push_operand(&reader, right);
    apply(&reader, ATOM_MINUS, 2);
    *whole = reader.operands.items[0];
    sum->constant = whole->constant;
    if (reader.is_undefined)
        return READ_UNDEFINED;
    return whole->nonlinear != NO_TERM ? READ_NONLINEAR : READ_LINEAR;
}

enum reading_result read_expression(struct solver *solver, term expression, struct sum *sum)
{
    struct operand whole;
    enum reading_result result = read_difference(solver, deref(expression), ZERO, sum, &whole);
    ensure_sum_in_tableau(solver->engine, sum);
    return result;
}

/* The logarithm of a positive value: exact if it is whole, and otherwise as near as floats come. */
static term logarithm(struct engine *engine, term base, term value)
{
    term estimate = evaluate(engine, make_term(engine, ATOM_SLASH, make_named(engine, "log", value),
                                               make_named(engine, "log", base)));
    term whole = evaluate(engine, make_term(engine, ATOM_INTEGER, estimate));
    term power = evaluate(engine, make_term(engine, ATOM_CARET, base, fraction_magnitude(engine, whole)));
    bool is_exact =
        fraction_equal(fraction_is_negative(whole) ? fraction_invert(engine, power) : power, value);
    return is_exact ? whole : exact_value(engine, estimate);
}

/* Solves Known / X = Value or Known ^ X = Value: gives a constraint on X, or NO_TERM. */
static term isolate(struct solver *solver, term operation, term value)
{
    struct engine *engine = solver->engine;
    bool is_quotient = name_of(operation) == ATOM_SLASH;
    struct sum first;
    if (arity_of(operation) != 2 || !(is_quotient || is_power(engine, name_of(operation))) ||
        read_expression(solver, argument_of(operation, 0), &first) != READ_LINEAR)
        return NO_TERM;
    term known = fixed_value(solver, &first), second = argument_of(operation, 1);
    term contradiction = make_term(engine, ATOM_UNIFY, ZERO, ONE);
    if (known == NO_TERM)
        return NO_TERM;
    if (is_quotient && known == ZERO)
        return value == ZERO ? make_term(engine, ATOM_UNEQUAL, second, ZERO) : contradiction;
    if (is_quotient)
        return value == ZERO ? contradiction
                             : make_term(engine, ATOM_UNIFY, second, fraction_divide(engine, known, value));
    if (rational_sign(known) <= 0)
        return NO_TERM;
    return rational_sign(value) <= 0 ? contradiction
                                     : make_term(engine, ATOM_UNIFY, second, logarithm(engine, known, value));
}

static enum relation relation_of(struct engine *engine, term constraint)
{
    term name = is_structure(constraint) && arity_of(constraint) == 2 ? name_of(constraint) : NONE;
    if (name == ATOM_UNIFY || name == ATOM_EQUAL)
        return RELATION_EQUAL;
    if (name == ATOM_UNEQUAL)
        return RELATION_DIFFERENT;
    if (name == ATOM_GREATER || name == ATOM_LESS)
        return RELATION_ABOVE;
    if (name != ATOM_AT_LEAST && name != ATOM_AT_MOST && !is_atom_named(engine, name, "<="))
        refuse(engine, "clpq_constraint", constraint, "{}/1 takes the comparisons = =:= =\\= < > =< and >=");
    return RELATION_AT_LEAST;
}

enum reading_result read_constraint(struct solver *solver, term constraint, struct sum *sum,
                                    enum relation *relation)
{
    struct engine *engine = solver->engine;
    while (constraint != NO_TERM) {
        *relation = relation_of(engine, constraint);
        term name = name_of(constraint);
        bool is_reversed = name == ATOM_LESS || (*relation == RELATION_AT_LEAST && name != ATOM_AT_LEAST);
        struct operand whole;
        enum reading_result result = read_difference(solver, argument_of(constraint, is_reversed),
                                                     argument_of(constraint, !is_reversed), sum, &whole);
        if (result != READ_NONLINEAR || *relation != RELATION_EQUAL || whole.nonlinear == NONE)
            return result;
        term rest = fixed_value(solver, sum);
        if (rest == NO_TERM)
            break;
        constraint = isolate(solver, whole.nonlinear,
                             fraction_divide(engine, fraction_negate(engine, rest), whole.factor));
    }
    return READ_NONLINEAR;
}
