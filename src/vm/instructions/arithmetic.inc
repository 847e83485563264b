/* Arithmetic. Small integers are worked on with their tags in place; all else takes the general path. */

/* What an error in an operation is blamed on. */
static const struct builtin evaluation = {"is", 2};

/* Whether a register holds a small integer. A reference to one is replaced by it, for the next time. */
specialised bool load_small(term *source, term *value)
{
    *value = *source;
    if (likely(has_tag(*value, TAG_SMALL)))
        return true;
    if (has_tag(*value, TAG_VARIABLE))
        *value = *(const term *)*value;
    if (unlikely(!has_tag(*value, TAG_SMALL)) && !is_small(*value = deref(*value)))
        return false;
    *source = *value;
    return true;
}

/* Loads the operands at `position` and after it, of which the second may be a constant. */
specialised bool load_smalls(struct machine *machine, const code *pc, size_t position, bool is_constant,
                             term *operands)
{
    operands[1] = pc[position + 1].value;
    return likely(load_small(&X_(position), &operands[0]) &&
                  (is_constant || load_small(&X_(position + 1), &operands[1])));
}

__attribute__((noinline)) static term apply_slowly(struct machine *machine, const code *pc,
                                                   evaluable_function *function, term left, term right)
{
    note_origin(machine, pc, &evaluation);
    term operands[2] = {evaluate(&machine->engine, left)};
    operands[1] = evaluate(&machine->engine, right);
    return function(&machine->engine, operands);
}

/* Negative, zero or positive; NaN if the two are unordered. */
__attribute__((noinline)) static double compare_slowly(struct machine *machine, const code *pc, term left,
                                                       term right)
{
    note_origin(machine, pc, NULL);
    left = evaluate(&machine->engine, left);
    int order = number_compare(left, evaluate(&machine->engine, right));
    return order == NUMBERS_UNORDERED ? (double)NAN : order;
}

#define COMPARE(name, is_constant, relation)                                                               \
    INSTRUCTION(name)                                                                                      \
    {                                                                                                      \
        term small[2];                                                                                     \
        if (load_smalls(machine, pc, 1, is_constant, small))                                               \
            return PASS_IF((int64_t)small[0] relation(int64_t) small[1], 3);                               \
        return PASS_IF(compare_slowly(machine, pc, X_(1), (is_constant) ? pc[2].value : X_(2)) relation 0, \
                       3);                                                                                 \
    }

#define COMPARISON(name, relation) \
    COMPARE(name, false, relation) \
    COMPARE(name##_CONSTANT, true, relation)

COMPARISON(LESS, <)
COMPARISON(GREATER, >)
COMPARISON(AT_MOST, <=)
COMPARISON(AT_LEAST, >=)
COMPARISON(EQUAL, ==)
COMPARISON(UNEQUAL, !=)

#define OPERATE(name, is_constant, on_small, in_general)                                                \
    INSTRUCTION(name)                                                                                   \
    {                                                                                                   \
        term small[2];                                                                                  \
        term result;                                                                                    \
        if (unlikely(!load_smalls(machine, pc, 2, is_constant, small) ||                                \
                     !on_small(small[0], small[1], &result)))                                           \
            result = apply_slowly(machine, pc, in_general, X_(2), (is_constant) ? pc[3].value : X_(3)); \
        X_(1) = result;                                                                                 \
        return NEXT(3);                                                                                 \
    }

#define OPERATION(name, on_small, in_general)  \
    OPERATE(name, false, on_small, in_general) \
    OPERATE(name##_CONSTANT, true, on_small, in_general)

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
    return NEXT(2 + evaluable->arity);
}

INSTRUCTION(EVALUATE)
{
    note_origin(machine, pc, &evaluation);
    X_(1) = evaluate(engine, X_(2));
    return NEXT(2);
}
