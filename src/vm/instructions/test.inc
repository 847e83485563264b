/* Tests, which bind nothing. */

static inline bool passes_type_test(term value, enum type_test test)
{
    if (is_small(value))
        return test == TYPE_INTEGER || test == TYPE_NUMBER;
    if (is_atom(value))
        return value != ATOM_NIL && (test == TYPE_ATOM || test == TYPE_CALLABLE);
    if (!is_box(value))
        return test == TYPE_CALLABLE && is_compound(value);
    if (is_string(value))
        return test == TYPE_STRING;
    return test == TYPE_NUMBER || (test == TYPE_FLOAT && is_float(value)) ||
           (test == TYPE_INTEGER && is_integer(value));
}

INSTRUCTION(TEST_TAGS)
{
    return PASS_IF((pc[2].number >> tag_of(deref(X_(1)))) & 1, 3);
}

INSTRUCTION(TEST_TYPE)
{
    return PASS_IF(passes_type_test(deref(X_(1)), (enum type_test)pc[2].number), 3);
}

INSTRUCTION(TEST_FUNCTOR)
{
    return PASS_IF(has_functor(deref(X_(1)), pc[2].value), 3);
}

INSTRUCTION(GET_CELL)
{
    X_(1) = cells_of(deref(X_(2)))[pc[3].number];
    return NEXT(3);
}

INSTRUCTION(IDENTICAL)
{
    return PASS_IF(terms_identical(engine, X_(1), X_(2)), 3);
}

INSTRUCTION(NOT_IDENTICAL)
{
    return PASS_IF(!terms_identical(engine, X_(1), X_(2)), 3);
}

INSTRUCTION(IDENTICAL_CONSTANT)
{
    return PASS_IF(deref(X_(1)) == pc[2].value, 3);
}

INSTRUCTION(NOT_IDENTICAL_CONSTANT)
{
    return PASS_IF(deref(X_(1)) != pc[2].value, 3);
}

INSTRUCTION(NOT_CLASHING)
{
    term value = deref(X_(1));
    return PASS_IF(is_variable(value) || (is_compound(value) ? functor_of(value) : value) == pc[2].value, 3);
}

INSTRUCTION(ORDER)
{
    term left = deref(X_(2));
    term right = deref(X_(3));
    int64_t difference = small_value(left) - small_value(right);
    if (!is_small(left) || !is_small(right)) {
        note_origin(machine, pc, NULL);
        difference = term_compare(engine, left, right);
    }
    X_(1) = difference < 0 ? ATOM_LESS : difference > 0 ? ATOM_GREATER : ATOM_UNIFY;
    return NEXT(3);
}
