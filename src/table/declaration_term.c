#include "table/declaration_term.h"

#include "term/require.h"
#include "term/walk.h"

static const struct {
    const char *name, *fallback;
} known_parts[] = {
#define PART(NAME, name, fallback) {#name, fallback},
    DECLARATION_PARTS(PART)
#undef PART
};

static bool has_declaration_shape(term candidate)
{
    return is_structure(candidate) && arity_of(candidate) >= DECLARED_PROPERTIES &&
           arity_of(candidate) <= DECLARATION_ARITY;
}

bool is_declaration(struct engine *engine, term candidate)
{
    return has_declaration_shape(candidate) && term_is_ground(engine, candidate);
}

bool declared_property(const struct engine *engine, term declaration, const char *name)
{
    term list = declared(declaration, DECLARED_PROPERTIES);
    while (is_pair(list) &&
           !(is_callable(argument_of(list, 0)) && is_atom_named(engine, name_of(argument_of(list, 0)), name)))
        list = argument_of(list, 1);
    return is_pair(list);
}

term declaration_for_keys(struct engine *engine, term declaration)
{
    if (!declared_property(engine, declaration, "monotonic"))
        return declaration;
    term copy = make_compound(engine, name_of(declaration), DECLARATION_ARITY, arguments_of(declaration));
    term *link = &arguments_of(copy)[DECLARED_PROPERTIES];
    for (term list = *link; is_pair(list); list = argument_of(list, 1)) {
        if (!is_atom_named(engine, argument_of(list, 0), "monotonic"))
            link = append_item(engine, link, argument_of(list, 0));
    }
    *link = ATOM_NIL;
    if (declared(copy, DECLARED_PROPERTIES) == ATOM_NIL)
        *cells_of(copy) = FUNCTOR(name_of(declaration), DECLARED_PROPERTIES);
    return copy;
}

static term part_among(struct engine *engine, term parts, enum declaration_part part)
{
    for (; is_pair(parts); parts = argument_of(parts, 1)) {
        term pair = argument_of(parts, 0);
        if (!has_functor(pair, FUNCTOR(ATOM_MINUS, 2)))
            raise_type(engine, "pair", pair);
        if (is_atom_named(engine, argument_of(pair, 0), known_parts[part].name))
            return argument_of(pair, 1);
    }
    return known_parts[part].fallback ? atom_named(engine, known_parts[part].fallback) : ATOM_NIL;
}

term declaration_make(struct engine *engine, term parts)
{
    term values[DECLARATION_ARITY];
    require_list(engine, parts);
    for (enum declaration_part part = 0; part < DECLARATION_ARITY; part++)
        values[part] = part_among(engine, parts, part);
    size_t arity = values[DECLARED_PROPERTIES] == ATOM_NIL ? DECLARED_PROPERTIES : DECLARATION_ARITY;
    return make_compound(engine, atom_named(engine, "table"), arity, values);
}

static enum status make_declaration(struct engine *engine, term *arguments)
{
    arguments[1] = declaration_make(engine, arguments[0]);
    return STATUS_SUCCESS;
}

/* '$declaration_with'(Name-Value, Old, New) */
static enum status replace_part(struct engine *engine, term *arguments)
{
    if (!has_declaration_shape(arguments[1]))
        raise_expected(engine, "table_declaration", arguments[1]);
    term parts = ATOM_NIL;
    for (enum declaration_part part = 0; part < DECLARATION_ARITY; part++)
        parts = make_pair(engine,
                          make_term(engine, ATOM_MINUS, atom_named(engine, known_parts[part].name),
                                    declared(arguments[1], part)),
                          parts);
    arguments[2] = declaration_make(engine, make_pair(engine, arguments[0], parts));
    return STATUS_SUCCESS;
}

static enum status read_part(struct engine *engine, term *arguments, enum declaration_part part)
{
    if (!has_declaration_shape(arguments[0]))
        raise_expected(engine, "table_declaration", arguments[0]);
    arguments[1] = declared(arguments[0], part);
    return STATUS_SUCCESS;
}

#define PART(NAME, name, fallback)                                         \
    static enum status read_##name(struct engine *engine, term *arguments) \
    {                                                                      \
        return read_part(engine, arguments, DECLARED_##NAME);              \
    }
DECLARATION_PARTS(PART)
#undef PART

const struct builtin declaration_term_builtins[] = {
    {"$declaration_with", 3, replace_part, BUILTIN_TEST, .results = 1},
    {"$declaration", 2, make_declaration, BUILTIN_TEST, .results = 1},
#define PART(NAME, name, fallback) {"$declared_" #name, 2, read_##name, BUILTIN_TEST, .results = 1},
    DECLARATION_PARTS(PART)
#undef PART
        {0},
};
