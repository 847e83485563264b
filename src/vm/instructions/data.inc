/* Moving values, and building terms. */

INSTRUCTION(MOVE)
{
    X_(1) = X_(2);
    return NEXT(2);
}

INSTRUCTION(SAVE)
{
    Y_(1) = X_(2);
    return NEXT(2);
}

INSTRUCTION(LOAD)
{
    X_(1) = Y_(2);
    return NEXT(2);
}

INSTRUCTION(PUT_CONSTANT)
{
    X_(1) = pc[2].value;
    return NEXT(2);
}

INSTRUCTION(PUT_VARIABLE)
{
    X_(1) = reset_variable(heap_take(engine, 1));
    return NEXT(1);
}

INSTRUCTION(PUT_PAIR)
{
    term *pair = heap_take(engine, 2);
    pair[0] = X_(2);
    pair[1] = X_(3);
    X_(1) = tag_pointer(pair, TAG_LIST);
    return NEXT(3);
}

INSTRUCTION(PUT_LIST)
{
    run->cell = heap_take(engine, 2);
    X_(1) = tag_pointer(run->cell, TAG_LIST);
    return NEXT(1);
}

INSTRUCTION(PUT_STRUCTURE)
{
    term functor = pc[2].value;
    run->cell = heap_take(engine, 1 + functor_arity(functor));
    X_(1) = tag_pointer(run->cell, TAG_STRUCTURE);
    *run->cell++ = functor;
    return NEXT(2);
}

INSTRUCTION(SET_VARIABLE)
{
    X_(1) = reset_variable(run->cell++);
    return NEXT(1);
}

INSTRUCTION(SET_VALUE)
{
    *run->cell++ = X_(1);
    return NEXT(1);
}

INSTRUCTION(SET_CONSTANT)
{
    *run->cell++ = pc[1].value;
    return NEXT(1);
}

INSTRUCTION(PUT_RECORD)
{
    run->cell = engine->heap_top;
    X_(1) = record_instantiate(engine, pc[2].record);
    return NEXT(2);
}

INSTRUCTION(FILL)
{
    run->cell[pc[1].number] = X_(2);
    return NEXT(2);
}

INSTRUCTION(QUALIFY)
{
    term value = deref(X_(3));
    if (!has_functor(value, FUNCTOR(ATOM_COLON, 2))) {
        term *cells = heap_take(engine, 3);
        cells[0] = FUNCTOR(ATOM_COLON, 2);
        cells[1] = X_(2);
        cells[2] = value;
        value = tag_pointer(cells, TAG_STRUCTURE);
    }
    X_(1) = value;
    return NEXT(3);
}
