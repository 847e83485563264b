#include "chr/assembly.h"

#include "chr/goals.h"
#include "term/intern.h"
#include "term/marker.h"
#include "term/require.h"
#include "term/walk.h"
#include "vm/control.h"

/* Actions may use half of the registers. The routines need the rest. */
#define ENVIRONMENT_MAX (REGISTER_COUNT / 2)

static size_t action_bytes(size_t operand_count)
{
    return sizeof(struct action) + operand_count * sizeof(struct operand);
}

struct action *action_create(struct engine *engine, action_function *run, size_t count,
                             const struct operand *operands)
{
    vector_reserve(engine, &engine->chr->actions, 1);
    struct action *action = memory_allocate(engine, action_bytes(count));
    *action = (struct action){run, .result = &action->temporary, .operand_count = count};
    for (size_t i = 0; i < count; i++) {
        action->operands[i] = operands[i];
        if (!operands[i].cell)
            action->operands[i].cell = &action->operands[i].constant;
    }
    vector_push(engine, &engine->chr->actions, action);
    return action;
}

struct action *exit_create(struct engine *engine, struct predicate *routine)
{
    struct action *exit = action_create(engine, NULL, 0, NULL);
    exit->routine = routine;
    return exit;
}

static const code *enter(struct engine *engine, void *data)
{
    const struct action *entrance = data;
    return actions_run(engine, entrance->next);
}

struct predicate *entrance_create(struct engine *engine, size_t arity, const struct action ***link)
{
    struct action *entrance = action_create(engine, NULL, 0, NULL);
    struct predicate *routine = routine_create(engine, arity);
    predicate_select_with(routine, native_assemble(engine, entrance->entry, enter, entrance));
    *link = &entrance->next;
    return routine;
}

struct predicate *entrance_to(struct engine *engine, size_t arity, const struct action *target)
{
    const struct action **link;
    struct predicate *routine = entrance_create(engine, arity, &link);
    *link = target;
    return routine;
}

struct action *storing_action(struct engine *engine, const struct constraint *constraint)
{
    struct action *action = action_create(engine, run_store, 0, NULL);
    action->constraint = constraint;
    action->result = &control_registers(engine)[constraint_arity(constraint)];
    return action;
}

void actions_free(struct engine *engine)
{
    vector_each (action, &engine->chr->actions)
        memory_free(engine, *action, action_bytes((*action)->operand_count));
    engine->chr->actions.count = 0;
}

void actions_mark(struct marker *marker)
{
    vector_each (action, &marker->engine->chr->actions)
        for (size_t i = 0; i < (*action)->operand_count; i++)
            if ((*action)->operands[i].constant != NO_TERM)
                marker_mark(marker, (*action)->operands[i].constant);
}

void assembly_go_to(struct assembly *assembly, const struct action *target)
{
    while (assembly->loose_ends.count > 0)
        *vector_pop(&assembly->loose_ends) = target;
}

struct action *assembly_add(struct assembly *assembly, struct action *action, const struct action *otherwise)
{
    assembly_go_to(assembly, action);
    scratch_push(assembly->engine, &assembly->loose_ends, &action->next);
    action->otherwise = otherwise;
    if (!assembly->first_added)
        assembly->first_added = action;
    return action;
}

static term *locate(struct assembly *assembly, term variable, term *cell)
{
    *word_map_insert(assembly->engine, &assembly->cells, variable) = (uintptr_t)cell;
    return cell;
}

static const term *cell_of(const struct assembly *assembly, term variable)
{
    const uint64_t *cell = word_map_find(&assembly->cells, variable);
    return cell ? (const term *)*cell : NULL;
}

term *assembly_define(struct assembly *assembly, term variable)
{
    size_t index = assembly->environment.count;
    if (index == ENVIRONMENT_MAX)
        raise_representation(assembly->engine, "max_rule_variables");
    scratch_push(assembly->engine, &assembly->environment, variable);
    return locate(assembly, variable, &control_registers(assembly->engine)[index]);
}

bool assembly_is_new(const struct assembly *assembly, term value)
{
    return is_variable(value) && !cell_of(assembly, value);
}

void assembly_define_all(struct assembly *assembly, term value)
{
    term_vector variables = {0};
    term_variables(assembly->engine, value, &variables);
    vector_each (variable, &variables)
        if (assembly_is_new(assembly, *variable))
            assembly_define(assembly, *variable);
}

