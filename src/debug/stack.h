/*
 * The calls that are under way, innermost first.
 *
 * The frames of a resumed consumer lie on the stack directly above its component's leader. The calls that lay
 * between the two are found in the other consumers that they became.
 */
#ifndef SLGD_DEBUG_STACK_H
#define SLGD_DEBUG_STACK_H

#include "table/table.h"
#include "vm/machine.h"

/* One step of the stack: a call, which has an address, or the evaluation of a table. */
struct stack_step {
    const code *address;       /* within the instruction that made a call */
    const struct table *table; /* the steps so far derive its answers */
    bool is_last_call;         /* see struct last_call; it is stale unless the step before is the library's */
};

/* Gives false to end the walk. */
typedef bool step_visitor(void *context, struct stack_step step);

/* Starts from a return address, and the frame that goes with it. It may allocate scratch memory. */
void stack_walk(struct engine *engine, const code *continuation, const struct frame *frame,
                step_visitor *visit, void *context);

#endif
