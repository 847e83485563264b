/* The state that this folder's files share. */
#ifndef SLGD_DEBUG_DEBUGGER_H
#define SLGD_DEBUG_DEBUGGER_H

#include "compile/code_map.h"
#include "debug/profiler.h"
#include "debug/tracer.h"
#include "vm/machine.h"

struct debugger {
    struct code_map code_map;
    struct record *backtrace;
    uint64_t request_began; /* on the engine's clock */
    struct stop_report stop;
    struct record *stop_texts; /* the terms of `stop`, which cannot stay on the heap */
    struct tracer tracer;
    struct profiler profiler;
};

static inline struct debugger *debugger_of(struct engine *engine)
{
    return machine_of(engine)->observer.debugger;
}

static inline struct tracer *tracer_of(struct engine *engine)
{
    return &debugger_of(engine)->tracer;
}

/* Turns the machine's reporting of events on if the tracer or the profiler is on, and otherwise off. */
void debugger_observe(struct engine *engine);
/* For built-ins that only the library may call. */
void private_builtins_define(struct engine *engine, const struct builtin *builtins);

/*
 * Runs work that must not disturb the program: it may exceed the memory limit, is not stopped by an
 * interrupt that is already pending, and leaves nothing on the heap. If it raises all the same, the rest of
 * it is left undone.
 */
void run_aside(struct engine *engine, enum status (*work)(struct engine *engine, void *data), void *data);

#endif
