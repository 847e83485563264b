/* What the machine's own files share. */
#ifndef SLGD_VM_INTERNAL_H
#define SLGD_VM_INTERNAL_H

#include "compile/module.h"
#include "vm/machine.h"

/* run.c. With a NULL machine it only gives its handlers. */
enum status machine_run(struct machine *machine, const code *start, const void *const **handlers);

/* entry.c */
native_function prepare_predicate, retry_builtin;
const code *call_unknown(struct machine *machine, term functor, term module);

const code *call_in_context(struct machine *machine, const struct predicate *callee, term module);

/* As go_call, for a caller that has not yet put its module on the arguments that need it. */
static inline const code *go_call_from(struct machine *machine, struct predicate *callee, term module)
{
    if (needs_context(callee, module))
        return call_in_context(machine, callee, module);
    for (unsigned wanted = arguments_to_qualify(callee, module); wanted != 0; wanted &= wanted - 1) {
        term *argument = &machine->x[__builtin_ctz(wanted)];
        *argument = qualify(&machine->engine, module, *argument);
    }
    return go_call(machine, callee);
}

const code *enter_uncompiled(struct machine *machine, struct predicate *predicate, struct clause *clause);

/* call.c */
extern const struct builtin call_builtins[];
void compiled_goals_retire(struct machine *machine);

/* exception.c */
extern const struct builtin exception_builtins[];
void exceptions_open(struct machine *machine);
/* Unwinds after a raise, and gives where to go on: NULL if nothing in the query catches it. */
const code *handle_exception(struct machine *machine);
/* Removes the choice points newer than one, and undoes all since. `bag_count` bags stay open. */
void unwind_to(struct machine *machine, struct choice *choice, size_t bag_count);

/* time_limit.c */
void time_limits_open(struct machine *machine);
/* Closes the limits that were set since a choice point. */
void time_limits_unwind(struct machine *machine, const struct choice *kept);
/* If the interrupt is the end of a limit that this query set, closes it and gives its choice point. */
struct choice *time_limit_take_ended(struct machine *machine);

/* bag.c */
extern const struct builtin bag_builtins[];
void bags_keep(struct machine *machine, size_t count);

/* query.c */
struct query_state {
    struct choice *outer;
    size_t bag_count;
    size_t phase;
};

void queries_open(struct machine *machine);

/* event.c */
void events_open(struct machine *machine);
const code *handle_event_at(struct machine *machine, struct predicate *predicate, const code *site);
/* Has the next event collect and reclaim, as after running out of memory. */
void request_tidying(struct machine *machine);
/* Collects and reclaims if it is due, with `arity` registers live. */
void tidy_if_due(struct machine *machine, size_t arity);

/* collector.c */
struct stack_visitor {
    void (*slot)(void *context, term *slot);
    void (*address)(void *context, const void *address); /* code, or a choice point's state; may be NULL */
    void *context;
};

/* Visits every live slot and saved argument, some of them more than once. */
void stack_visit(struct machine *machine, const struct stack_visitor *visitor);
void collect_heap(struct machine *machine, size_t arity);

#endif
