/* Built-ins that count on backtracking. */
#include "arithmetic/operations.h"
#include "builtin/builtins.h"
#include "term/require.h"
#include "term/unify.h"
#include "vm/machine.h"

/* The usual case of between/3: it counts, and both bounds are small. */
static enum status count_between(struct engine *engine, term *arguments)
{
    int64_t offset = small_value(arguments[3]);
    int64_t value = small_value(arguments[0]) + offset;
    if (value > small_value(arguments[1]))
        return STATUS_FAILURE;
    arguments[3] = make_small(offset + 1);
    if (value < small_value(arguments[1]))
        builtin_keep_choice(engine);
    bind_variable(engine, arguments[2], make_small(value));
    return STATUS_SUCCESS;
}

static enum status between(struct engine *engine, term *arguments)
{
    if (is_small(arguments[0]) && is_small(arguments[1]) && is_variable(arguments[2]))
        return count_between(engine, arguments);
    term low = require_integer(engine, arguments[0]);
    term high = arguments[1];
    term *offset = &arguments[3];
    bool is_endless =
        is_atom(high) && (is_atom_named(engine, high, "inf") || is_atom_named(engine, high, "infinite"));
    if (!is_endless)
        require_integer(engine, high);
    bool is_test = !is_variable(arguments[2]);
    term value = is_test ? require_integer(engine, arguments[2]) : number_add(engine, (term[]){low, *offset});
    int order = is_endless ? -1 : number_compare(value, high);
    if (is_test || order > 0)
        return status_of(order <= 0 && number_compare(low, value) <= 0);
    *offset = make_small(small_value(*offset) + 1);
    if (order < 0)
        builtin_keep_choice(engine);
    return unify_status(engine, arguments[2], value);
}

static enum status repeat(struct engine *engine, term *arguments)
{
    (void)arguments;
    builtin_keep_choice(engine);
    return STATUS_SUCCESS;
}

const struct builtin enumeration_builtins[] = {
    {"between", 3, between, BUILTIN_NONDETERMINISTIC},
    {"repeat", 0, repeat, BUILTIN_ISO | BUILTIN_NONDETERMINISTIC},
    {0},
};
