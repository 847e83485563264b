/* Unification. A compound term is read where there is one, and written where there is a variable. */

/* Whether it is itself an unbound variable, without attributes: what an argument for a result usually is. */
specialised bool is_plain_variable(term value)
{
    return has_tag(value, TAG_VARIABLE) && *(const term *)value == value;
}

specialised bool unify_constant(struct engine *engine, term value, term constant)
{
    if (value == constant)
        return true;
    value = deref(value);
    if (is_variable(value))
        bind_variable(engine, value, constant);
    return is_variable(value) || value == constant;
}

/* Out of line, since so many handlers need it. */
__attribute__((noinline)) static bool unify_cells(struct engine *engine, term left, term right)
{
    return unify(engine, left, right);
}

/* Does nothing, and says so, unless it is the plain case of a result and its value. */
specialised bool bind_result(struct engine *engine, term result, term value)
{
    if (is_variable(value) || !is_plain_variable(result) || unlikely(occurs_check_of(engine)))
        return false;
    bind_plain(engine, result, value);
    return true;
}

specialised bool unify_in_machine(struct engine *engine, term left, term right)
{
    return bind_result(engine, left, right) || left == right || unify_cells(engine, left, right);
}

/*
 * Starts to read a compound term with this tag or, if the value is unbound, binds it to a new one of `size`
 * cells and starts to write that. Gives false for any other value.
 */
specialised bool open_compound(struct engine *engine, struct run *run, term value, enum tag tag, size_t size)
{
    if (!has_tag(value, tag)) {
        run->writing = true;
        if (likely(is_plain_variable(value))) {
            run->cell = heap_take(engine, size);
            bind_plain(engine, value, tag_pointer(run->cell, tag));
            return true;
        }
        value = deref(value);
        if (is_variable(value)) {
            run->cell = heap_take(engine, size);
            bind_variable(engine, value, tag_pointer(run->cell, tag));
            return true;
        }
        if (!has_tag(value, tag))
            return false;
    }
    run->cell = (term *)(value - tag);
    run->writing = false;
    return true;
}

/* Unifies the next cell with a value. */
specialised bool give_cell(struct engine *engine, struct run *run, term value)
{
    term *cell = run->cell++;
    if (!run->writing)
        return unify_in_machine(engine, value, *cell);
    *cell = value;
    return likely(!occurs_check_of(engine)) || may_fill_cell(engine, cell, value);
}

/* What the next cell holds. In a new term, that is a new variable. */
specialised term take_cell(struct run *run)
{
    return run->writing ? reset_variable(run->cell++) : *run->cell++;
}

INSTRUCTION(GET_CONSTANT)
{
    return unify_constant(engine, X_(1), pc[2].value) ? NEXT(2) : FAILED;
}

INSTRUCTION(GET_VALUE)
{
    return bind_result(engine, X_(2), X_(1)) || unify_in_machine(engine, X_(1), X_(2)) ? NEXT(2) : FAILED;
}

INSTRUCTION(GET_LIST)
{
    return open_compound(engine, run, X_(1), TAG_LIST, 2) ? NEXT(1) : FAILED;
}

INSTRUCTION(GET_STRUCTURE)
{
    term functor = pc[2].value;
    if (!open_compound(engine, run, X_(1), TAG_STRUCTURE, 1 + functor_arity(functor)))
        return FAILED;
    if (run->writing)
        *run->cell = functor;
    else if (*run->cell != functor)
        return FAILED;
    run->cell++;
    return NEXT(2);
}

INSTRUCTION(GET_PAIR_VARIABLES)
{
    struct run pair;
    if (!open_compound(engine, &pair, X_(1), TAG_LIST, 2))
        return FAILED;
    X_(2) = take_cell(&pair);
    X_(3) = take_cell(&pair);
    return NEXT(3);
}

INSTRUCTION(GET_PAIR_VALUE_VARIABLE)
{
    struct run pair;
    if (!open_compound(engine, &pair, X_(1), TAG_LIST, 2) || !give_cell(engine, &pair, X_(2)))
        return FAILED;
    X_(3) = take_cell(&pair);
    return NEXT(3);
}

INSTRUCTION(UNIFY_VARIABLE)
{
    X_(1) = take_cell(run);
    return NEXT(1);
}

INSTRUCTION(UNIFY_VALUE)
{
    return give_cell(engine, run, X_(1)) ? NEXT(1) : FAILED;
}

INSTRUCTION(UNIFY_CONSTANT)
{
    if (run->writing)
        *run->cell = pc[1].value;
    else if (!unify_constant(engine, *run->cell, pc[1].value))
        return FAILED;
    run->cell++;
    return NEXT(1);
}
