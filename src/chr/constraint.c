/* Compiles a constraint: finds how it must be stored, and chains its occurrences in the order of the rules.
 */
#include "chr/goals.h"
#include "chr/occurrence.h"

static bool is_declared_ground(const struct constraint *constraint, size_t position)
{
    term declared = constraint_argument(constraint, position);
    return is_compound(declared) && argument_of(declared, 0) == ATOM_PLUS;
}

static void note_search(struct engine *engine, struct constraint *constraint, key_set keys)
{
    vector_each (index, &constraint->indexes)
        if (*index == keys)
            return;
    if (keys != 0)
        vector_push(engine, &constraint->indexes, keys);
    /* Whatever the mode says: a key that is not ground can be found only through its variables. */
    for_each_key (rest, keys)
        constraint->watched[key_position(rest)] = true;
}

static void note_needs(struct engine *engine, struct constraint *constraint, const struct rule *rule)
{
    constraint->propagates |= rule_is_propagation(rule);
    constraint->may_miss_rules |= rule_may_be_missed(rule);
    engine->chr->may_miss_rules |= rule_may_be_missed(rule);
    vector_each (head, &rule->heads) {
        for (size_t i = 0; head->constraint == constraint && i < arity_of(head->goal); i++)
            constraint->watched[i] |=
                rule_inspects(rule, argument_of(head->goal, i)) && !is_declared_ground(constraint, i);
        if (head->is_passive)
            continue;
        const struct partner *partners = rule_plan_join(engine, rule, head);
        for (size_t i = 0; i + 1 < rule->heads.count; i++)
            if (partners[i].head->constraint == constraint)
                note_search(engine, constraint, partners[i].keys);
    }
}

/* Defines `routine` as the rule's first occurrence, and gives the routine that follows its last. */
static struct predicate *compile_rule(struct engine *engine, struct constraint *constraint,
                                      struct rule_source source, struct predicate *routine)
{
    uint64_t serial = engine->memory.next_serial;
    term *heap_top = engine->heap_top;
    struct rule rule = rule_read(engine, source);
    note_needs(engine, constraint, &rule);
    vector_each (head, &rule.heads) {
        if (head->constraint != constraint || head->is_passive)
            continue;
        struct predicate *next = routine_create(engine, constraint_arity(constraint) + 1);
        occurrence_compile(engine, &rule, head, routine, next);
        routine = next;
    }
    scratch_release(engine, serial);
    engine->heap_top = heap_top;
    return routine;
}

static term type_check(struct engine *engine, term type, term value)
{
    term check = library_goal(engine, "chr_check_type", type, value);
    if (!is_atom_named(engine, type, "int"))
        return check;
    return conditional(engine, in_library(engine, make_term(engine, ATOM_INTEGER, value)), ATOM_TRUE, check);
}

/* An argument that is bound later is checked when that wakes the constraint. */
static struct predicate *add_type_checks(struct engine *engine, struct constraint *constraint,
                                         const term *parameters, struct predicate *first)
{
    term checks = ATOM_TRUE;
    for (size_t i = constraint_arity(constraint); i-- > 0;) {
        term declared = constraint_argument(constraint, i);
        if (arity_of(declared) != 2 || is_atom_named(engine, argument_of(declared, 1), "any"))
            continue;
        term type = term_copy(engine, argument_of(declared, 1), COPY_PLAIN);
        checks = both(engine, type_check(engine, type, parameters[i]), checks);
        constraint->watched[i] |= !is_declared_ground(constraint, i);
    }
    if (checks == ATOM_TRUE)
        return first;
    struct predicate *routine = routine_create(engine, constraint_arity(constraint) + 1);
    routine_define(engine, routine, parameters,
                   both(engine, checks, routine_call(engine, first, parameters)));
    return routine;
}

/* A traced constraint is stored at once, so that every line can give its identifier. */
static struct predicate *add_tracing(struct engine *engine, const struct constraint *constraint,
                                     const term *parameters, const struct predicate *first)
{
    size_t arity = constraint_arity(constraint);
    struct predicate *routine = routine_create(engine, arity + 1);
    term stored = make_variable(engine);
    term proceed = routine_call(engine, first, parameters);
    arguments_of(argument_of(proceed, 1))[arity] = stored;
    term announce = library_goal(engine, "chr_trace_active", parameters[arity], stored);
    routine_define(engine, routine, parameters,
                   both(engine, storing_goal(engine, constraint, parameters, parameters[arity], stored),
                        both(engine, announce, proceed)));
    return routine;
}

void constraint_compile(struct engine *engine, struct constraint *constraint)
{
    program_refresh(engine);
    size_t arity = constraint_arity(constraint);
    constraint->indexes.count = 0;
    constraint->propagates = false;
    constraint->may_miss_rules = false;
    memset(constraint->watched, 0, arity * sizeof *constraint->watched);

    size_t first_routine = engine->chr->routines.count;
    struct predicate *start = routine_create(engine, arity + 1);
    struct predicate *last = start;
    vector_each (source, &constraint->rules)
        last = compile_rule(engine, constraint, *source, last);
    const term *parameters = arguments_of(make_general(engine, FUNCTOR(ATOM_TUPLE, arity + 1)));
    routine_define(engine, last, parameters,
                   storing_goal(engine, constraint, parameters, parameters[arity], make_variable(engine)));
    if (program_checks_types(engine))
        start = add_type_checks(engine, constraint, parameters, start);
    constraint->start = engine->chr->is_tracing ? add_tracing(engine, constraint, parameters, start) : start;
    /* An error in a rule is reported as the constraint's. */
    for (size_t i = first_routine; i < engine->chr->routines.count; i++)
        engine->chr->routines.items[i]->selection_code->predicate = constraint->predicate;
    constraint->compiled_at = engine->database->link_generation;
}
