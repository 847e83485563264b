#include "terms/encode.h"

#include <math.h>
#include <stdio.h>

#include "syntax/spelling.h"
#include "syntax/writer.h"
#include "term/digits.h"
#include "term/error.h"
#include "term/number.h"
#include "term/walk.h"
#include "wire/unicode.h"

#define EXACT_INTEGER_MAX (((int64_t)1 << 53) - 1)
#define ESCAPED_AT_ONCE 4096

/* A compound term that is being written. */
struct level {
    term rest;   /* the structure, or what is left of the list; NO_TERM once a tail is being written */
    size_t done; /* arguments or items */
    bool is_list;
};

static void name_variables(struct engine *engine, struct naming *naming, term names, bool with_underscore)
{
    for (; is_pair(names); names = argument_of(names, 1)) {
        term name = argument_of(argument_of(names, 0), 0), value = argument_of(argument_of(names, 0), 1);
        if ((atom_text(engine, name).bytes[0] == '_') != with_underscore)
            continue;
        if (with_underscore)
            word_map_insert(engine, &naming->taken, name);
        if (is_variable(value) && !word_map_find(&naming->by_variable, value))
            *word_map_insert(engine, &naming->by_variable, value) = name;
    }
}

struct naming naming_open(struct engine *engine, term names)
{
    struct naming naming = {0};
    name_variables(engine, &naming, names, false);
    name_variables(engine, &naming, names, true);
    return naming;
}

void naming_close(struct engine *engine, struct naming *naming)
{
    word_map_free(engine, &naming->by_variable);
    word_map_free(engine, &naming->taken);
}

void encoder_close(struct encoder *encoder)
{
    if (encoder->is_naming)
        naming_close(encoder->engine, &encoder->naming);
    encoder->is_naming = false;
    encoder->last_number = 0;
}

static term name_of_variable(struct encoder *encoder, term variable)
{
    struct engine *engine = encoder->engine;
    if (!encoder->is_naming)
        encoder->naming = naming_open(engine, encoder->names);
    encoder->is_naming = true;
    encoder->has_met_attributes |= is_attributed(variable);
    term *name = word_map_insert(engine, &encoder->naming.by_variable, variable);
    while (*name == NO_TERM) {
        char spelling[24];
        snprintf(spelling, sizeof spelling, "_%zu", ++encoder->last_number);
        term candidate = atom_named(engine, spelling);
        *name = word_map_find(&encoder->naming.taken, candidate) ? NO_TERM : candidate;
    }
    return *name;
}

void encode_string(struct engine *engine, struct buffer *json, struct text text)
{
    encode_raw(engine, json, "\"");
    for (size_t start = 0, end; start < text.length; start = end) {
        end = text.length - start > ESCAPED_AT_ONCE ? start + ESCAPED_AT_ONCE : text.length;
        while (end < text.length && (text.bytes[end] & 0xC0) == 0x80)
            end++;
        scratch_reserve(engine, json, (end - start) * ESCAPE_LENGTH_MAX);
        json->count += escape_text((struct span){text.bytes + start, end - start}, json->items + json->count);
    }
    encode_raw(engine, json, "\"");
}

void encode_check_size(const struct encoder *encoder, size_t extra)
{
    struct engine *engine = encoder->engine;
    if (unlikely(encoder->json->count + extra > encoder->json_limit))
        raise_error(engine, make_named(engine, "resource_error", atom_named(engine, "page_bytes")));
    poll_interrupt(engine);
}

static _Noreturn void raise_cyclic(struct engine *engine)
{
    raise_explained(engine, make_named(engine, "representation_error", atom_named(engine, "acyclic_term")),
                    "the answer holds a cyclic term");
}

void encode_require_acyclic(struct engine *engine, term value)
{
    if (!term_is_acyclic(engine, value))
        raise_cyclic(engine);
}

static inline void add(struct encoder *encoder, const char *raw)
{
    encode_raw(encoder->engine, encoder->json, raw);
}

static void add_string(struct encoder *encoder, const char *before, struct text text, const char *after)
{
    encode_check_size(encoder, text.length);
    add(encoder, before);
    encode_string(encoder->engine, encoder->json, text);
    add(encoder, after);
}

static void add_exact_integer(struct encoder *encoder, int64_t value)
{
    char digits[24], *first = &digits[sizeof digits - 1];
    *first = '\0';
    int64_t rest = value < 0 ? -value : value;
    do
        *--first = (char)('0' + rest % 10);
    while ((rest /= 10) > 0);
    if (value < 0)
        *--first = '-';
    add(encoder, first);
}

