/* Tests, which bind nothing. */

INSTRUCTION(TEST_TAGS)
{
    PASS_IF((pc[2].number >> tag_of(deref(X_(1)))) & 1, 3);
}

INSTRUCTION(TEST_TYPE)
{
    PASS_IF(passes_type_test(deref(X_(1)), (enum type_test)pc[2].number), 3);
}

INSTRUCTION(TEST_FUNCTOR)
{
    PASS_IF(has_functor(deref(X_(1)), pc[2].value), 3);
}

INSTRUCTION(GET_CELL)
{
    X_(1) = cells_of(deref(X_(2)))[pc[3].number];
    NEXT(3);
}

INSTRUCTION(IDENTICAL)
{
    PASS_IF(terms_identical(engine, X_(1), X_(2)), 3);
}

INSTRUCTION(NOT_IDENTICAL)
{
    PASS_IF(!terms_identical(engine, X_(1), X_(2)), 3);
}

INSTRUCTION(IDENTICAL_CONSTANT)
{
    PASS_IF(deref(X_(1)) == pc[2].value, 3);
}

INSTRUCTION(NOT_IDENTICAL_CONSTANT)
{
    PASS_IF(deref(X_(1)) != pc[2].value, 3);
}
