/*
 * A walk over two terms in step, depth first and from left to right. It reads their arguments in place, and
 * touches the work stack only to go down from an argument that is not the last.
 */
#ifndef SLGD_TERM_PAIR_WALK_H
#define SLGD_TERM_PAIR_WALK_H

#include "term/walk.h"

struct pair_walk {
    const term *lefts, *rights;
    size_t remaining;
    size_t base; /* of the work stack */
    struct revisit_guard *guard;
};

specialised struct pair_walk pair_walk_open(const struct engine *engine, struct revisit_guard *guard)
{
    return (struct pair_walk){.base = engine->work.count, .guard = guard};
}

/* Makes the walk visit the arguments of two compound terms of one arity next, unless it has already. */
specialised void pair_walk_enter(struct engine *engine, struct pair_walk *walk, term left, term right)
{
    if (is_revisit(engine, walk->guard, left, right))
        return;
    if (walk->remaining > 0) {
        vector_reserve(engine, &engine->work, 3);
        term *saved = engine->work.items + engine->work.count;
        engine->work.count += 3;
        saved[0] = (term)walk->lefts;
        saved[1] = (term)walk->rights;
        saved[2] = walk->remaining;
    }
    walk->lefts = arguments_of(left);
    walk->rights = arguments_of(right);
    walk->remaining = arity_of(left);
}

/* Gives the next two terms that are not the same cell, dereferenced; or false at the end. */
specialised bool pair_walk_next(struct engine *engine, struct pair_walk *walk, term *left, term *right)
{
    do {
        if (walk->remaining == 0) {
            if (engine->work.count == walk->base)
                return false;
            const term *saved = engine->work.items + (engine->work.count -= 3);
            walk->lefts = (const term *)saved[0];
            walk->rights = (const term *)saved[1];
            walk->remaining = saved[2];
        }
        walk->remaining--;
        *left = deref(*walk->lefts++);
        *right = deref(*walk->rights++);
    } while (*left == *right);
    return true;
}

specialised void pair_walk_close(struct engine *engine, const struct pair_walk *walk)
{
    engine->work.count = walk->base;
    revisit_guard_close(engine, walk->guard);
}

/* Whether two dereferenced terms are compound, with the same name and arity. */
specialised bool have_same_functor(term left, term right)
{
    return is_structure(left) ? is_structure(right) && *cells_of(left) == *cells_of(right)
                              : is_pair(left) && is_pair(right);
}

#endif
