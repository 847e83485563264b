/* Joining text, splitting it, and changing its case or spacing. */
#include <utf8proc.h>

#include "builtin/builtins.h"
#include "builtin/character_type.h"
#include "builtin/text_argument.h"
#include "syntax/spelling.h"
#include "term/host.h"
#include "term/require.h"
#include "term/unify.h"
#include "term/walk.h"
#include "vm/machine.h"

static struct text text_between(struct text text, size_t start, size_t end)
{
    return (struct text){text.bytes + start, end - start};
}

/* The text of a term. Its bytes are NULL if the term is unbound. */
static struct text optional_text(struct engine *engine, term value, unsigned kinds)
{
    return is_variable(value) ? (struct text){0}
                              : require_text(engine, value, kinds, value == ATOM_NIL ? "atom" : "atomic");
}

static bool has_text(struct engine *engine, term target, struct text known, struct text text, term form)
{
    return known.bytes ? text_equal(known, text) : unify(engine, target, make_text(engine, text, form));
}

static enum status concatenate(struct engine *engine, term *arguments, unsigned kinds, term form)
{
    struct text front = optional_text(engine, arguments[0], kinds);
    struct text back = optional_text(engine, arguments[1], kinds);
    struct text whole = optional_text(engine, arguments[2], kinds);
    if (!whole.bytes) {
        if (!front.bytes || !back.bytes)
            raise_instantiation(engine);
        struct buffer joined = {0};
        scratch_reserve(engine, &joined, front.length + back.length);
        buffer_add_text(engine, &joined, front);
        buffer_add_text(engine, &joined, back);
        return unify_status(engine, arguments[2], take_text(engine, &joined, form));
    }
    term *next_split = &arguments[3];
    size_t split = front.bytes  ? front.length
                   : back.bytes ? whole.length - back.length
                                : (size_t)small_value(*next_split);
    if (split > whole.length || (whole.bytes[split] & 0xC0) == 0x80)
        return STATUS_FAILURE;
    if (!front.bytes && !back.bytes && split < whole.length) {
        size_t next = split;
        text_decode(whole, &next);
        *next_split = make_small((int64_t)next);
        builtin_keep_choice(engine);
    }
    struct text rest = text_between(whole, split, whole.length);
    return status_of((!back.bytes || text_equal(back, rest)) &&
                     has_text(engine, arguments[0], front, text_between(whole, 0, split), form) &&
                     has_text(engine, arguments[1], back, rest, form));
}

static enum status atom_concat(struct engine *engine, term *arguments)
{
    return concatenate(engine, arguments, TEXT_ATOMIC, ATOM_ATOM);
}

static enum status string_concat(struct engine *engine, term *arguments)
{
    return concatenate(engine, arguments, TEXT_ATOMIC, ATOM_STRING);
}

/* The results are strings if an argument is one, or else lists if an argument is one. */
static enum status text_concat(struct engine *engine, term *arguments)
{
    term form = ATOM_ATOM;
    for (size_t i = 0; i < 3 && form != ATOM_STRING; i++) {
        if (is_string(arguments[i]))
            form = ATOM_STRING;
        else if (is_pair(arguments[i]))
            form = is_atom(argument_of(arguments[i], 0)) ? ATOM_CHARS : ATOM_CODES;
    }
    return concatenate(engine, arguments, TEXT_ANY, form);
}

/* Gives NO_TERM if it meets a variable. */
static term join(struct engine *engine, term list, struct text separator, term form)
{
    size_t length;
    term tail = list_skip(list, &length);
    if (!is_variable(tail) && tail != ATOM_NIL)
        raise_type(engine, "list", list);
    struct buffer joined = {0};
    for (; is_pair(list) && !is_variable(argument_of(list, 0)); list = argument_of(list, 1)) {
        term item = argument_of(list, 0);
        if (is_number(item))
            spell_number(engine, &joined, item);
        else
            buffer_add_text(engine, &joined, require_text(engine, item, TEXT_ATOMIC, "text"));
        if (--length > 0)
            buffer_add_text(engine, &joined, separator);
    }
    if (list == ATOM_NIL)
        return take_text(engine, &joined, form);
    buffer_free(engine, &joined);
    return NO_TERM;
}

static enum status join_into(struct engine *engine, term *arguments, term form)
{
    arguments[1] = join(engine, arguments[0], text_of(""), form);
    if (arguments[1] == NO_TERM)
        raise_instantiation(engine);
    return STATUS_SUCCESS;
}

static enum status join_into_atom(struct engine *engine, term *arguments)
{
    return join_into(engine, arguments, ATOM_ATOM);
}

static enum status join_into_string(struct engine *engine, term *arguments)
{
    return join_into(engine, arguments, ATOM_STRING);
}

/* Adds an item at the end of a list that is being made, and gives the new end. */
static term split_at(struct engine *engine, struct text text, struct text separator)
{
    term parts = ATOM_NIL;
    term *end = &parts;
    for (const char *found; (found = memmem(text.bytes, text.length, separator.bytes, separator.length));) {
        size_t length = (size_t)(found - text.bytes);
        end = append_item(engine, end, atom_intern(engine, text_between(text, 0, length)));
        text = text_between(text, length + separator.length, text.length);
    }
    append_item(engine, end, atom_intern(engine, text));
    return parts;
}

