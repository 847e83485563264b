/* Choosing clauses. */

/* The state of a choice point that selects through a predicate's indexes. */
struct selection {
    struct clause_cursor cursor;
    struct predicate *predicate;
};

/* The state of a choice point that goes through flat facts. */
struct fact_range {
    const code *next, *end;
};

static inline bool unify_flat(struct engine *engine, const term *arguments, const term *fact, size_t arity)
{
    for (size_t i = 0; i < arity; i++)
        if (!unify_constant(engine, arguments[i], fact[i]))
            return false;
    return true;
}

INSTRUCTION(SWITCH)
{
    term value = X_(1);
    if (is_variable(value)) {
        if (is_plain_variable(value))
            return GO(pc[2].target);
        value = X_(1) = deref(value);
        if (is_variable(value))
            return GO(pc[2].target);
    }
    if (has_tag(value, TAG_LIST))
        return GO(pc[3].target);
    term key = has_tag(value, TAG_STRUCTURE) ? *cells_of(value)
               : unlikely(is_box(value))     ? index_key(value)
                                             : value;
    return GO(switch_find_case(pc + 5, pc[4].number, key)[1].target);
}

specialised const code *label_for_order(struct machine *machine, const code *pc, bool is_constant)
{
    term small[2];
    if (!load_smalls(machine, pc, 1, is_constant, small))
        return pc[6].target;
    return (int64_t)small[0] < (int64_t)small[1] ? pc[3].target
           : small[0] == small[1]                ? pc[4].target
                                                 : pc[5].target;
}

INSTRUCTION(SWITCH_ORDER)
{
    return GO(label_for_order(machine, pc, false));
}

INSTRUCTION(SWITCH_ORDER_CONSTANT)
{
    return GO(label_for_order(machine, pc, true));
}

INSTRUCTION(SWITCH_TAGS)
{
    enum tag tag = tag_of(deref(X_(1)));
    if ((pc[2].number >> tag) & 1)
        return GO(pc[4].target);
    return GO((pc[3].number >> tag) & 1 ? pc[5].target : pc[6].target);
}

/* A watched table learns of a commitment from the choice point that is cut, so then one must be made. */
INSTRUCTION(SWITCH_FREE)
{
    if (likely(has_tag(deref(X_(1)), TAG_VARIABLE) && !occurs_check_of(engine) &&
               root_get(engine, ROOT_WATCHED) == ATOM_NIL))
        return GO(pc[2].target);
    return GO(pc[3].target);
}

/* Takes a reference for a variable, and looks at no arguments. */
specialised bool roots_clash(term left, term right)
{
    if (is_variable(left) || is_variable(right) || left == right)
        return false;
    return tag_of(left) != tag_of(right) || is_immediate(left) ||
           (is_structure(left) && *cells_of(left) != *cells_of(right));
}

INSTRUCTION(SWITCH_CLASH)
{
    const size_t arguments_max = 16;
    term left = deref(X_(1));
    term right = deref(X_(2));
    if (is_variable(left) || is_variable(right))
        return GO(pc[4].target);
    if (roots_clash(left, right))
        return GO(pc[3].target);
    const term *lefts = arguments_of(left);
    const term *rights = arguments_of(right);
    size_t count = arity_of(left) < arguments_max ? arity_of(left) : arguments_max;
    /* References are not followed, since most of them lead to a variable. */
    for (size_t i = 0; i < count; i++)
        if (roots_clash(lefts[i], rights[i]))
            return GO(pc[3].target);
    return GO(pc[4].target);
}

INSTRUCTION(NOTE_FACTS)
{
    note_facts(engine, pc[1].predicate, machine->x, true);
    return GO(pc[2].target);
}

const void *clauses_being_searched(const struct machine *machine)
{
    struct choice *choice = machine->choice;
    if (choice->frame != machine->frame || choice->continuation != machine->continuation ||
        choice->arity > ARITY_MAX)
        return NULL;
    if (choice->alternative == machine->flat_next)
        return ((const struct fact_range *)choice_state(choice))->next;
    if (choice->alternative != machine->select_next)
        return NULL;
    uintptr_t predicate = (uintptr_t)((const struct selection *)choice_state(choice))->predicate;
    return (const void *)(predicate + offsetof(struct predicate, stub));
}

INSTRUCTION(SELECT)
{
    struct selection selection = {.predicate = pc[1].predicate};
    size_t arity = functor_arity(selection.predicate->functor);
    note_facts(engine, selection.predicate, machine->x, true);
    if (unlikely(flat_copy_is_due(selection.predicate->clauses)))
        compile_flat_facts(engine, selection.predicate, machine->x);
    cursor_open(engine, &selection.cursor, selection.predicate->clauses, machine->x, arity);
    if (!cursor_has_next(&selection.cursor))
        return FAILED;
    struct clause *clause = cursor_next(&selection.cursor);
    if (cursor_has_next(&selection.cursor))
        *(struct selection *)choice_state(
            choice_push(machine, machine->select_next, arity, sizeof selection)) = selection;
    if (!clause->is_flat)
        return GO(clause->code ? clause->code->words
                               : enter_uncompiled(machine, selection.predicate, clause));
    if (!unify_flat(engine, machine->x, clause->cells + CLAUSE_ARGUMENTS, arity))
        return FAILED;
    return GO(leave(machine, pc));
}

INSTRUCTION(SELECT_NEXT)
{
    struct choice *choice = machine->choice;
    struct selection *selection = choice_state(choice);
    struct clause *clause = cursor_next(&selection->cursor);
    if (!cursor_has_next(&selection->cursor))
        choice_pop(machine);
    if (clause->is_flat) {
        if (!unify_flat(engine, choice->arguments, clause->cells + CLAUSE_ARGUMENTS, choice->arity))
            return FAILED;
        return GO(leave(machine, pc));
    }
    choice_load_arguments(machine, choice);
    machine->level = choice->previous;
    return GO(clause->code ? clause->code->words : enter_uncompiled(machine, selection->predicate, clause));
}

INSTRUCTION(FLAT_FACTS)
{
    struct predicate *predicate = pc[FLAT_PREDICATE].predicate;
    size_t arity = functor_arity(predicate->functor);
    if (unlikely(bound_arguments(machine->x, arity) != pc[FLAT_BOUND].number))
        return GO(predicate->stub);
    note_facts(engine, predicate, machine->x, true);
    size_t offsets = pc[flat_find(pc, deref(X_(FLAT_ARGUMENT))) + 1].number;
    const code *fact = pc + (uint32_t)offsets;
    struct fact_range rest = {fact + arity, pc + (offsets >> FLAT_END_SHIFT)};
    if (fact == rest.end)
        return FAILED;
    if (machine->continuation == machine->tables.answer_return &&
        machine->tables.take_facts(engine, &(struct tuple_run){&fact->value, &rest.end->value, arity,
                                                               machine->x, pc[FLAT_ARGUMENT].number}))
        return FAILED;
    if (rest.next < rest.end)
        *(struct fact_range *)choice_state(choice_push(machine, machine->flat_next, arity, sizeof rest)) =
            rest;
    if (!unify_flat(engine, machine->x, &fact->value, arity))
        return FAILED;
    return GO(leave(machine, pc));
}

INSTRUCTION(FLAT_NEXT)
{
    struct choice *choice = machine->choice;
    struct fact_range *rest = choice_state(choice);
    const code *fact = rest->next;
    rest->next += choice->arity;
    if (rest->next == rest->end)
        choice_pop(machine);
    if (!unify_flat(engine, choice->arguments, &fact->value, choice->arity))
        return FAILED;
    return GO(leave(machine, pc));
}
