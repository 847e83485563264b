/* Compiles a constraint: finds how it must be stored, and chains its occurrences in the rules' order. */
#include "chr/assembly.h"
#include "chr/goals.h"
#include "chr/occurrence.h"
#include "term/order.h"
#include "vm/control.h"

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
    /*
     * Watch each key whatever its declared mode: one that is not ground is found only through its variables.
     */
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

/*
 * In `p(X) \ p(X) <=> true` the second occurrence would look for just what the first has failed to find. Had
 * the first found it, the active constraint would be gone.
 */
static bool repeats_first_occurrence(struct engine *engine, const struct rule *rule, const struct head *head)
{
    const struct head *first = rule->heads.items;
    if (rule->heads.count != 2 || head == first || head->constraint != first->constraint ||
        !first->is_removed || rule_may_be_missed(rule))
        return false;
    term guard = make_list(engine, rule->guard.tests.items, rule->guard.tests.count, rule->guard.rest);
    return terms_are_variants(engine, make_term(engine, ATOM_TUPLE, first->goal, head->goal, guard),
                              make_term(engine, ATOM_TUPLE, head->goal, first->goal, guard));
}

/* So that backtraces and profiles can name the rule that the newest routines and actions belong to. */
static void sign_code(struct chr *chr, size_t first_routine, size_t first_action, struct rule_use use)
{
    for (size_t i = first_routine; i < chr->routines.count; i++)
        if (chr->routines.items[i]->selection_code)
            chr->routines.items[i]->selection_code->clause_order = use.rule_order;
    for (size_t i = first_action; i < chr->actions.count; i++)
        chr->actions.items[i]->use = use;
}

/* Puts the rule's occurrences in front of `next`. */
static const struct action *compile_rule(struct engine *engine, struct constraint *constraint,
                                         struct rule_source source, const struct action *next)
{
    uint64_t serial = engine->memory.next_serial;
    term *heap_top = engine->heap_top;
    struct rule rule = rule_read(engine, source);
    size_t first_routine = engine->chr->routines.count;
    size_t first_action = engine->chr->actions.count;
    note_needs(engine, constraint, &rule);
    for (size_t i = rule.heads.count; i-- > 0;) {
        const struct head *head = &rule.heads.items[i];
        if (head->constraint == constraint && !head->is_passive &&
            !repeats_first_occurrence(engine, &rule, head))
            next = occurrence_compile(engine, &rule, head, next);
    }
    sign_code(engine->chr, first_routine, first_action,
              (struct rule_use){constraint->predicate, source.clause->order});
    scratch_release(engine, serial);
    engine->heap_top = heap_top;
    return next;
}

/* An action that has the machine call a goal on the first `arity` registers, and then goes on with `next`. */
static const struct action *call_before(struct engine *engine, const struct constraint *constraint,
                                        size_t arity, const term *parameters, term goal,
                                        const struct action *next)
{
    struct predicate *routine = routine_create(engine, arity);
    struct predicate *entrance = entrance_to(engine, constraint_arity(constraint) + 1, next);
    routine_define(engine, routine, parameters,
                   both(engine, goal, routine_call(engine, entrance, parameters)));
    return exit_create(engine, routine);
}

static term type_check(struct engine *engine, term type, term value)
{
    term check = library_goal(engine, "chr_check_type", type, value);
    if (!is_atom_named(engine, type, "int"))
        return check;
    return conditional(engine, in_library(engine, make_term(engine, ATOM_INTEGER, value)), ATOM_TRUE, check);
}

/* An argument that is bound later is checked when that wakes the constraint. */
static const struct action *add_type_checks(struct engine *engine, struct constraint *constraint,
                                            const term *parameters, const struct action *first)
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
    return checks == ATOM_TRUE
               ? first
               : call_before(engine, constraint, constraint_arity(constraint) + 1, parameters, checks, first);
}

/* A traced constraint is stored at once, so that every line can give its identifier. */
static const struct action *add_tracing(struct engine *engine, const struct constraint *constraint,
                                        const term *parameters, const struct action *first)
{
    size_t arity = constraint_arity(constraint);
    term *suspension = &control_registers(engine)[arity];
    struct action *keep = action_create(engine, run_copy, 1, (struct operand[]){cell_operand(suspension)});
    struct action *store = storing_action(engine, constraint);
    term announce = library_goal(engine, "chr_trace_active", parameters[arity + 1], parameters[arity]);
    keep->result = suspension + 1;
    keep->next = store;
    store->next = call_before(engine, constraint, arity + 2, parameters, announce, first);
    return keep;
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
    struct action *store = storing_action(engine, constraint);
    store->next = exit_create(engine, NULL);
    const struct action *start = store;
    for (size_t i = constraint->rules.count; i-- > 0;)
        start = compile_rule(engine, constraint, constraint->rules.items[i], start);
    const term *parameters = arguments_of(make_general(engine, FUNCTOR(ATOM_TUPLE, arity + 2)));
    if (program_checks_types(engine))
        start = add_type_checks(engine, constraint, parameters, start);
    constraint->start = engine->chr->tracers ? add_tracing(engine, constraint, parameters, start) : start;
    /* An error in a rule is reported as the constraint's. */
    for (size_t i = first_routine; i < engine->chr->routines.count; i++)
        if (engine->chr->routines.items[i]->selection_code)
            engine->chr->routines.items[i]->selection_code->predicate = constraint->predicate;
    constraint->compiled_at = engine->database->link_generation;
}
