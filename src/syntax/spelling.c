#include "syntax/spelling.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "syntax/character.h"
#include "term/number.h"

#define FIXED_EXPONENT_MIN (-4)
#define FIXED_EXPONENT_MAX 14

/* Leaves d.ddde±xx in `text`, and gives the number of significant digits. */
static int shortest_digits(double value, char *text, size_t size)
{
    /* Below DBL_MIN a float holds fewer than DBL_DIG digits. */
    int digits = fabs(value) < DBL_MIN ? 1 : DBL_DIG;
    for (;; digits++) {
        snprintf(text, size, "%.*e", digits - 1, value);
        if (digits == DBL_DECIMAL_DIG || strtod(text, NULL) == value)
            break;
    }
    for (const char *last = strchr(text, 'e') - 1; *last == '0' && digits > 1; last--)
        digits--;
    return digits;
}

/* Puts the point after so many of the digits, with zeros as needed and a digit on each side. */
static void spell_with_point(struct engine *engine, struct buffer *buffer, struct text digits, int point)
{
    int count = (int)digits.length;
    for (int i = point > 0 ? 0 : point - 1; i < count || i <= point; i++) {
        if (i == point)
            buffer_add_byte(engine, buffer, '.');
        buffer_add_byte(engine, buffer, (char)(i >= 0 && i < count ? digits.bytes[i] : '0'));
    }
}

void spell_float(struct engine *engine, struct buffer *buffer, double value)
{
    if (!isfinite(value)) {
        buffer_add_text(engine, buffer, text_of(isnan(value) ? "1.5NaN" : value < 0 ? "-1.0Inf" : "1.0Inf"));
        return;
    }
    char text[32];
    struct text digits = {text, (size_t)shortest_digits(fabs(value), text, sizeof text)};
    int exponent = (int)strtol(strchr(text, 'e') + 1, NULL, 10);
    memmove(text + 1, text + 2, digits.length - 1);
    if (signbit(value))
        buffer_add_byte(engine, buffer, '-');
    bool is_fixed = exponent >= FIXED_EXPONENT_MIN && exponent <= FIXED_EXPONENT_MAX;
    spell_with_point(engine, buffer, digits, is_fixed ? exponent + 1 : 1);
    if (!is_fixed)
        buffer_add_format(engine, buffer, "e%+d", exponent);
}

static void spell_mpz(struct engine *engine, struct buffer *buffer, mpz_srcptr value, int radix)
{
    scratch_reserve(engine, buffer, mpz_sizeinbase(value, radix) + 2);
    buffer->count += strlen(mpz_get_str(buffer->items + buffer->count, radix, value));
}

static void spell_small(struct engine *engine, struct buffer *buffer, int64_t value)
{
    char digits[24];
    size_t start = sizeof digits;
    for (int64_t rest = llabs(value); rest > 0 || start == sizeof digits; rest /= 10)
        digits[--start] = (char)('0' + rest % 10);
    if (value < 0)
        digits[--start] = '-';
    buffer_add_text(engine, buffer, (struct text){digits + start, sizeof digits - start});
}

void spell_integer(struct engine *engine, struct buffer *buffer, term integer, int radix)
{
    struct number_view view;
    if (is_small(integer) && radix == 10)
        spell_small(engine, buffer, small_value(integer));
    else
        spell_mpz(engine, buffer, view_integer(integer, &view), radix);
}

void spell_number(struct engine *engine, struct buffer *buffer, term number)
{
    if (is_float(number)) {
        spell_float(engine, buffer, float_value(number));
    } else if (is_integer(number)) {
        spell_integer(engine, buffer, number, 10);
    } else {
        struct number_view view;
        mpq_srcptr value = view_rational(number, &view);
        spell_mpz(engine, buffer, mpq_numref(value), 10);
        buffer_add_byte(engine, buffer, 'r');
        spell_mpz(engine, buffer, mpq_denref(value), 10);
    }
}

int32_t text_last_character(struct text text)
{
    size_t offset = text.length - 1;
    while (offset > 0 && (text.bytes[offset] & 0xC0) == 0x80)
        offset--;
    return text_decode(text, &offset);
}

bool is_variable_name(struct text text)
{
    size_t offset = 0;
    bool is_name = text.length > 0 && classify(text_decode(text, &offset)) == CHARACTER_UPPER;
    while (is_name && offset < text.length)
        is_name = is_name_character(text_decode(text, &offset));
    return is_name;
}

bool atom_needs_quotes(const struct engine *engine, term atom)
{
    struct text text = atom_text(engine, atom);
    if (atom == ATOM_NIL || atom == ATOM_CURLY)
        return false;
    if (text.length == 0 || text_equal(text, text_of(".")) || strncmp(text.bytes, "/*", 2) == 0)
        return true;
    size_t offset = 0;
    enum character_class class = classify(text_decode(text, &offset));
    if (class != CHARACTER_LOWER && class != CHARACTER_SYMBOL)
        return class != CHARACTER_SOLO || offset < text.length;
    while (offset < text.length) {
        int32_t character = text_decode(text, &offset);
        if (class == CHARACTER_LOWER ? !is_name_character(character)
                                     : classify(character) != CHARACTER_SYMBOL)
            return true;
    }
    return false;
}

void spell_quoted(struct engine *engine, struct buffer *buffer, struct text text, char quote)
{
    static const char letters[] = "abtnvfr"; /* for the characters from \a to \r */
    buffer_add_byte(engine, buffer, quote);
    for (size_t offset = 0; offset < text.length;) {
        int32_t character = text_decode(text, &offset);
        if (character == quote || character == '\\')
            buffer_add_format(engine, buffer, "\\%c", character);
        else if (is_printable(character))
            buffer_add_character(engine, buffer, character);
        else if (character >= '\a' && character <= '\r')
            buffer_add_format(engine, buffer, "\\%c", letters[character - '\a']);
        else
            buffer_add_format(engine, buffer, "\\x%X\\", (unsigned)character);
    }
    buffer_add_byte(engine, buffer, quote);
}
