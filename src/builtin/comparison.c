/* Comparing terms, and asking whether they unify. */
#include "builtin/builtins.h"
#include "term/order.h"
#include "term/require.h"
#include "term/unify.h"

static enum status compare(struct engine *engine, term *arguments)
{
    term order = arguments[0];
    if (!is_variable(order) && require_atom(engine, order) != ATOM_LESS && order != ATOM_UNIFY &&
        order != ATOM_GREATER)
        raise_domain(engine, "order", order);
    const term names[] = {ATOM_LESS, ATOM_UNIFY, ATOM_GREATER};
    return unify_status(engine, order, names[term_compare(engine, arguments[1], arguments[2]) + 1]);
}

static enum status before(struct engine *engine, term *arguments)
{
    return status_of(term_compare(engine, arguments[0], arguments[1]) < 0);
}

static enum status after(struct engine *engine, term *arguments)
{
    return status_of(term_compare(engine, arguments[0], arguments[1]) > 0);
}

static enum status not_after(struct engine *engine, term *arguments)
{
    return status_of(term_compare(engine, arguments[0], arguments[1]) <= 0);
}

static enum status not_before(struct engine *engine, term *arguments)
{
    return status_of(term_compare(engine, arguments[0], arguments[1]) >= 0);
}

static enum status variants(struct engine *engine, term *arguments)
{
    return status_of(terms_are_variants(engine, arguments[0], arguments[1]));
}

static enum status subsumes(struct engine *engine, term *arguments)
{
    return status_of(term_subsumes(engine, arguments[0], arguments[1]));
}

static enum status not_variants(struct engine *engine, term *arguments)
{
    return status_of(!terms_are_variants(engine, arguments[0], arguments[1]));
}

static enum status unify_soundly(struct engine *engine, term *arguments)
{
    return status_of(unify_with_occurs_check(engine, arguments[0], arguments[1]));
}

static enum status is_decided(struct engine *engine, term *arguments)
{
    return status_of(terms_identical(engine, arguments[0], arguments[1]) ||
                     !can_unify(engine, arguments[0], arguments[1]));
}

/* Reads the bindings off the trail, newest first. */
static enum status unifiable(struct engine *engine, term *arguments)
{
    struct trial trial = trial_begin(engine);
    bool unified = unify(engine, arguments[0], arguments[1]);
    term bindings = ATOM_NIL;
    for (const struct trail_entry *entry = trial.trail; unified && entry < engine->trail_top; entry++)
        bindings = make_pair(engine, make_term(engine, ATOM_UNIFY, entry->old, *entry->cell), bindings);
    trial_undo(engine, trial);
    arguments[2] = bindings;
    return status_of(unified);
}

const struct builtin comparison_builtins[] = {
    {"compare", 3, compare, BUILTIN_ISO},
    {"@<", 2, before, BUILTIN_ISO | BUILTIN_TEST},
    {"@>", 2, after, BUILTIN_ISO | BUILTIN_TEST},
    {"@=<", 2, not_after, BUILTIN_ISO | BUILTIN_TEST},
    {"@>=", 2, not_before, BUILTIN_ISO | BUILTIN_TEST},
    {"=@=", 2, variants, BUILTIN_TEST},
    {"subsumes_term", 2, subsumes, BUILTIN_ISO | BUILTIN_TEST},
    {"\\=@=", 2, not_variants, BUILTIN_TEST},
    {"unify_with_occurs_check", 2, unify_soundly, BUILTIN_ISO},
    {"?=", 2, is_decided, BUILTIN_TEST},
    {"unifiable", 3, unifiable, BUILTIN_TEST, .results = 1},
    {0},
};
