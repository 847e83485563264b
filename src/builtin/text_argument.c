#include "builtin/text_argument.h"

#include "syntax/spelling.h"
#include "term/error.h"
#include "term/unify.h"
#include "term/walk.h"

int32_t code_value(term value)
{
    int64_t code = is_small(value) ? small_value(value) : NO_CHARACTER;
    bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code < 0 || code > CODE_POINT_MAX || is_surrogate ? NO_CHARACTER : (int32_t)code;
}

int32_t character_atom_value(const struct engine *engine, term value)
{
    size_t offset = 0;
    if (!is_atom(value) || atom_entry(engine, value)->characters != 1)
        return NO_CHARACTER;
    return text_decode(atom_text(engine, value), &offset);
}

int32_t require_character(struct engine *engine, term value)
{
    int32_t character = is_small(value) ? code_value(value) : character_atom_value(engine, value);
    size_t offset = 0;
    if (is_string(value) && text_count_characters(string_text(value)) == 1)
        character = text_decode(string_text(value), &offset);
    if (character == NO_CHARACTER)
        raise_expected(engine, "character", value);
    return character;
}

/* The first item decides between codes and characters. */
static bool holds_characters(const struct engine *engine, term list)
{
    return is_pair(list) && character_atom_value(engine, argument_of(list, 0)) != NO_CHARACTER;
}

/* Appends the text of a list, and gives NO_TERM. If it is not text, gives the rest from the fault on. */
static term spell_list(struct engine *engine, struct buffer *buffer, term list)
{
    size_t length;
    list_skip(list, &length);
    bool as_characters = holds_characters(engine, list);
    for (; length > 0; length--, list = argument_of(list, 1)) {
        term item = argument_of(list, 0);
        int32_t character = as_characters ? character_atom_value(engine, item) : code_value(item);
        if (character == NO_CHARACTER)
            return list;
        scratch_reserve(engine, buffer, length);
        buffer_add_character(engine, buffer, character);
    }
    return list == ATOM_NIL ? NO_TERM : list;
}

term text_holder(struct engine *engine, term value, unsigned kinds)
{
    if (is_atom(value) && value != ATOM_NIL)
        return kinds & TEXT_ATOM ? value : NO_TERM;
    if (is_string(value))
        return kinds & TEXT_STRING ? value : NO_TERM;
    if (is_variable(value) || !(kinds & (is_number(value) ? TEXT_NUMBER : TEXT_LIST)))
        return NO_TERM;
    struct buffer buffer = {0};
    if (is_number(value)) {
        spell_number(engine, &buffer, value);
    } else if (spell_list(engine, &buffer, value) != NO_TERM) {
        buffer_free(engine, &buffer);
        return NO_TERM;
    }
    return take_text(engine, &buffer, ATOM_STRING);
}

static _Noreturn void raise_for_list(struct engine *engine, term list, const char *type)
{
    size_t length;
    term tail = list_skip(list, &length);
    term rest = spell_list(engine, &(struct buffer){0}, list);
    if (is_pair(rest) && !is_pair(tail))
        raise_expected(engine, holds_characters(engine, list) ? "character" : "character_code",
                       argument_of(rest, 0));
    raise_expected(engine, type, is_variable(tail) ? tail : list);
}

term require_text_holder(struct engine *engine, term value, unsigned kinds, const char *type)
{
    term holder = text_holder(engine, value, kinds);
    if (holder != NO_TERM)
        return holder;
    if (is_pair(value) && (kinds & TEXT_LIST))
        raise_for_list(engine, value, type);
    raise_expected(engine, type, value);
}

term take_text(struct engine *engine, struct buffer *buffer, term form)
{
    term value = make_text(engine, buffer_text(buffer), form);
    buffer_free(engine, buffer);
    return value;
}

bool unify_text(struct engine *engine, term target, struct text text, term form)
{
    term holder = text_holder(engine, target, TEXT_ATOMIC);
    return holder != NO_TERM ? text_equal(holder_text(engine, holder), text)
                             : unify(engine, target, make_text(engine, text, form));
}

bool is_text_sink(term sink)
{
    if (!is_structure(sink))
        return false;
    if (name_of(sink) == ATOM_CODES || name_of(sink) == ATOM_CHARS)
        return arity_of(sink) == 1 || arity_of(sink) == 2;
    return arity_of(sink) == 1 && (name_of(sink) == ATOM_ATOM || name_of(sink) == ATOM_STRING);
}

bool unify_text_sink(struct engine *engine, term sink, struct text text)
{
    if (arity_of(sink) == 1)
        return unify(engine, arguments_of(sink)[0], make_text(engine, text, name_of(sink)));
    term tail = argument_of(sink, 1);
    return unify(engine, arguments_of(sink)[0],
                 (name_of(sink) == ATOM_CODES ? make_code_list : make_character_list)(engine, text, tail));
}
