#include "syntax/spelling.h"

#include <math.h>
#include <stdlib.h>

#include "syntax/character.h"
#include "syntax/decimal.h"
#include "term/digits.h"
#include "term/host.h"
#include "term/number.h"

#define FIXED_EXPONENT_MIN (-4)
#define FIXED_EXPONENT_MAX 14
#define WORD_DIGITS_MAX 20

/* Writes the digits at the end of `room`, and gives them. */
static struct text digits_of(uint64_t value, char room[WORD_DIGITS_MAX])
{
    size_t start = WORD_DIGITS_MAX;
    for (; value > 0 || start == WORD_DIGITS_MAX; value /= 10)
        room[--start] = (char)('0' + value % 10);
    return (struct text){room + start, WORD_DIGITS_MAX - start};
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
    if (signbit(value))
        buffer_add_byte(engine, buffer, '-');
    if (!isfinite(value)) {
        buffer_add_text(engine, buffer, text_of(isnan(value) ? "1.5NaN" : "1.0Inf"));
        return;
    }
    char room[WORD_DIGITS_MAX];
    struct decimal decimal = shortest_decimal(fabs(value));
    struct text digits = digits_of(decimal.digits, room);
    int exponent = decimal.exponent + (int)digits.length - 1;
    bool is_fixed = exponent >= FIXED_EXPONENT_MIN && exponent <= FIXED_EXPONENT_MAX;
    spell_with_point(engine, buffer, digits, is_fixed ? exponent + 1 : 1);
    if (!is_fixed)
        buffer_add_format(engine, buffer, "e%+d", exponent);
}

static void spell_small(struct engine *engine, struct buffer *buffer, int64_t value)
{
    char room[WORD_DIGITS_MAX];
    if (value < 0)
        buffer_add_byte(engine, buffer, '-');
    buffer_add_text(engine, buffer, digits_of((uint64_t)llabs(value), room));
}

void spell_integer(struct engine *engine, struct buffer *buffer, term integer, int radix)
{
    struct number_view view;
    if (is_small(integer) && radix == 10)
        spell_small(engine, buffer, small_value(integer));
    else
        digits_write(engine, buffer, view_integer(integer, &view), radix);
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
        digits_write(engine, buffer, mpq_numref(value), 10);
        buffer_add_byte(engine, buffer, 'r');
        digits_write(engine, buffer, mpq_denref(value), 10);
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
    note_text_classified(engine, text);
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
