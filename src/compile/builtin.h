/* How a predicate written in C is declared. Each topic lists its own in an array that ends with {0}. */
#ifndef SLGD_COMPILE_BUILTIN_H
#define SLGD_COMPILE_BUILTIN_H

#include "compile/code.h"
#include "term/engine.h"

#define BUILTIN_ARITY_MAX 16
#define BUILTIN_STATE_CELLS 4

enum builtin_flag {
    BUILTIN_IMPURE = EFFECT_IMPURE,               /* taints the table that runs it */
    BUILTIN_READS_PROGRAM = EFFECT_READS_PROGRAM, /* makes that table depend on the whole program */
    BUILTIN_EFFECTS = BUILTIN_IMPURE | BUILTIN_READS_PROGRAM,
    BUILTIN_ISO = 4,  /* a program may not define it */
    BUILTIN_TEST = 8, /* binds and assigns nothing, so as a condition it needs no choice point */
    /*
     * Runs under a choice point, which is removed unless it calls builtin_keep_choice. BUILTIN_STATE_CELLS
     * cells follow its arguments, start as the integer 0, and last from one try to the next. They may hold
     * atoms, small integers, and terms that were there before the first try.
     */
    BUILTIN_NONDETERMINISTIC = 16,
};

/* The arguments are dereferenced. It raises exceptions (see term/error.h), and never runs Prolog. */
typedef enum status builtin_function(struct engine *engine, term *arguments);

struct builtin {
    const char *name;
    size_t arity;
    builtin_function *function;
    unsigned flags;
    /*
     * How many of the last arguments are results. The function overwrites those without reading them, and
     * the machine then unifies them with what the caller passed.
     */
    size_t results;
    /* Set instead of `function` for a built-in that is a native. Its `data` argument is its predicate. */
    native_function *control;
    /* The name of the arithmetic comparison that it amounts to on integers, if any: see shortcut.h. */
    term on_integers;
};

#endif
