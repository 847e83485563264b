/* Frames, calls and returns. */

/* As go_call, but a walk down a list goes straight to its clause. */
specialised const code *enter(struct machine *machine, const code *pc)
{
    struct predicate *predicate = pc[1].predicate;
    machine->level = machine->choice;
    if (has_event(machine))
        return handle_event_at(machine, predicate, pc);
    if (likely(has_tag(machine->x[0], TAG_LIST)))
        return predicate->entry_for_pair;
    return predicate->entry;
}

/* As go_return. */
specialised const code *leave(struct machine *machine, const code *pc)
{
    return has_event(machine) ? handle_event_at(machine, NULL, pc) : machine->continuation;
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
    return GO(enter(machine, pc));
}

INSTRUCTION(EXECUTE)
{
    return GO(enter(machine, pc));
}

INSTRUCTION(DEALLOCATE_EXECUTE)
{
    frame_pop(machine);
    return GO(enter(machine, pc));
}

INSTRUCTION(NOTED_EXECUTE)
{
    machine->last_call = (struct last_call){pc, machine->frame, machine->continuation};
    return GO(enter(machine, pc));
}

INSTRUCTION(PROCEED)
{
    return GO(leave(machine, pc));
}

INSTRUCTION(DEALLOCATE_PROCEED)
{
    frame_pop(machine);
    return GO(leave(machine, pc));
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
        arguments[i] = deref(X_(3 + i));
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
    note_origin(machine, NULL, NULL);
    return GO(pc[1].native(engine, pc[2].data));
}

INSTRUCTION(STOP)
{
    run->pc = pc;
    return STOPPED;
}
