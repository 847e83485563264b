/* Building the bodies that the rule compiler hands to the clause compiler. */
#ifndef SLGD_CHR_GOALS_H
#define SLGD_CHR_GOALS_H

#include "term/heap.h"

static inline term both(struct engine *engine, term first, term second)
{
    if (first == ATOM_TRUE || second == ATOM_TRUE)
        return first == ATOM_TRUE ? second : first;
    return make_term(engine, ATOM_COMMA, first, second);
}

static inline term conditional(struct engine *engine, term condition, term then, term otherwise)
{
    if (condition == ATOM_TRUE)
        return then;
    return make_term(engine, ATOM_SEMICOLON, make_term(engine, ATOM_ARROW, condition, then), otherwise);
}

/* One-way matching: see compile/compiler.h. */
static inline term matching(struct engine *engine, term subject, term pattern)
{
    return in_library(engine, make_term(engine, ATOM_MATCH, subject, pattern));
}

#endif
