/* Moving values, and building terms. */

INSTRUCTION(MOVE)
{
    X_(1) = X_(2);
    NEXT(2);
}

INSTRUCTION(MOVE_2)
{
    X_(1) = X_(2);
    X_(3) = X_(4);
    NEXT(4);
}

INSTRUCTION(MOVE_3)
{
    X_(1) = X_(2);
    X_(3) = X_(4);
    X_(5) = X_(6);
    NEXT(6);
}

INSTRUCTION(SAVE)
{
    Y_(1) = X_(2);
    NEXT(2);
}

INSTRUCTION(SAVE_2)
{
    Y_(1) = X_(2);
    Y_(3) = X_(4);
    NEXT(4);
}

INSTRUCTION(SAVE_3)
{
    Y_(1) = X_(2);
    Y_(3) = X_(4);
    Y_(5) = X_(6);
    NEXT(6);
}

INSTRUCTION(LOAD)
{
    X_(1) = Y_(2);
    NEXT(2);
}

INSTRUCTION(LOAD_2)
{
    X_(1) = Y_(2);
    X_(3) = Y_(4);
    NEXT(4);
}

INSTRUCTION(LOAD_3)
{
    X_(1) = Y_(2);
    X_(3) = Y_(4);
    X_(5) = Y_(6);
    NEXT(6);
}

INSTRUCTION(PUT_CONSTANT)
{
    X_(1) = pc[2].value;
    NEXT(2);
}

INSTRUCTION(PUT_VARIABLE)
{
    X_(1) = reset_variable(heap_take(engine, 1));
    NEXT(1);
}

INSTRUCTION(PUT_PAIR)
{
    term *pair = heap_take(engine, 2);
    pair[0] = X_(2);
    pair[1] = X_(3);
    X_(1) = tag_pointer(pair, TAG_LIST);
    NEXT(3);
}

INSTRUCTION(PUT_LIST)
{
    cell = heap_take(engine, 2);
    X_(1) = tag_pointer(cell, TAG_LIST);
    NEXT(1);
}

INSTRUCTION(PUT_STRUCTURE)
{
    term functor = pc[2].value;
    cell = heap_take(engine, 1 + functor_arity(functor));
    X_(1) = tag_pointer(cell, TAG_STRUCTURE);
    *cell++ = functor;
    NEXT(2);
}

INSTRUCTION(SET_VARIABLE)
{
    X_(1) = reset_variable(cell++);
    NEXT(1);
}

INSTRUCTION(SET_VALUE)
{
    *cell++ = X_(1);
    NEXT(1);
}

INSTRUCTION(SET_CONSTANT)
{
    *cell++ = pc[1].value;
    NEXT(1);
}

INSTRUCTION(PUT_RECORD)
{
    cell = engine->heap_top;
    X_(1) = record_instantiate(engine, pc[2].record);
    NEXT(2);
}

INSTRUCTION(FILL)
{
    cell[pc[1].number] = X_(2);
    NEXT(2);
}
