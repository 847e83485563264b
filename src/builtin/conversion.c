/* Conversions between atoms, strings, numbers and lists of characters. */
#include "builtin/builtins.h"
#include "builtin/text_argument.h"
#include "syntax/reader.h"
#include "term/require.h"
#include "term/unify.h"
#include "term/walk.h"

/* One argument of a conversion that works both ways. */
struct side {
    unsigned kinds;   /* what it takes */
    const char *type; /* for the error */
    term form;        /* what it gives */
};

static const struct side atom_side = {TEXT_ATOMIC, "atom", ATOM_ATOM};
static const struct side codes_side = {TEXT_LIST | TEXT_STRING, "list", ATOM_CODES};
static const struct side chars_side = {TEXT_LIST | TEXT_STRING, "list", ATOM_CHARS};
static const struct side string_side = {TEXT_ANY, "string", ATOM_STRING};
static const struct side lenient_atom_side = {TEXT_ANY, "atom", ATOM_ATOM};

static bool give(struct engine *engine, term target, struct text text, const struct side *side)
{
    return unify(engine, target, make_text(engine, text, side->form));
}

static enum status convert(struct engine *engine, const term *arguments, const struct side *left,
                           const struct side *right)
{
    if (is_variable(arguments[0]))
        return status_of(
            give(engine, arguments[0], require_text(engine, arguments[1], right->kinds, right->type), left));
    struct text text = require_text(engine, arguments[0], left->kinds, left->type);
    if (!term_is_ground(engine, arguments[1]))
        return status_of(give(engine, arguments[1], text, right));
    return status_of(text_equal(text, require_text(engine, arguments[1], right->kinds, right->type)));
}

static enum status atom_codes(struct engine *engine, term *arguments)
{
    return convert(engine, arguments, &atom_side, &codes_side);
}

static enum status atom_chars(struct engine *engine, term *arguments)
{
    return convert(engine, arguments, &atom_side, &chars_side);
}

static enum status atom_string(struct engine *engine, term *arguments)
{
    return convert(engine, arguments, &lenient_atom_side, &string_side);
}

static enum status string_to_atom(struct engine *engine, term *arguments)
{
    return convert(engine, arguments, &string_side, &lenient_atom_side);
}

static enum status string_codes(struct engine *engine, term *arguments)
{
    return convert(engine, arguments, &string_side, &(struct side){TEXT_ANY, "list", ATOM_CODES});
}

static enum status string_chars(struct engine *engine, term *arguments)
{
    return convert(engine, arguments, &string_side, &(struct side){TEXT_ANY, "list", ATOM_CHARS});
}

static enum status text_to_string(struct engine *engine, term *arguments)
{
    struct text text = require_text(engine, arguments[0], TEXT_ANY & ~TEXT_NUMBER, "text");
    return status_of(unify_text(engine, arguments[1], text, ATOM_STRING));
}

static enum status spell(struct engine *engine, term number, term target, const struct side *side)
{
    return status_of(give(engine, target, require_text(engine, number, TEXT_NUMBER, "number"), side));
}

static enum status convert_number(struct engine *engine, const term *arguments, const struct side *side)
{
    if (!is_variable(arguments[0]) && (!is_number(arguments[0]) || !term_is_ground(engine, arguments[1])))
        return spell(engine, arguments[0], arguments[1], side);
    term number = read_number(engine, require_text(engine, arguments[1], side->kinds, side->type));
    if (number == NO_TERM)
        raise_error(engine, make_named(engine, "syntax_error", atom_named(engine, "illegal_number")));
    return unify_status(engine, arguments[0], number);
}

static enum status number_codes(struct engine *engine, term *arguments)
{
    return convert_number(engine, arguments, &codes_side);
}

static enum status number_chars(struct engine *engine, term *arguments)
{
    return convert_number(engine, arguments, &chars_side);
}

/* Reads a number that has no layout before it. NO_TERM if the text is no such number. */
static term read_bare_number(struct engine *engine, struct text text)
{
    return text.length > 0 && strchr("+-0123456789", text.bytes[0]) ? read_number(engine, text) : NO_TERM;
}

static enum status atom_number(struct engine *engine, term *arguments)
{
    if (is_variable(arguments[0]))
        return spell(engine, arguments[1], arguments[0], &atom_side);
    term number =
        read_bare_number(engine, require_text(engine, arguments[0], TEXT_ATOM | TEXT_STRING, "atom"));
    return status_of(number != NO_TERM && unify(engine, arguments[1], number));
}

static enum status number_string(struct engine *engine, term *arguments)
{
    if (is_variable(arguments[1]))
        return spell(engine, arguments[0], arguments[1], &string_side);
    term number = read_number(engine, require_text(engine, arguments[1], TEXT_STRING | TEXT_LIST, "list"));
    return status_of(number != NO_TERM && unify(engine, arguments[0], number));
}

static enum status name(struct engine *engine, term *arguments)
{
    if (!is_variable(arguments[0]))
        return convert(engine, arguments, &(struct side){TEXT_ATOMIC, "atomic", ATOM_ATOM}, &codes_side);
    struct text text = require_text(engine, arguments[1], codes_side.kinds, codes_side.type);
    term number = read_bare_number(engine, text);
    return unify_status(engine, arguments[0], number != NO_TERM ? number : atom_intern(engine, text));
}

static enum status char_code(struct engine *engine, term *arguments)
{
    int32_t character = character_atom_value(engine, arguments[0]);
    if (character == NO_CHARACTER && !is_variable(arguments[0]))
        raise_type(engine, "character", arguments[0]);
    if (character != NO_CHARACTER && is_variable(arguments[1]))
        return unify_status(engine, arguments[1], make_small(character));
    character = code_value(require_integer(engine, arguments[1]));
    if (character == NO_CHARACTER)
        raise_type(engine, "character_code", arguments[1]);
    return unify_status(engine, arguments[0], atom_of_character(engine, character));
}

const struct builtin conversion_builtins[] = {
    {"atom_codes", 2, atom_codes, BUILTIN_ISO},
    {"atom_chars", 2, atom_chars, BUILTIN_ISO},
    {"char_code", 2, char_code, BUILTIN_ISO},
    {"number_codes", 2, number_codes, BUILTIN_ISO},
    {"number_chars", 2, number_chars, BUILTIN_ISO},
    {"atom_number", 2, atom_number},
    {"atom_string", 2, atom_string},
    {"name", 2, name},
    {"number_string", 2, number_string},
    {"string_chars", 2, string_chars},
    {"string_codes", 2, string_codes},
    {"string_to_atom", 2, string_to_atom},
    {"text_to_string", 2, text_to_string},
    {0},
};
