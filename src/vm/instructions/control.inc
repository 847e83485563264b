/* Frames, calls and returns. */

INSTRUCTION(ALLOCATE)
{
    frame_push(machine, pc[1].number);
    NEXT(1);
}

INSTRUCTION(DEALLOCATE)
{
    frame_pop(machine);
    NEXT(0);
}

INSTRUCTION(CALL)
{
    machine->continuation = pc + 3;
    GO(go_call(machine, pc[1].predicate));
}

INSTRUCTION(EXECUTE)
{
    GO(go_call(machine, pc[1].predicate));
}

INSTRUCTION(DEALLOCATE_EXECUTE)
{
    frame_pop(machine);
    GO(go_call(machine, pc[1].predicate));
}

INSTRUCTION(PROCEED)
{
    GO(go_return(machine));
}

INSTRUCTION(DEALLOCATE_PROCEED)
{
    frame_pop(machine);
    GO(go_return(machine));
}

INSTRUCTION(JUMP)
{
    GO(pc[1].target);
}

INSTRUCTION(SKIP_UNLESS_EVENT)
{
    PASS_IF(has_event(machine), 1);
}

INSTRUCTION(SET_CONTINUATION)
{
    machine->continuation = pc + 2;
    NEXT(1);
}

INSTRUCTION(BUILTIN)
{
    const struct builtin *builtin = pc[1].builtin;
    size_t inputs = builtin->arity - builtin->results;
    term arguments[BUILTIN_ARITY_MAX];
    for (size_t i = 0; i < inputs; i++)
        arguments[i] = deref(X_(3 + i));
    note_origin(machine, pc, builtin);
    engine->effects |= builtin->flags & BUILTIN_EFFECTS;
    if (builtin->function(engine, arguments) != STATUS_SUCCESS)
        GO(pc[2].target);
    for (size_t i = inputs; i < builtin->arity; i++)
        X_(3 + i) = arguments[i];
    NEXT(2 + builtin->arity);
}

INSTRUCTION(NATIVE)
{
    machine->builtin = NULL;
    GO(pc[1].native(engine, pc[2].data));
}

INSTRUCTION(STOP)
{
    return (enum status)pc[1].number;
}
