/* Frames, calls and returns. */

/* As go_call, but a walk down a list goes straight to its clause. */
specialised const code *enter(struct machine *machine, struct predicate *predicate)
{
    machine->level = machine->choice;
    if (has_event(machine))
        return handle_event(machine, predicate);
    if (likely(has_tag(machine->x[0], TAG_LIST)))
        return predicate->entry_for_pair;
    return predicate->entry;
}

INSTRUCTION(ALLOCATE)
{
    frame_push(machine, pc[1].number);
    return NEXT(1);
}

INSTRUCTION(DEALLOCATE)
{
    frame_pop(machine);
    return NEXT(0);
}

INSTRUCTION(CALL)
{
    machine->continuation = pc + 3;
    return GO(enter(machine, pc[1].predicate));
}

INSTRUCTION(EXECUTE)
{
    return GO(enter(machine, pc[1].predicate));
}

INSTRUCTION(DEALLOCATE_EXECUTE)
{
    frame_pop(machine);
    return GO(enter(machine, pc[1].predicate));
}

INSTRUCTION(PROCEED)
{
    return GO(go_return(machine));
}

INSTRUCTION(DEALLOCATE_PROCEED)
{
    frame_pop(machine);
    return GO(go_return(machine));
}

INSTRUCTION(JUMP)
{
    return GO(pc[1].target);
}

INSTRUCTION(SKIP_UNLESS_EVENT)
{
    if (has_event(machine))
        return GO(pc + 2);
    run->pc = pc[1].target;
    return ONWARD;
}

INSTRUCTION(SET_CONTINUATION)
{
    machine->continuation = pc + 2;
    return NEXT(1);
}

INSTRUCTION(BUILTIN)
{
    const struct builtin *builtin = pc[1].builtin;
    size_t inputs = builtin->arity - builtin->results;
    term arguments[BUILTIN_ARITY_MAX];
    for (size_t i = 0; i < inputs; i++)
        arguments[i] = value_of(X_(3 + i));
    note_origin(machine, pc, builtin);
    engine->effects |= builtin->flags & BUILTIN_EFFECTS;
    if (builtin->function(engine, arguments) != STATUS_SUCCESS)
        return GO(pc[2].target);
    for (size_t i = inputs; i < builtin->arity; i++)
        X_(3 + i) = arguments[i];
    return NEXT(2 + builtin->arity);
}

INSTRUCTION(NATIVE)
{
    machine->builtin = NULL;
    return GO(pc[1].native(engine, pc[2].data));
}

INSTRUCTION(STOP)
{
    run->pc = pc;
    return STOPPED;
}
