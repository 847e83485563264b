/*
 * The dispatch loop. Each instruction is a small function, which says how the run goes on. A handler is one
 * such function, or those of a sequence (see compile/sequences.h), inlined; it ends by jumping straight to
 * the next handler. The machine's registers stay in memory, so that C code can be called, and can raise, at
 * any point.
 */
#include <math.h>

#include "arithmetic/operations.h"
#include "arithmetic/small.h"
#include "compile/flat_facts.h"
#include "compile/sequences.h"
#include "compile/switch_cases.h"
#include "term/error.h"
#include "term/order.h"
#include "term/unify.h"
#include "vm/internal.h"

/* What passes from one instruction to the next in the processor's own registers. */
struct run {
    const code *pc;
    term *cell; /* the next one of the compound term being read or written */
    bool writing;
};

enum flow {
    ONWARD, /* to the instruction that follows this one in a sequence */
    JUMPED,
    FAILED,
    STOPPED,
};

#define UNUSED __attribute__((unused))
#define INSTRUCTION(name)                                                                          \
    specialised enum flow run_##name(UNUSED struct machine *machine, UNUSED struct engine *engine, \
                                     UNUSED struct run *run, UNUSED const code *pc)
#define X_(position) (machine->x[pc[position].number])
#define Y_(position) (machine->frame->slots[pc[position].number])
#define GO(address) (run->pc = (address), JUMPED)
#define NEXT(operands) (run->pc = pc + 1 + (operands), ONWARD)
/* Ends a test, whose label is its last operand. */
#define PASS_IF(condition, operands) ((condition) ? NEXT(operands) : GO(pc[operands].target))

/* The heap is checked at calls and returns: see has_event. */
static inline term *heap_take(struct engine *engine, size_t count)
{
    engine->heap_top += count;
    return engine->heap_top - count;
}

/*
 * Tests a tag by subtracting it. Finding the term's cells needs the same subtraction, so this is nearly
 * free.
 */
specialised bool has_tag(term value, enum tag tag)
{
    return ((value - tag) & 7) == 0;
}

static inline void note_origin(struct machine *machine, const code *pc, const struct builtin *builtin)
{
    machine->origin = pc;
    machine->builtin = builtin;
}

#include "vm/instructions/arithmetic.inc"
#include "vm/instructions/choice.inc"
#include "vm/instructions/control.inc"
#include "vm/instructions/data.inc"
#include "vm/instructions/test.inc"
#include "vm/instructions/unify.inc"
/* These use functions that the files above define. */
#include "vm/instructions/select.inc"

INSTRUCTION(NONE)
{
    return ONWARD;
}

#define PERFORM(name)                                           \
    flow = run_##name(machine, &machine->engine, &run, run.pc); \
    if (flow == FAILED)                                         \
        goto fail;                                              \
    if (flow == STOPPED)                                        \
        return (enum status)run.pc[1].number;                   \
    if (flow == JUMPED)                                         \
        goto *run.pc->handler;

#define HANDLER(label, a, b, c, d, e) \
    handle_##label : PERFORM(a) PERFORM(b) PERFORM(c) PERFORM(d) PERFORM(e) goto *run.pc->handler;
#define HANDLER_ADDRESS(label, ...) &&handle_##label,

enum status machine_run(struct machine *machine, const code *start, const void *const **handlers)
{
    static const void *const handler_table[] = {
#define X(...) SPELL_OUT(HANDLER_ADDRESS, __VA_ARGS__)
        INSTRUCTIONS(X) SEQUENCES(X)
#undef X
    };
    if (!machine) {
        *handlers = handler_table;
        return STATUS_SUCCESS;
    }
    struct run run = {start, machine->engine.heap_top, false};
    enum flow flow;
    goto *run.pc->handler;

#define X(...) SPELL_OUT(HANDLER, __VA_ARGS__)
    INSTRUCTIONS(X)
    SEQUENCES(X)
#undef X
fail:
    run.pc = backtrack(machine);
    goto *run.pc->handler;
}
