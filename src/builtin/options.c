#include "builtin/options.h"

#include "builtin/output.h"
#include "syntax/operator.h"
#include "term/require.h"
#include "term/unify.h"

static bool is_equation(term option)
{
    return has_functor(option, FUNCTOR(ATOM_UNIFY, 2));
}

term require_options(struct engine *engine, term options)
{
    require_list(engine, options);
    for (term rest = options; is_pair(rest); rest = argument_of(rest, 1)) {
        term option = argument_of(rest, 0);
        if (arity_of(option) != 1 && !is_equation(option))
            raise_expected(engine, "option", option);
    }
    return options;
}

term option_value(const struct engine *engine, term options, const char *name)
{
    term value = NO_TERM;
    for (; is_pair(options); options = argument_of(options, 1)) {
        term option = argument_of(options, 0);
        if (is_atom_named(engine, is_equation(option) ? argument_of(option, 0) : name_of(option), name))
            value = argument_of(option, arity_of(option) - 1);
    }
    return value;
}

bool option_boolean(struct engine *engine, term options, const char *name, bool otherwise)
{
    term value = option_value(engine, options, name);
    if (value == NO_TERM)
        return otherwise;
    if (value == ATOM_TRUE || is_atom_named(engine, value, "on"))
        return true;
    if (value != ATOM_FALSE && !is_atom_named(engine, value, "off"))
        raise_expected(engine, "bool", value);
    return false;
}

term option_module(struct engine *engine, term options)
{
    term module = option_value(engine, options, "module");
    return module == NO_TERM ? engine->operators->module : require_atom(engine, module);
}

bool option_unify(struct engine *engine, term options, const char *name, term value)
{
    term wanted = option_value(engine, options, name);
    return wanted == NO_TERM || unify(engine, wanted, value);
}

void options_warn_of_unheeded(struct engine *engine, term options, const char *purpose,
                              const struct unheeded_option *unheeded)
{
    for (; is_pair(options) && unheeded->name; unheeded++) {
        term value = option_value(engine, options, unheeded->name);
        if (value == NO_TERM || (unheeded->harmless && is_atom_named(engine, value, unheeded->harmless)))
            continue;
        struct buffer message = {0};
        buffer_add_format(engine, &message, "the %s option %s has no effect", purpose, unheeded->name);
        output_warn_once(engine, buffer_text(&message));
        buffer_free(engine, &message);
    }
}
