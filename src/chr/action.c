/* The actions on terms. */
#include "chr/action.h"

#include <math.h>

#include "arithmetic/small.h"
#include "term/number.h"
#include "term/order.h"
#include "vm/control.h"

const code *actions_run(struct engine *engine, const struct action *action)
{
    struct chr *chr = engine->chr;
    while (action->run) {
        chr->running = action;
        action = action->run(engine, action);
    }
    chr->running = NULL;
    return action->routine ? control_call(engine, action->routine) : control_succeed(engine);
}

static inline const struct action *give(const struct action *action, term result)
{
    *action->result = result;
    return action->next;
}

const struct action *run_copy(struct engine *engine, const struct action *action)
{
    (void)engine;
    return give(action, operand_value(action, 0));
}

const struct action *run_argument(struct engine *engine, const struct action *action)
{
    (void)engine;
    return give(action, arguments_of(operand_value(action, 0))[action->number]);
}

const struct action *run_make(struct engine *engine, const struct action *action)
{
    return give(action, allocate_compound(engine, action->operands[0].constant));
}

const struct action *run_fill(struct engine *engine, const struct action *action)
{
    (void)engine;
    arguments_of(operand_value(action, 0))[action->number] = operand_value(action, 1);
    return action->next;
}

const struct action *run_has_functor(struct engine *engine, const struct action *action)
{
    (void)engine;
    term value = operand_value(action, 0);
    return action_outcome(action, is_compound(value) && functor_of(value) == action->operands[1].constant);
}

const struct action *run_identical(struct engine *engine, const struct action *action)
{
    return action_outcome(action,
                          terms_identical(engine, *action->operands[0].cell, *action->operands[1].cell));
}

const struct action *run_not_identical(struct engine *engine, const struct action *action)
{
    return action_outcome(action,
                          !terms_identical(engine, *action->operands[0].cell, *action->operands[1].cell));
}

const struct action *run_builtin(struct engine *engine, const struct action *action)
{
    term arguments[BUILTIN_ARITY_MAX];
    for (size_t i = 0; i < action->operand_count; i++)
        arguments[i] = operand_value(action, i);
    control_blame_caller(engine);
    machine_of(engine)->builtin = action->builtin;
    bool passes = action->builtin->function(engine, arguments) == STATUS_SUCCESS;
    control_forget_builtin(engine);
    return action_outcome(action, passes);
}

const struct action *run_poll(struct engine *engine, const struct action *action)
{
    return action_outcome(action, !has_event(machine_of(engine)));
}

#define TYPE_TESTS(TEST)                                  \
    TEST(VAR, var, is_variable(value))                    \
    TEST(NONVAR, nonvar, !is_variable(value))             \
    TEST(ATOM, atom, is_atom(value) && value != ATOM_NIL) \
    TEST(NUMBER, number, is_number(value))                \
    TEST(INTEGER, integer, is_integer(value))             \
    TEST(FLOAT, float, is_float(value))                   \
    TEST(STRING, string, is_string(value))                \
    TEST(ATOMIC, atomic, is_atomic(value))                \
    TEST(COMPOUND, compound, is_compound(value))          \
    TEST(CALLABLE, callable, is_callable(value) && value != ATOM_NIL)

#define TEST(NAME, name, condition)                                                               \
    static const struct action *run_is_##name(struct engine *engine, const struct action *action) \
    {                                                                                             \
        (void)engine;                                                                             \
        term value = operand_value(action, 0);                                                    \
        return action_outcome(action, condition);                                                 \
    }
TYPE_TESTS(TEST)
#undef TEST

action_function *type_test_action(term functor)
{
    switch (functor) {
#define TEST(NAME, name, condition) \
    case FUNCTOR(ATOM_##NAME, 1):   \
        return run_is_##name;
        TYPE_TESTS(TEST)
#undef TEST
    default:
        return NULL;
    }
}

/* A cell that holds a small integer needs no dereferencing, and most do. */
static inline bool take_small(const struct action *action, size_t index, term *value)
{
    *value = *action->operands[index].cell;
    return likely(is_small(*value)) || is_small(*value = deref(*value));
}

/* Compares an integer with the operand at `index`. */
static inline const struct action *compare(const struct action *action, term left, size_t index)
{
    term right;
    if (!take_small(action, index, &right))
        return action->unsure;
    unsigned order = ((int64_t)left >= (int64_t)right) + ((int64_t)left > (int64_t)right);
    return action_outcome(action, (action->number >> order) & 1);
}

static const struct action *compare_floats(const struct action *action)
{
    term left = operand_value(action, 0), right = operand_value(action, 1);
    if (!is_float(left) || !is_float(right) || isunordered(float_value(left), float_value(right)))
        return action->unsure;
    unsigned order = (float_value(left) >= float_value(right)) + (float_value(left) > float_value(right));
    return action_outcome(action, (action->number >> order) & 1);
}

const struct action *run_compare(struct engine *engine, const struct action *action)
{
    (void)engine;
    term left;
    return take_small(action, 0, &left) ? compare(action, left, 1) : compare_floats(action);
}

specialised bool operate(const struct action *action, bool (*operation)(term, term, term *), term *result)
{
    term left, right;
    return take_small(action, 0, &left) && take_small(action, 1, &right) && operation(left, right, result);
}

#define OPERATIONS(OPERATION)         \
    OPERATION(PLUS, add)              \
    OPERATION(MINUS, subtract)        \
    OPERATION(TIMES, multiply)        \
    OPERATION(QUOTIENT, quotient)     \
    OPERATION(MOD, modulo)            \
    OPERATION(MIN, minimum)           \
    OPERATION(MAX, maximum)           \
    OPERATION(BIT_AND, and)           \
    OPERATION(BIT_OR, or)             \
    OPERATION(SHIFT_LEFT, shift_left) \
    OPERATION(SHIFT_RIGHT, shift_right)

#define OPERATION(NAME, name)                                                                          \
    static const struct action *run_##name(struct engine *engine, const struct action *action)         \
    {                                                                                                  \
        (void)engine;                                                                                  \
        term result;                                                                                   \
        return operate(action, small_##name, &result) ? give(action, result) : action->unsure;         \
    }                                                                                                  \
    static const struct action *run_compare_##name(struct engine *engine, const struct action *action) \
    {                                                                                                  \
        (void)engine;                                                                                  \
        term result;                                                                                   \
        return operate(action, small_##name, &result) ? compare(action, result, 2) : action->unsure;   \
    }
OPERATIONS(OPERATION)
#undef OPERATION

action_function *arithmetic_action(term functor, bool compares)
{
    switch (functor) {
#define OPERATION(NAME, name)     \
    case FUNCTOR(ATOM_##NAME, 2): \
        return compares ? run_compare_##name : run_##name;
        OPERATIONS(OPERATION)
#undef OPERATION
    default:
        return NULL;
    }
}
