#include "term/require.h"

#include "term/number.h"
#include "term/walk.h"

static term require(struct engine *engine, bool holds, const char *type, term value)
{
    if (!holds)
        raise_expected(engine, type, value);
    return value;
}

term require_atom(struct engine *engine, term value)
{
    return require(engine, is_atom(value), "atom", value);
}

term require_callable(struct engine *engine, term value)
{
    return require(engine, is_callable(value), "callable", value);
}

term require_compound(struct engine *engine, term value)
{
    return require(engine, is_compound(value), "compound", value);
}

term require_variable(struct engine *engine, term value)
{
    if (!is_variable(value))
        raise_error(engine, make_named(engine, "uninstantiation_error", value));
    return value;
}

term require_integer(struct engine *engine, term value)
{
    return require(engine, is_integer(value), "integer", value);
}

int64_t require_small(struct engine *engine, term value)
{
    if (is_small(require_integer(engine, value)))
        return small_value(value);
    return rational_sign(value) < 0 ? SMALL_MIN : SMALL_MAX;
}

size_t require_size(struct engine *engine, term value)
{
    int64_t size = require_small(engine, value);
    if (size < 0)
        raise_domain(engine, "not_less_than_zero", value);
    return (size_t)size;
}

size_t require_list(struct engine *engine, term value)
{
    size_t length;
    term tail = list_skip(value, &length);
    if (is_variable(tail))
        raise_instantiation(engine);
    require(engine, tail == ATOM_NIL, "list", value);
    return length;
}

term_vector require_items(struct engine *engine, term value)
{
    term_vector items = {0};
    size_t length = require_list(engine, value);
    scratch_reserve(engine, &items, length);
    for (; items.count < length; value = argument_of(value, 1))
        items.items[items.count++] = argument_of(value, 0);
    return items;
}

static term without_modules(struct engine *engine, term value)
{
    if (has_functor(value, FUNCTOR(ATOM_COLON, 2)) && !term_is_acyclic(engine, value))
        raise_type(engine, "acyclic_term", value);
    while (has_functor(value, FUNCTOR(ATOM_COLON, 2)))
        value = argument_of(value, 1);
    return value;
}

term require_indicator(struct engine *engine, term value)
{
    term indicator = without_modules(engine, value);
    bool is_grammar = has_functor(indicator, FUNCTOR(ATOM_QUOTIENT, 2));
    require(engine, is_grammar || has_functor(indicator, FUNCTOR(ATOM_SLASH, 2)), "predicate_indicator",
            indicator);
    term name = require_atom(engine, without_modules(engine, argument_of(indicator, 0)));
    size_t arity = require_size(engine, argument_of(indicator, 1)) + (is_grammar ? 2 : 0);
    if (arity > HEADER_SIZE_MAX)
        raise_representation(engine, "max_procedure_arity");
    return FUNCTOR(name, arity);
}
