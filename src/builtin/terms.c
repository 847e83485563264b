/* Taking terms apart, and making them. */
#include "builtin/builtins.h"
#include "term/require.h"
#include "term/unify.h"
#include "term/walk.h"
#include "vm/machine.h"

static term require_functor(struct engine *engine, term name, size_t arity)
{
    if (!is_atom(name))
        raise_expected(engine, is_compound(name) ? "atomic" : "atom", name);
    if (arity > HEADER_SIZE_MAX)
        raise_out_of_memory(engine);
    return FUNCTOR(name, arity);
}

static term principal_name(struct engine *engine, term value)
{
    if (is_structure(value) && arity_of(value) == 0)
        raise_domain(engine, "compound_non_zero_arity", value);
    return is_compound(value) ? name_of(value) : value;
}

static enum status functor(struct engine *engine, term *arguments)
{
    term value = arguments[0];
    if (!is_variable(value))
        return status_of(unify(engine, arguments[1], principal_name(engine, value)) &&
                         unify(engine, arguments[2], make_small((int64_t)arity_of(value))));
    if (!is_atomic(arguments[1]))
        raise_expected(engine, "atomic", arguments[1]);
    size_t arity = require_size(engine, arguments[2]);
    if (arity == 0)
        return unify_status(engine, value, arguments[1]);
    return unify_status(engine, value, make_general(engine, require_functor(engine, arguments[1], arity)));
}

/* arg/3 with its position known. */
static enum status known_argument(struct engine *engine, term *arguments)
{
    size_t index = require_size(engine, arguments[0]) - 1;
    if (index >= arity_of(require_compound(engine, arguments[1])))
        return STATUS_FAILURE;
    arguments[2] = arguments_of(arguments[1])[index];
    return STATUS_SUCCESS;
}

static term list_arguments(struct engine *engine, term value)
{
    return make_list(engine, is_compound(value) ? arguments_of(value) : NULL, arity_of(value), ATOM_NIL);
}

static term compound_from_list(struct engine *engine, term name, term list, size_t length)
{
    term compound = allocate_compound(engine, require_functor(engine, name, length));
    for (size_t i = 0; i < length; i++, list = argument_of(list, 1))
        arguments_of(compound)[i] = cells_of(list)[0];
    return compound;
}

static enum status univ(struct engine *engine, term *arguments)
{
    term value = arguments[0];
    term list = arguments[1];
    if (!is_variable(value) && (is_variable(list) || is_pair(list)))
        return unify_status(engine, list,
                            make_pair(engine, principal_name(engine, value), list_arguments(engine, value)));
    size_t length = require_list(engine, list);
    if (length == 0)
        raise_domain(engine, "non_empty_list", ATOM_NIL);
    term name = argument_of(list, 0);
    if (length == 1 && is_atomic(name))
        return unify_status(engine, value, name);
    return unify_status(engine, value, compound_from_list(engine, name, argument_of(list, 1), length - 1));
}

static enum status compound_name_arguments(struct engine *engine, term *arguments)
{
    term value = arguments[0];
    if (is_variable(value))
        return unify_status(
            engine, value,
            compound_from_list(engine, arguments[1], arguments[2], require_list(engine, arguments[2])));
    return status_of(unify(engine, arguments[1], name_of(require_compound(engine, value))) &&
                     unify(engine, arguments[2], list_arguments(engine, value)));
}

static enum status compound_name_arity(struct engine *engine, term *arguments)
{
    if (!is_variable(arguments[0]))
        return status_of(unify(engine, arguments[1], name_of(require_compound(engine, arguments[0]))) &&
                         unify(engine, arguments[2], make_small((int64_t)arity_of(arguments[0]))));
    term name = require_atom(engine, arguments[1]);
    size_t arity = require_size(engine, arguments[2]);
    term general = require_functor(engine, name, arity);
    return unify_status(engine, arguments[0],
                        arity == 0 ? allocate_compound(engine, general) : make_general(engine, general));
}

static enum status copy(struct engine *engine, term *arguments)
{
    arguments[1] = term_copy(engine, arguments[0], COPY_ATTRIBUTES);
    return STATUS_SUCCESS;
}

static enum status copy_without_attributes(struct engine *engine, term *arguments)
{
    arguments[1] = term_copy(engine, arguments[0], COPY_PLAIN);
    return STATUS_SUCCESS;
}

static enum status is_list(struct engine *engine, term *arguments)
{
    (void)engine;
    size_t length;
    return status_of(list_skip(arguments[0], &length) == ATOM_NIL);
}

static enum status is_acyclic(struct engine *engine, term *arguments)
{
    return status_of(term_is_acyclic(engine, arguments[0]));
}

static enum status is_cyclic(struct engine *engine, term *arguments)
{
    return status_of(!term_is_acyclic(engine, arguments[0]));
}

/* The cells that a copy takes, shared parts counted once. */
static enum status term_size(struct engine *engine, term *arguments)
{
    term *block = copy_to_block(engine, arguments[0], COPY_DUPLICATE, NULL);
    arguments[1] = make_small(engine->heap_top - block - 1);
    engine->heap_top = block;
    return STATUS_SUCCESS;
}

/* '$list_end'(List, Length, Tail) */
static enum status skip_list(struct engine *engine, term *arguments)
{
    (void)engine;
    size_t length;
    arguments[2] = list_skip(arguments[0], &length);
    arguments[1] = make_small((int64_t)length);
    return STATUS_SUCCESS;
}

const struct builtin term_builtins[] = {
    {"functor", 3, functor, BUILTIN_ISO},
    {"$arg", 3, known_argument, BUILTIN_TEST, .results = 1},
    {"=..", 2, univ, BUILTIN_ISO},
    {"copy_term", 2, copy, BUILTIN_ISO | BUILTIN_TEST, .results = 1},
    {"copy_term_nat", 2, copy_without_attributes, BUILTIN_TEST, .results = 1},
    {"compound_name_arguments", 3, compound_name_arguments},
    {"compound_name_arity", 3, compound_name_arity},
    {"is_list", 1, is_list, BUILTIN_TEST},
    {"acyclic_term", 1, is_acyclic, BUILTIN_ISO | BUILTIN_TEST},
    {"cyclic_term", 1, is_cyclic, BUILTIN_TEST},
    {"term_size", 2, term_size, BUILTIN_TEST, .results = 1},
    {"$list_end", 3, skip_list, BUILTIN_TEST, .results = 2},
    {0},
};
