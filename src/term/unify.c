#include "term/unify.h"

#include "term/error.h"
#include "term/pair_walk.h"
#include "term/word_map.h"

/* A plain variable is bound before an attributed one, and the younger before the older. */
specialised void bind_two_variables(struct engine *engine, term left, term right)
{
    bool bind_left = tag_of(left) == tag_of(right) ? left > right : !is_attributed(left);
    if (bind_left)
        bind_variable(engine, left, right);
    else
        bind_variable(engine, right, left);
}

static bool refuse_cycle(struct engine *engine, term variable, term value, enum occurs_check occurs_check)
{
    if (occurs_check == OCCURS_RAISE)
        raise_error(engine, make_named(engine, "occurs_check", variable, value));
    return false;
}

bool may_fill_cell(struct engine *engine, const term *cell, term value)
{
    size_t base = engine->work.count;
    struct word_map seen = {0};
    term whole = NO_TERM;
    vector_push(engine, &engine->work, value);
    while (whole == NO_TERM && engine->work.count > base) {
        term part = deref(vector_pop(&engine->work));
        if (!is_compound(part) || is_interned(&engine->ground, part) ||
            (*word_map_insert(engine, &seen, part))++ > 0)
            continue;
        if (cell >= arguments_of(part) && cell < arguments_of(part) + arity_of(part))
            whole = part;
        else
            work_push_cells(engine, arguments_of(part), arity_of(part));
    }
    engine->work.count = base;
    word_map_free(engine, &seen);
    return whole == NO_TERM || refuse_cycle(engine, make_variable(engine),
                                            make_general(engine, functor_of(whole)), occurs_check_of(engine));
}

specialised bool bind_checked(struct engine *engine, term variable, term value,
                              enum occurs_check occurs_check)
{
    if (is_variable(value))
        bind_two_variables(engine, variable, value);
    else if (unlikely(occurs_check) && is_compound(value) && term_contains_variable(engine, value, variable))
        return refuse_cycle(engine, variable, value, occurs_check);
    else
        bind_variable(engine, variable, value);
    return true;
}

/* Unifies two different terms that do not have the same functor. */
specialised bool unify_leaves(struct engine *engine, term left, term right, enum occurs_check occurs_check)
{
    if (is_variable(left))
        return bind_checked(engine, left, right, occurs_check);
    if (is_variable(right))
        return bind_checked(engine, right, left, occurs_check);
    if (likely(!is_box(left)) || !is_box(right))
        return false;
    poll_interrupt(engine);
    return boxes_equal(left, right);
}

/* Variables are bound, and so woken, from left to right. */
__attribute__((noinline)) static bool unify_by_walk(struct engine *engine, term left, term right,
                                                    enum occurs_check occurs_check)
{
    struct revisit_guard guard = {0};
    struct pair_walk walk = pair_walk_open(engine, &guard);
    bool unified;
    do {
        if (!have_same_functor(left, right))
            unified = unify_leaves(engine, left, right, occurs_check);
        else if ((unified = !is_interned(&engine->ground, left) || !is_interned(&engine->ground, right)))
            pair_walk_enter(engine, &walk, left, right);
    } while (unified && pair_walk_next(engine, &walk, &left, &right));
    pair_walk_close(engine, &walk);
    return unified;
}

/* The result of unify_quickly. */
enum outcome {
    CLASH,
    UNIFIED,
    NEEDS_WALK,
};

/* Settles the common cases without a function call: a plain variable, or a clash with a constant. */
specialised enum outcome unify_quickly(struct engine *engine, term left, term right)
{
    if (tag_of(left) == TAG_VARIABLE && (tag_of(right) != TAG_VARIABLE || left > right))
        bind_plain(engine, left, right);
    else if (tag_of(right) == TAG_VARIABLE)
        bind_plain(engine, right, left);
    else
        return (is_immediate(left) || is_immediate(right)) && !is_attributed(left) && !is_attributed(right)
                   ? CLASH
                   : NEEDS_WALK;
    return UNIFIED;
}

/*
 * Most terms are flat or clash early, so the arguments are tried in a simple loop first. If that is not
 * enough, a full walk starts from the beginning, and skips the arguments that are identical by now.
 */
bool unify_different(struct engine *engine, term left, term right, enum occurs_check occurs_check)
{
    enum outcome outcome = UNIFIED;
    if (unlikely(occurs_check)) {
        outcome = NEEDS_WALK;
    } else if (have_same_functor(left, right)) {
        const term *lefts = arguments_of(left);
        const term *rights = arguments_of(right);
        for (const term *end = lefts + arity_of(left); lefts < end && outcome == UNIFIED; lefts++, rights++) {
            term first = deref(*lefts);
            term second = deref(*rights);
            if (first != second)
                outcome = unify_quickly(engine, first, second);
        }
    } else {
        outcome = unify_quickly(engine, left, right);
    }
    return outcome == NEEDS_WALK ? unify_by_walk(engine, left, right, occurs_check) : outcome == UNIFIED;
}

bool unify_with_occurs_check(struct engine *engine, term left, term right)
{
    left = deref(left);
    right = deref(right);
    return left == right || unify_different(engine, left, right, OCCURS_FAIL);
}

bool can_unify(struct engine *engine, term left, term right)
{
    struct trial trial = trial_begin(engine);
    bool unified = unify(engine, left, right);
    trial_undo(engine, trial);
    return unified;
}

bool term_subsumes(struct engine *engine, term general, term specific)
{
    term_vector variables = {0};
    term_variables(engine, specific, &variables);
    /* While its variables stand for distinct constants, nothing can bind the specific term. */
    struct trial trial = trial_begin(engine);
    for (size_t i = 0; i < variables.count; i++)
        bind_plain(engine, variables.items[i], MAKE_HEADER(HEADER_NUMBERED, i, 0));
    bool subsumes = unify(engine, general, specific);
    trial_undo(engine, trial);
    scratch_free(engine, variables.items);
    return subsumes;
}