/* An argument of a term that is being built or taken apart. */
struct part {
    struct operand whole;
    size_t number;
    term value;
};

typedef VECTOR(struct part) part_vector;

static void push_parts(struct engine *engine, part_vector *parts, struct operand whole, term compound)
{
    for (size_t i = arity_of(compound); i-- > 0;)
        scratch_push(engine, parts, {whole, i, argument_of(compound, i)});
}

/* For a variable with a value, or a ground term. */
static struct operand ready_operand(const struct assembly *assembly, term value)
{
    return is_variable(value) ? cell_operand(cell_of(assembly, value))
                              : constant_operand(intern_alone(assembly->engine, value));
}

static struct operand add_make(struct assembly *assembly, part_vector *parts, term compound, bool lasts)
{
    struct action *make = add_action(assembly, run_make, NULL, constant_operand(functor_of(compound)));
    if (lasts)
        make->result = assembly_define(assembly, make_variable(assembly->engine));
    push_parts(assembly->engine, parts, cell_operand(make->result), compound);
    return cell_operand(make->result);
}

struct operand assembly_operand(struct assembly *assembly, term value, bool lasts)
{
    if (is_variable(value) || term_is_ground(assembly->engine, value))
        return ready_operand(assembly, value);
    part_vector parts = {0};
    struct operand built = add_make(assembly, &parts, value, lasts);
    while (parts.count > 0) {
        struct part part = vector_pop(&parts);
        struct operand argument = is_compound(part.value) ? add_make(assembly, &parts, part.value, false)
                                                          : ready_operand(assembly, part.value);
        add_action(assembly, run_fill, NULL, part.whole, argument)->number = part.number;
    }
    return built;
}

/* The result of an action is the value of a new variable. It needs a register if it is read later. */
static void name_result(struct assembly *assembly, struct action *action, term variable)
{
    action->result = assembly->is_in_guard || rule_shares(assembly->rule, variable)
                         ? assembly_define(assembly, variable)
                         : locate(assembly, variable, &action->temporary);
}

static void match_parts(struct assembly *assembly, part_vector *parts, const struct action *otherwise)
{
    while (parts->count > 0) {
        struct part part = vector_pop(parts);
        struct action *load = add_action(assembly, run_argument, NULL, part.whole);
        load->number = part.number;
        struct operand subject = cell_operand(load->result);
        if (assembly_is_new(assembly, part.value)) {
            name_result(assembly, load, part.value);
        } else if (is_compound(part.value)) {
            add_action(assembly, run_has_functor, otherwise, subject,
                       constant_operand(functor_of(part.value)));
            push_parts(assembly->engine, parts, subject, part.value);
        } else {
            add_action(assembly, run_identical, otherwise, subject, ready_operand(assembly, part.value));
        }
    }
}

void assembly_match(struct assembly *assembly, struct operand subject, term pattern,
                    const struct action *otherwise)
{
    if (assembly_is_new(assembly, pattern)) {
        name_result(assembly, add_action(assembly, run_copy, NULL, subject), pattern);
    } else if (is_variable(pattern) || term_is_ground(assembly->engine, pattern)) {
        add_action(assembly, run_identical, otherwise, subject, ready_operand(assembly, pattern));
    } else {
        part_vector parts = {0};
        add_action(assembly, run_has_functor, otherwise, subject, constant_operand(functor_of(pattern)));
        push_parts(assembly->engine, &parts, subject, pattern);
        match_parts(assembly, &parts, otherwise);
    }
}

void assembly_match_argument(struct assembly *assembly, struct operand compound, size_t number, term pattern,
                             const struct action *otherwise)
{
    part_vector parts = {0};
    scratch_push(assembly->engine, &parts, {compound, number, pattern});
    match_parts(assembly, &parts, otherwise);
}

void assembly_decide(struct assembly *assembly, struct predicate *routine, term condition, term then,
                     const struct action *otherwise)
{
    struct engine *engine = assembly->engine;
    const term *registers = assembly->environment.items;
    const struct action **link;
    term passed =
        routine_call(engine, entrance_create(engine, assembly->environment.count, &link), registers);
    term failed =
        routine_call(engine, entrance_to(engine, functor_arity(routine->functor), otherwise), registers);
    routine_define(engine, routine, registers,
                   conditional(engine, condition, both(engine, then, passed), failed));
    scratch_push(engine, &assembly->loose_ends, link);
}
