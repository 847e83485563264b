#include "chr/activation.h"

#include "chr/action.h"
#include "chr/guard.h"
#include "chr/restoration.h"
#include "chr/watch.h"
#include "term/order.h"
#include "vm/machine.h"

inline void activation_prepare(struct engine *engine, struct constraint *constraint)
{
    if (unlikely(root_get(engine, ROOT_GUARD) != ATOM_NIL))
        guards_check_call(engine, constraint);
    constraint_prepare(engine, constraint);
    chr_store_prepare(engine);
}

const code *constraint_enter(struct engine *engine, void *data)
{
    struct constraint *constraint = data;
    activation_prepare(engine, constraint);
    machine_of(engine)->x[constraint_arity(constraint)] = ATOM_NIL;
    return actions_run(engine, constraint->start);
}

static const code *reactivate(struct engine *engine, void *data)
{
    (void)data;
    struct machine *machine = machine_of(engine);
    term suspension = deref(machine->x[0]);
    struct constraint *constraint = suspension_constraint(engine, suspension);
    activation_prepare(engine, constraint);
    if (!suspension_is_alive(suspension))
        return go_return(machine);
    size_t arity = constraint_arity(constraint);
    for (size_t i = 0; i < arity; i++)
        machine->x[i] = suspension_arguments(suspension)[i];
    machine->x[arity] = suspension;
    return actions_run(engine, constraint->start);
}

const struct action *run_is_alive(struct engine *engine, const struct action *action)
{
    (void)engine;
    return action_outcome(action, suspension_is_alive(operand_value(action, 0)));
}

const struct action *run_is_another(struct engine *engine, const struct action *action)
{
    (void)engine;
    return action_outcome(action, operand_value(action, 0) != operand_value(action, 1));
}

const struct action *run_remove(struct engine *engine, const struct action *action)
{
    if (operand_value(action, 0) != ATOM_NIL)
        chr_store_remove(engine, operand_value(action, 0));
    return action->next;
}

const struct action *run_store(struct engine *engine, const struct action *action)
{
    if (*action->result == ATOM_NIL)
        *action->result = chr_store_insert(engine, action->constraint, machine_of(engine)->x);
    return action->next;
}

/* One unification may bind several variables. No rule may run until the store knows of them all. */
static enum status note_bindings(struct engine *engine, term *arguments)
{
    if (root_get(engine, ROOT_CHR) == ATOM_NIL)
        return STATUS_SUCCESS;
    for (term wake = arguments[0]; wake != ATOM_NIL; wake = argument_of(wake, 2)) {
        const term *watches = attribute_cell(argument_of(wake, 0), ATOM_CHR);
        if (watches)
            watches_hand_over(engine, *watches, argument_of(wake, 1));
    }
    return STATUS_SUCCESS;
}

/*
 * chr_woken(+Watches, +Value, -Suspensions): the constraints that a binding wakes. Unifying two variables
 * wakes those of both. Inside a guard, only constraints that the guard itself posted are woken: any binding
 * that older ones could see will be undone.
 */
static enum status woken(struct engine *engine, term *arguments)
{
    term_vector suspensions = {0};
    int64_t last_asleep = guard_last_identifier(engine);
    if (last_asleep != engine->chr->last_identifier)
        watches_collect(engine, is_variable(arguments[1]) ? watches_of(arguments[1]) : arguments[0],
                        &suspensions);
    terms_sort(engine, suspensions.items, suspensions.count, suspension_order, NULL);
    term list = ATOM_NIL;
    for (size_t i = suspensions.count; i-- > 0;)
        if ((i == 0 || suspensions.items[i] != suspensions.items[i - 1]) &&
            suspension_identifier(suspensions.items[i]) > last_asleep)
            list = make_pair(engine, suspensions.items[i], list);
    restoration_note_woken(engine, &suspensions);
    scratch_free(engine, suspensions.items);
    arguments[2] = list;
    return STATUS_SUCCESS;
}

const struct builtin chr_activation_builtins[] = {
    {"chr_reactivate", 1, .control = reactivate},
    {"chr_note_bindings", 1, note_bindings},
    {"chr_woken", 3, woken, .results = 1},
    {0},
};
