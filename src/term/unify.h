/* Unification. On failure the bindings made so far stay, for backtracking or trial_undo to remove. */
#ifndef SLGD_TERM_UNIFY_H
#define SLGD_TERM_UNIFY_H

#include "term/heap.h"

/* What to do about binding a variable to a term that contains it. */
enum occurs_check {
    OCCURS_BIND,
    OCCURS_FAIL,
    OCCURS_RAISE,
};

static inline enum occurs_check occurs_check_of(const struct engine *engine)
{
    return (enum occurs_check)engine->flags.modes[MODE_OCCURS_CHECK];
}

/* Takes two dereferenced terms that are not the same cell. */
bool unify_different(struct engine *engine, term left, term right, enum occurs_check occurs_check);
/*
 * The occurs check for the machine, which binds a variable to a new compound term before it fills in the
 * arguments. `value` may not go into an argument's cell if it contains that term. Then this gives false, or
 * raises if the flag occurs_check says so.
 */
bool may_fill_cell(struct engine *engine, const term *cell, term value);

static inline bool unify(struct engine *engine, term left, term right)
{
    left = deref(left);
    right = deref(right);
    if (left == right)
        return true;
    if (tag_of(left) == TAG_VARIABLE && !is_variable(right) &&
        likely(occurs_check_of(engine) == OCCURS_BIND)) {
        bind_plain(engine, left, right);
        return true;
    }
    return unify_different(engine, left, right, occurs_check_of(engine));
}

/* The usual last line of a built-in. */
static inline enum status unify_status(struct engine *engine, term left, term right)
{
    return status_of(unify(engine, left, right));
}

bool unify_with_occurs_check(struct engine *engine, term left, term right);
/* Tests for unifiability, and leaves no variable bound or woken. */
bool can_unify(struct engine *engine, term left, term right);
/* Whether binding variables of `general` alone makes the two identical. */
bool term_subsumes(struct engine *engine, term general, term specific);

#endif