static void add_digits(struct encoder *encoder, mpz_srcptr integer)
{
    encode_check_size(encoder, mpz_sizeinbase(integer, 10));
    digits_write(encoder->engine, encoder->json, integer, 10);
}

static void add_rational(struct encoder *encoder, term number)
{
    struct number_view view;
    mpq_srcptr value = view_rational(number, &view);
    add(encoder, is_integer(number) ? "{\"integer\":\"" : "{\"rational\":\"");
    add_digits(encoder, mpq_numref(value));
    if (!is_integer(number)) {
        add(encoder, "/");
        add_digits(encoder, mpq_denref(value));
    }
    add(encoder, "\"}");
}

static void add_float(struct encoder *encoder, double value)
{
    if (isfinite(value))
        spell_float(encoder->engine, encoder->json, value);
    else
        add_string(encoder, "{\"float\":", text_of(isnan(value) ? "nan" : value > 0 ? "inf" : "-inf"), "}");
}

static void add_leaf(struct encoder *encoder, term value)
{
    if (is_small(value) && small_value(value) >= -EXACT_INTEGER_MAX &&
        small_value(value) <= EXACT_INTEGER_MAX)
        add_exact_integer(encoder, small_value(value));
    else if (value == ATOM_NIL)
        add(encoder, "[]");
    else if (is_atom(value))
        add_string(encoder, "", atom_text(encoder->engine, value), "");
    else if (is_variable(value))
        add_string(encoder, "{\"var\":", atom_text(encoder->engine, name_of_variable(encoder, value)), "}");
    else if (is_string(value))
        add_string(encoder, "{\"string\":", string_text(value), "}");
    else if (is_float(value))
        add_float(encoder, float_value(value));
    else
        add_rational(encoder, value);
}

/*
 * Writes a deep term as Prolog text. Any cycle, except along a list's tail, ends up this deep, so this is
 * the place to check for one.
 */
static void add_as_text(struct encoder *encoder, term value)
{
    struct engine *engine = encoder->engine;
    encode_require_acyclic(engine, value);
    term_vector variables = {0};
    term_variables(engine, value, &variables);
    vector_each (variable, &variables)
        name_of_variable(encoder, *variable);
    scratch_free(engine, variables.items);
    struct buffer text = {0};
    write_term(engine, &text, value,
               (struct write_options){
                   .quoted = true, .ignore_operators = true, .variable_names = &encoder->naming.by_variable});
    add_string(encoder, "{\"text\":", buffer_text(&text), "}");
    buffer_free(engine, &text);
}

static struct level open_level(struct encoder *encoder, term compound)
{
    if (is_structure(compound)) {
        add_string(encoder, "{\"functor\":", atom_text(encoder->engine, name_of(compound)), ",\"args\":[");
        return (struct level){compound};
    }
    term tail = list_skip(compound, &(size_t){0});
    if (is_pair(tail))
        raise_cyclic(encoder->engine);
    add(encoder, tail == ATOM_NIL ? "[" : "{\"list\":[");
    return (struct level){compound, .is_list = true};
}

/* Writes what stands before the next subterm and gives it; or closes the level and gives NO_TERM. */
static term advance_level(struct encoder *encoder, struct level *level)
{
    term rest = level->rest;
    if (!level->is_list && level->done == arity_of(rest)) {
        add(encoder, "]}");
        return NO_TERM;
    }
    if (rest == NO_TERM || rest == ATOM_NIL) {
        add(encoder, rest == NO_TERM ? "}" : "]");
        return NO_TERM;
    }
    if (level->is_list && !is_pair(rest)) {
        add(encoder, "],\"tail\":");
        level->rest = NO_TERM;
        return rest;
    }
    if (level->done++ > 0)
        add(encoder, ",");
    if (level->is_list)
        level->rest = argument_of(rest, 1);
    return argument_of(rest, level->is_list ? 0 : level->done - 1);
}

void encode_term(struct encoder *encoder, term value)
{
    struct level levels[ENCODE_DEPTH_MAX];
    size_t depth = 0;
    for (value = deref(value); value != NO_TERM;) {
        if (!is_compound(value))
            add_leaf(encoder, value);
        else if (depth == ENCODE_DEPTH_MAX)
            add_as_text(encoder, value);
        else
            levels[depth++] = open_level(encoder, value);
        value = NO_TERM;
        while (depth > 0 && (value = advance_level(encoder, &levels[depth - 1])) == NO_TERM)
            depth--;
        encode_check_size(encoder, 0);
    }
}