static enum status join_or_split(struct engine *engine, term *arguments)
{
    struct text separator = require_text(engine, arguments[1], TEXT_ATOMIC, "text");
    term joined = join(engine, arguments[0], separator, ATOM_ATOM);
    if (joined != NO_TERM)
        return unify_status(engine, arguments[2], joined);
    struct text whole = require_text(engine, arguments[2], TEXT_ATOMIC, "atomic");
    if (separator.length == 0)
        raise_domain(engine, "non_empty_atom", arguments[1]);
    return unify_status(engine, arguments[0], split_at(engine, whole, separator));
}

/* Whether the character at *offset is in a set. Steps over it either way. */
static inline bool next_is_among(struct engine *engine, struct text text, size_t *offset, struct text set)
{
    poll_interrupt(engine);
    size_t start = *offset;
    if (text_decode(text, offset) < ASCII_COUNT)
        return set.length > 0 && memchr(set.bytes, text.bytes[start], set.length) != NULL;
    return memmem(set.bytes, set.length, text.bytes + start, *offset - start) != NULL;
}

static struct text strip_front(struct engine *engine, struct text text, struct text pad)
{
    size_t start = 0;
    for (size_t next = 0; next < text.length && next_is_among(engine, text, &next, pad);)
        start = next;
    return text_between(text, start, text.length);
}

static struct text strip_back(struct engine *engine, struct text text, struct text pad)
{
    while (text.length > 0) {
        size_t last = text.length - 1;
        while (last > 0 && (text.bytes[last] & 0xC0) == 0x80)
            last--;
        if (!next_is_among(engine, text, &(size_t){last}, pad))
            break;
        text.length = last;
    }
    return text;
}

/* Padding is skipped before a separator is looked for, so separators that are also padding run together. */
static enum status split_string(struct engine *engine, term *arguments)
{
    const unsigned kinds = TEXT_ANY & ~TEXT_NUMBER;
    struct text rest = require_text(engine, arguments[0], kinds, "text");
    struct text separators = require_text(engine, arguments[1], kinds, "text");
    struct text pad = require_text(engine, arguments[2], kinds, "text");
    term *end = &arguments[3];
    rest = strip_back(engine, rest, pad);
    for (bool is_separated = true; is_separated;) {
        rest = strip_front(engine, rest, pad);
        size_t length = 0;
        size_t next = 0;
        while (next < rest.length && !next_is_among(engine, rest, &next, separators))
            length = next;
        is_separated = next > length;
        end = append_item(engine, end,
                          make_string(engine, strip_back(engine, text_between(rest, 0, length), pad)));
        rest = text_between(rest, next, rest.length);
    }
    return STATUS_SUCCESS;
}

static int32_t in_case(int32_t character, bool is_upper)
{
    if (character >= ASCII_COUNT)
        return is_upper ? upper_case_of(character) : utf8proc_tolower(character);
    int32_t first = is_upper ? 'a' : 'A';
    return character >= first && character <= first + 'z' - 'a' ? character ^ ('a' ^ 'A') : character;
}

static enum status change_case(struct engine *engine, term *arguments, bool is_upper, term form)
{
    struct text text = require_text(engine, arguments[0], TEXT_ATOMIC, "atomic");
    struct buffer mapped = {0};
    note_text_classified(engine, text);
    scratch_reserve(engine, &mapped, text.length);
    for (size_t offset = 0; offset < text.length;)
        buffer_add_character(engine, &mapped, in_case(text_decode(text, &offset), is_upper));
    bool unified = unify_text(engine, arguments[1], buffer_text(&mapped), form);
    buffer_free(engine, &mapped);
    return status_of(unified);
}

static enum status upcase_atom(struct engine *engine, term *arguments)
{
    return change_case(engine, arguments, true, ATOM_ATOM);
}

static enum status downcase_atom(struct engine *engine, term *arguments)
{
    return change_case(engine, arguments, false, ATOM_ATOM);
}

static enum status string_upper(struct engine *engine, term *arguments)
{
    return change_case(engine, arguments, true, ATOM_STRING);
}

static enum status string_lower(struct engine *engine, term *arguments)
{
    return change_case(engine, arguments, false, ATOM_STRING);
}

static enum status normalize_space(struct engine *engine, term *arguments)
{
    struct text text = require_text(engine, arguments[1], TEXT_ANY, "text");
    struct buffer words = {0};
    bool after_space = false;
    note_text_classified(engine, text);
    for (size_t offset = 0; offset < text.length;) {
        int32_t character = text_decode(text, &offset);
        if (!is_space(character) && after_space && words.count > 0)
            buffer_add_byte(engine, &words, ' ');
        after_space = is_space(character);
        if (!after_space)
            buffer_add_character(engine, &words, character);
    }
    return deliver_text(engine, arguments[0], &words);
}

const struct builtin text_builtins[] = {
    {"atom_concat", 3, atom_concat, BUILTIN_ISO | BUILTIN_NONDETERMINISTIC},
    {"string_concat", 3, string_concat, BUILTIN_NONDETERMINISTIC},
    {"text_concat", 3, text_concat, BUILTIN_NONDETERMINISTIC},
    {"atomic_list_concat", 2, join_into_atom, BUILTIN_TEST, .results = 1},
    {"atomic_list_concat", 3, join_or_split},
    {"atomics_to_string", 2, join_into_string, BUILTIN_TEST, .results = 1},
    {"split_string", 4, split_string, BUILTIN_TEST, .results = 1},
    {"upcase_atom", 2, upcase_atom},
    {"downcase_atom", 2, downcase_atom},
    {"string_upper", 2, string_upper},
    {"string_lower", 2, string_lower},
    {"normalize_space", 2, normalize_space},
    {0},
};
