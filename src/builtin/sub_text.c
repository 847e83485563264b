/* Parts of atoms and strings, by their positions. */
#include "builtin/builtins.h"
#include "builtin/text_argument.h"
#include "term/require.h"
#include "term/unify.h"
#include "vm/machine.h"

#define UNKNOWN (-1)

/* The arguments of sub_atom/5, and the state of its search. */
enum {
    WHOLE,
    BEFORE,
    LENGTH,
    AFTER,
    PART,
    NEXT_START,
    NEXT_LENGTH,
    NEXT_OFFSET,
};

struct span {
    int64_t before, length, after;
};

static int64_t optional_size(struct engine *engine, term value)
{
    return is_variable(value) ? UNKNOWN : (int64_t)require_size(engine, value);
}

/* Moves to the next occurrence of the part. */
static bool find_next(struct engine *engine, term *arguments, const struct text_cursor *whole,
                      struct text part, struct span *span)
{
    size_t offset = (size_t)small_value(arguments[NEXT_OFFSET]);
    struct text rest = {whole->text.bytes + offset, whole->text.length - offset};
    const char *found = memmem(rest.bytes, rest.length, part.bytes, part.length);
    if (!found)
        return false;
    rest.length = (size_t)(found - rest.bytes);
    span->before = small_value(arguments[NEXT_START]) + (int64_t)text_count_characters(rest);
    offset += rest.length;
    if (offset + part.length < whole->text.length) {
        text_decode(whole->text, &offset);
        arguments[NEXT_OFFSET] = make_small((int64_t)offset);
        arguments[NEXT_START] = make_small(span->before + 1);
        builtin_keep_choice(engine);
    }
    return true;
}

/* Enumerates the start, the length or both, so that two of Before, Length and After are known. */
static void choose_sizes(struct engine *engine, term *arguments, int64_t total, struct span *span)
{
    bool chooses_length = span->length == UNKNOWN && span->after == UNKNOWN;
    bool chooses_start = span->before == UNKNOWN && (span->length == UNKNOWN || span->after == UNKNOWN);
    int64_t last_start = total - (span->length > 0 ? span->length : 0) - (span->after > 0 ? span->after : 0);
    if (chooses_start)
        span->before = small_value(arguments[NEXT_START]);
    if (chooses_length)
        span->length = small_value(arguments[NEXT_LENGTH]);
    if (chooses_length && span->before + span->length < total) {
        arguments[NEXT_LENGTH] = make_small(span->length + 1);
        builtin_keep_choice(engine);
    } else if (chooses_start && span->before < last_start) {
        arguments[NEXT_START] = make_small(span->before + 1);
        arguments[NEXT_LENGTH] = make_small(0);
        builtin_keep_choice(engine);
    }
}

/* Works out the third size from two, and says whether they fit. */
static bool complete_span(struct span *span, int64_t total)
{
    if (span->before == UNKNOWN)
        span->before = total - span->length - span->after;
    else if (span->length == UNKNOWN)
        span->length = total - span->before - span->after;
    span->after = total - span->before - span->length;
    return span->before >= 0 && span->length >= 0 && span->after >= 0;
}

static enum status sub_text(struct engine *engine, term *arguments, term form)
{
    const char *type = form == ATOM_ATOM ? "atom" : "string";
    term holder = require_text_holder(engine, arguments[WHOLE], TEXT_ATOMIC, type);
    struct span span = {optional_size(engine, arguments[BEFORE]), optional_size(engine, arguments[LENGTH]),
                        optional_size(engine, arguments[AFTER])};
    struct text wanted = {0};
    if (!is_variable(arguments[PART])) {
        term part = require_text_holder(engine, arguments[PART], TEXT_ATOMIC, type);
        wanted = holder_text(engine, part);
        span.length = (int64_t)holder_length(engine, part);
    }
    struct text_cursor spare;
    struct text_cursor *whole = text_cursor_open(engine, holder, &spare);
    bool searches = wanted.bytes && span.before == UNKNOWN && span.after == UNKNOWN;
    if (searches && !find_next(engine, arguments, whole, wanted, &span))
        return STATUS_FAILURE;
    choose_sizes(engine, arguments, (int64_t)whole->characters, &span);
    if (!complete_span(&span, (int64_t)whole->characters) ||
        !unify(engine, arguments[BEFORE], make_small(span.before)) ||
        !unify(engine, arguments[LENGTH], make_small(span.length)) ||
        !unify(engine, arguments[AFTER], make_small(span.after)))
        return STATUS_FAILURE;
    struct text part = text_cursor_slice(whole, (size_t)span.before, (size_t)span.length);
    return status_of(wanted.bytes ? text_equal(part, wanted)
                                  : unify(engine, arguments[PART], make_text(engine, part, form)));
}

static enum status sub_atom(struct engine *engine, term *arguments)
{
    return sub_text(engine, arguments, ATOM_ATOM);
}

static enum status sub_string(struct engine *engine, term *arguments)
{
    return sub_text(engine, arguments, ATOM_STRING);
}

static enum status string_code(struct engine *engine, term *arguments)
{
    struct text_cursor spare;
    struct text_cursor *cursor = text_cursor_open(
        engine, require_text_holder(engine, arguments[1], TEXT_ANY & ~TEXT_NUMBER, "text"), &spare);
    size_t index = require_size(engine, arguments[0]) - 1;
    size_t offset = 0;
    if (index >= cursor->characters)
        return STATUS_FAILURE;
    arguments[2] = make_small(text_decode(text_cursor_slice(cursor, index, 1), &offset));
    return STATUS_SUCCESS;
}

static enum status text_length(struct engine *engine, term *arguments)
{
    term holder =
        require_text_holder(engine, arguments[0], engine->flags.iso ? TEXT_ATOM | TEXT_STRING : TEXT_ANY,
                            engine->flags.iso ? "atom" : "text");
    if (!is_variable(arguments[1]) && require_small(engine, arguments[1]) < 0 && engine->flags.iso)
        raise_domain(engine, "not_less_than_zero", arguments[1]);
    return unify_status(engine, arguments[1], make_small((int64_t)holder_length(engine, holder)));
}

const struct builtin sub_text_builtins[] = {
    {"sub_atom", 5, sub_atom, BUILTIN_ISO | BUILTIN_NONDETERMINISTIC},
    {"sub_string", 5, sub_string, BUILTIN_NONDETERMINISTIC},
    {"string_code", 3, string_code, BUILTIN_TEST, .results = 1},
    {"atom_length", 2, text_length, BUILTIN_ISO},
    {"string_length", 2, text_length},
    {0},
};
