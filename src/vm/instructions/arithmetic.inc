/* Arithmetic. Small integers are worked on with their tags in place; all else takes the general path. */

#define COMPARE(right_operand, relation)                                            \
    {                                                                               \
        term left = deref(X_(1));                                                   \
        term right = (right_operand);                                               \
        if (likely(are_small(left, right)))                                         \
            PASS_IF((int64_t)left relation(int64_t) right, 3);                      \
        int order = compare_slowly(machine, pc, left, right);                       \
        PASS_IF(order == NUMBERS_UNORDERED ? NAN relation 0 : order relation 0, 3); \
    }

#define COMPARISON(name, relation)                   \
    handle_##name : COMPARE(deref(X_(2)), relation); \
    handle_##name##_CONSTANT : COMPARE(pc[2].value, relation)

COMPARISON(LESS, <)
COMPARISON(GREATER, >)
COMPARISON(AT_MOST, <=)
COMPARISON(AT_LEAST, >=)
COMPARISON(EQUAL, ==)
COMPARISON(UNEQUAL, !=)

#define OPERATE(right_operand, on_small, in_general)                              \
    {                                                                             \
        term left = deref(X_(2));                                                 \
        term right = (right_operand);                                             \
        term result;                                                              \
        if (unlikely(!are_small(left, right) || !on_small(left, right, &result))) \
            result = apply_slowly(machine, pc, in_general, left, right);          \
        X_(1) = result;                                                           \
        NEXT(3);                                                                  \
    }

#define OPERATION(name, on_small, in_general)                    \
    handle_##name : OPERATE(deref(X_(3)), on_small, in_general); \
    handle_##name##_CONSTANT : OPERATE(pc[3].value, on_small, in_general)

OPERATION(ADD, small_add, number_add)
OPERATION(SUBTRACT, small_subtract, number_subtract)
OPERATION(MULTIPLY, small_multiply, number_multiply)
OPERATION(QUOTIENT, small_quotient, integer_quotient)
OPERATION(MODULO, small_modulo, integer_modulo)
OPERATION(MINIMUM, small_minimum, number_minimum)
OPERATION(MAXIMUM, small_maximum, number_maximum)
OPERATION(BIT_AND, small_and, integer_and)
OPERATION(BIT_OR, small_or, integer_or)
OPERATION(SHIFT_LEFT, small_shift_left, integer_shift_left)
OPERATION(SHIFT_RIGHT, small_shift_right, integer_shift_right)

INSTRUCTION(APPLY)
{
    const struct evaluable *evaluable = pc[2].evaluable;
    term operands[EVALUABLE_ARITY_MAX];
    note_origin(machine, pc, &evaluation);
    for (size_t i = 0; i < evaluable->arity; i++)
        operands[i] = evaluate(engine, X_(3 + i));
    X_(1) = evaluable->function(engine, operands);
    NEXT(2 + evaluable->arity);
}

INSTRUCTION(EVALUATE)
{
    note_origin(machine, pc, &evaluation);
    X_(1) = evaluate(engine, X_(2));
    NEXT(2);
}
