#include "load/determinism.h"

#include "compile/module.h"
#include "term/heap.h"
#include "vm/control.h"
#include "vm/machine.h"

/*
 * A call that returns straight to the checker is being checked already, so a recursion by last calls stays a
 * loop. Nothing is checked while a table is evaluated, where a goal may fail only because it has to wait.
 */
static const code *enter_checked(struct engine *engine, void *data)
{
    const struct predicate *predicate = data;
    struct machine *machine = machine_of(engine);
    struct predicate *checker = library_predicate(engine, "$call_det", 1);
    const struct code_block *checking = checker->clauses->members.items[0]->code;
    if (machine->tables.note_use || (checking && code_block_holds(checking, machine->continuation)))
        return predicate->selection;
    machine->x[0] =
        make_term(engine, ATOM_COLON, predicate->module, goal_in_registers(machine, predicate->functor));
    return go_call(machine, checker);
}

/* '$check_det'(+Indicator) is never undone: the checker asks whether the declaration still stands. */
static enum status check_calls(struct engine *engine, term *arguments)
{
    term module = ATOM_USER;
    term functor = require_qualified_indicator(engine, arguments[0], &module);
    struct predicate *predicate = predicate_ensure(engine, functor, module);
    if (!predicate->check) {
        code *words = memory_allocate(engine, NATIVE_SIZE * sizeof *words);
        predicate->check = native_assemble(engine, words, enter_checked, predicate);
        predicate_select_with(predicate, predicate->selection);
    }
    return STATUS_SUCCESS;
}

const struct builtin determinism_builtins[] = {
    {"$check_det", 1, check_calls, BUILTIN_IMPURE | BUILTIN_TEST},
    {0},
};
