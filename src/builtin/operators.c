/* Declaring operators, and listing them. */
#include "builtin/builtins.h"
#include "compile/module.h"
#include "syntax/operator.h"
#include "term/require.h"
#include "vm/machine.h"

/* A bar that binds tighter than this could not be told from the one in a list. */
#define BAR_PRIORITY_MIN 1001

static int require_priority(struct engine *engine, term value)
{
    int64_t priority = require_small(engine, value);
    if (priority < 0 || priority > PRIORITY_MAX)
        raise_domain(engine, "operator_priority", value);
    return (int)priority;
}

static enum operator_type require_type(struct engine *engine, term value)
{
    require_atom(engine, value);
    for (enum operator_type type = 0; type < OPERATOR_TYPE_COUNT; type++)
        if (is_atom_named(engine, value, operator_type_name(type)))
            return type;
    raise_domain(engine, "operator_specifier", value);
}

static term require_name(struct engine *engine, term value, struct operator_definition definition,
                         term *module)
{
    term name = require_atom(engine, strip_owner(engine, value, module));
    if (name == ATOM_COMMA)
        raise_permission(engine, "modify", "operator", name);
    if (name == ATOM_BAR && (operator_fixity(definition.type) != FIXITY_INFIX ||
                             (definition.priority > 0 && definition.priority < BAR_PRIORITY_MIN)))
        raise_permission(engine, "create", "operator", name);
    return name;
}

static void declare(struct engine *engine, term module, term name, struct operator_definition definition)
{
    struct operator_definition old = operator_find_in(engine, module, name, operator_fixity(definition.type));
    if (module == ATOM_USER && old.priority == definition.priority && old.type == definition.type &&
        !old.implicit)
        return;
    operator_define(engine, module, name, definition);
    engine->settings_generation++;
}

static enum status declare_operators(struct engine *engine, term *arguments)
{
    enum operator_type type = require_type(engine, arguments[1]);
    struct operator_definition definition = {require_priority(engine, arguments[0]), type, false};
    term outer = engine->operators->module;
    term given = strip_owner(engine, arguments[2], &outer);
    /* As a postfix operator, [] is the name of a block, as in a[1]. */
    term_vector names =
        require_items(engine, is_atom(given) && (given != ATOM_NIL || operator_fixity(type) == FIXITY_POSTFIX)
                                  ? make_pair(engine, given, ATOM_NIL)
                                  : given);
    vector_each (name, &names)
        require_name(engine, *name, definition, &(term){outer});
    vector_each (item, &names) {
        term module = outer;
        term name = require_name(engine, *item, definition, &module);
        declare(engine, module, name, definition);
    }
    scratch_free(engine, names.items);
    return STATUS_SUCCESS;
}

static term add_definitions(struct engine *engine, term module, term name, term list)
{
    for (enum fixity fixity = FIXITY_COUNT; fixity-- > 0;) {
        struct operator_definition definition = operator_find_in(engine, module, name, fixity);
        if (definition.priority == 0 || definition.implicit)
            continue;
        term type = atom_named(engine, operator_type_name(definition.type));
        list = make_pair(engine, make_named(engine, "op", make_small(definition.priority), type, name), list);
    }
    return list;
}

/* '$operators'(Priority, Type, Name, List) checks the first three, and lists the candidates as op/3 terms. */
static enum status list_operators(struct engine *engine, term *arguments)
{
    const struct word_map *definitions = &engine->operators->definitions;
    if (!is_variable(arguments[0]))
        require_priority(engine, arguments[0]);
    if (!is_variable(arguments[1]))
        require_type(engine, arguments[1]);
    arguments[3] = ATOM_NIL;
    term module = engine->operators->module;
    term name = strip_owner(engine, arguments[2], &module);
    if (!is_variable(name)) {
        arguments[3] = add_definitions(engine, module, require_atom(engine, name), ATOM_NIL);
        return STATUS_SUCCESS;
    }
    struct word_map listed = {0};
    for (size_t i = 0; i < definitions->capacity; i++) {
        term each =
            definitions->entries[i].key ? operator_key_read(definitions->entries[i].key).name : NO_TERM;
        if (each != NO_TERM && (*word_map_insert(engine, &listed, each))++ == 0)
            arguments[3] = add_definitions(engine, module, each, arguments[3]);
    }
    word_map_free(engine, &listed);
    return STATUS_SUCCESS;
}

const struct builtin operator_builtins[] = {
    {"op", 3, declare_operators, BUILTIN_ISO | BUILTIN_IMPURE},
    {"$operators", 4, list_operators, BUILTIN_READS_PROGRAM | BUILTIN_TEST, .results = 1},
    {0},
};
