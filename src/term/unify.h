/* Unification. On failure the bindings made so far stay, for backtracking or trial_undo to remove. */
#ifndef SLGD_TERM_UNIFY_H
#define SLGD_TERM_UNIFY_H

#include "term/heap.h"

/* Takes two dereferenced terms that are not the same cell. */
bool unify_different(struct engine *engine, term left, term right, bool occurs_check);

static inline bool unify(struct engine *engine, term left, term right)
{
    left = deref(left);
    right = deref(right);
    if (left == right)
        return true;
    if (tag_of(left) == TAG_VARIABLE && !is_variable(right)) {
        bind_plain(engine, left, right);
        return true;
    }
    return unify_different(engine, left, right, false);
}

/* The usual last line of a built-in. */
static inline enum status unify_status(struct engine *engine, term left, term right)
{
    return status_of(unify(engine, left, right));
}

bool unify_with_occurs_check(struct engine *engine, term left, term right);
/* Binds and wakes nothing. */
bool can_unify(struct engine *engine, term left, term right);
/* Whether binding variables of `general` alone makes the two identical. */
bool term_subsumes(struct engine *engine, term general, term specific);

#endif
