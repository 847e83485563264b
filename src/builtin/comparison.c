/* Comparing and sorting terms. */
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

static enum status sort_list(struct engine *engine, term *arguments, bool keeps_duplicates)
{
    term_vector items = require_items(engine, arguments[0]);
    terms_sort(engine, items.items, items.count, NULL, NULL);
    size_t kept = 0;
    vector_each (item, &items)
        if (keeps_duplicates || kept == 0 || !terms_identical(engine, items.items[kept - 1], *item))
            items.items[kept++] = *item;
    arguments[1] = make_list(engine, items.items, kept, ATOM_NIL);
    scratch_free(engine, items.items);
    return STATUS_SUCCESS;
}

static enum status sort(struct engine *engine, term *arguments)
{
    return sort_list(engine, arguments, false);
}

static enum status sort_keeping_duplicates(struct engine *engine, term *arguments)
{
    return sort_list(engine, arguments, true);
}

const struct builtin comparison_builtins[] = {
    {"compare", 3, compare, BUILTIN_ISO},
    {"@<", 2, before, BUILTIN_ISO | BUILTIN_TEST},
    {"@>", 2, after, BUILTIN_ISO | BUILTIN_TEST},
    {"@=<", 2, not_after, BUILTIN_ISO | BUILTIN_TEST},
    {"@>=", 2, not_before, BUILTIN_ISO | BUILTIN_TEST},
    {"=@=", 2, variants, BUILTIN_TEST},
    {"subsumes_term", 2, subsumes, BUILTIN_ISO | BUILTIN_TEST},
    {"sort", 2, sort, BUILTIN_ISO | BUILTIN_TEST, .results = 1},
    {"msort", 2, sort_keeping_duplicates, BUILTIN_TEST, .results = 1},
    {0},
};
