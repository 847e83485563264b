/* Taking terms apart, and making them. */
#include "builtin/builtins.h"
#include "term/require.h"
#include "term/unify.h"
#include "term/walk.h"
#include "vm/machine.h"

static term require_functor(struct engine *engine, term name, size_t arity)
{
    if (!is_atom(name))
        raise_expected(engine, is_compound(name) ? "atomic" : "callable", name);
    if (arity > HEADER_SIZE_MAX)
        raise_out_of_memory(engine);
    return FUNCTOR(name, arity);
}

static enum status functor(struct engine *engine, term *arguments)
{
    term value = arguments[0];
    if (!is_variable(value))
        return status_of(unify(engine, arguments[1], is_compound(value) ? name_of(value) : value) &&
                         unify(engine, arguments[2], make_small((int64_t)arity_of(value))));
    size_t arity = require_size(engine, arguments[2]);
    if (arity == 0 && is_atomic(arguments[1]))
        return unify_status(engine, value, arguments[1]);
    return unify_status(engine, value, make_general(engine, require_functor(engine, arguments[1], arity)));
}

/* arg/3 with its position known. */
static enum status known_argument(struct engine *engine, term *arguments)
{
    size_t index = (size_t)require_small(engine, arguments[0]) - 1;
    if (index >= arity_of(require_compound(engine, arguments[1])))
        return STATUS_FAILURE;
    arguments[2] = arguments_of(arguments[1])[index];
    return STATUS_SUCCESS;
}

static enum status univ(struct engine *engine, term *arguments)
{
    term value = arguments[0];
    if (!is_variable(value)) {
        term rest =
            make_list(engine, is_compound(value) ? arguments_of(value) : NULL, arity_of(value), ATOM_NIL);
        return unify_status(engine, arguments[1],
                            make_pair(engine, is_compound(value) ? name_of(value) : value, rest));
    }
    size_t length = require_list(engine, arguments[1]);
    if (length == 0)
        raise_domain(engine, "non_empty_list", ATOM_NIL);
    term list = arguments[1];
    if (length == 1 && is_atomic(argument_of(list, 0)))
        return unify_status(engine, value, argument_of(list, 0));
    term compound = allocate_compound(engine, require_functor(engine, argument_of(list, 0), length - 1));
    for (size_t i = 0; i + 1 < length; i++) {
        list = argument_of(list, 1);
        arguments_of(compound)[i] = cells_of(list)[0];
    }
    return unify_status(engine, value, compound);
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

static enum status list_variables(struct engine *engine, term *arguments)
{
    term_vector variables = {0};
    term_variables(engine, arguments[0], &variables);
    arguments[1] = make_list(engine, variables.items, variables.count, ATOM_NIL);
    scratch_free(engine, variables.items);
    return STATUS_SUCCESS;
}

static enum status ground(struct engine *engine, term *arguments)
{
    return status_of(term_is_ground(engine, arguments[0]));
}

/* '$skip_list'(List, Length, Tail) */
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
    {"term_variables", 2, list_variables, BUILTIN_ISO | BUILTIN_TEST, .results = 1},
    {"ground", 1, ground, BUILTIN_ISO | BUILTIN_TEST},
    {"$skip_list", 3, skip_list, BUILTIN_TEST, .results = 2},
    {0},
};
