/*
 * A constraint such as #=/2 is plain arithmetic when its variables are integers. Its goal is compiled as a
 * test for that, the arithmetic in line, and otherwise the built-in.
 */
#ifndef SLGD_COMPILE_SHORTCUT_H
#define SLGD_COMPILE_SHORTCUT_H

#include "compile/steps.h"

struct shortcut {
    term condition, arithmetic;
};

/* The goal is small, and its variables are numbered. False if it can never be plain arithmetic. */
bool shortcut_find(const struct clause_steps *clause, term goal, term comparison, struct shortcut *shortcut);

#endif
