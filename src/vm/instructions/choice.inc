/* Choice points and cuts. */

INSTRUCTION(FAIL)
{
    return FAILED;
}

INSTRUCTION(TRY_ELSE)
{
    choice_push(machine, pc[1].target, 0, 0)->continuation = pc + 3;
    return NEXT(2);
}

INSTRUCTION(TRUST_ELSE)
{
    choice_pop(machine);
    return NEXT(0);
}

INSTRUCTION(TRY_CLAUSE)
{
    choice_push(machine, pc + 3, pc[1].number, 0);
    return GO(pc[2].target);
}

INSTRUCTION(RETRY_CLAUSE)
{
    struct choice *choice = machine->choice;
    choice->alternative = pc + 2;
    choice_load_arguments(machine, choice);
    machine->level = choice->previous;
    return GO(pc[1].target);
}

INSTRUCTION(TRUST_CLAUSE)
{
    choice_load_arguments(machine, machine->choice);
    choice_pop(machine);
    machine->level = machine->choice;
    return GO(pc[1].target);
}

INSTRUCTION(GET_LEVEL)
{
    X_(1) = make_mark(machine->level, BARRIER_CUT);
    return NEXT(1);
}

INSTRUCTION(SET_LEVEL)
{
    machine->level = mark_choice(X_(1));
    return NEXT(1);
}

INSTRUCTION(GET_CHOICE)
{
    X_(1) = make_mark(machine->choice, (enum barrier)pc[2].number);
    return NEXT(2);
}

INSTRUCTION(CUT)
{
    cut_to(machine, mark_choice(X_(1)));
    return NEXT(1);
}

INSTRUCTION(NECK_CUT)
{
    cut_to(machine, machine->level);
    return NEXT(0);
}

INSTRUCTION(SOFT_CUT)
{
    struct choice *choice = mark_choice(X_(1));
    choice->alternative = machine->discard_choice;
    if (choice == machine->choice)
        choice_pop(machine);
    return NEXT(1);
}
