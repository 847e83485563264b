/* Number tokens: 12, 1_000, 0'c, 0x1F, 16'FF, 1r3, 1.5e3, 1.0Inf and 1.5NaN. */
#include <math.h>
#include <stdlib.h>

#include "syntax/character.h"
#include "syntax/lexer.h"
#include "syntax/reader.h"
#include "term/digits.h"
#include "term/number.h"

#define RADIX_MAX 36

int digit_value(int character)
{
    if (character >= '0' && character <= '9')
        return character - '0';
    int lower = character | 0x20;
    return lower >= 'a' && lower <= 'z' ? lower - 'a' + 10 : RADIX_MAX;
}

static bool digit_ahead(const struct lexer *lexer, size_t ahead, int radix)
{
    return digit_value(lexer_peek(lexer, ahead)) < radix;
}

static void spell_next(struct lexer *lexer)
{
    buffer_add_byte(lexer->engine, &lexer->spelling, lexer->source.bytes[lexer->offset++]);
}

/*
 * The length of what joins two groups of digits: an underscore, or a space before exactly three decimal ones.
 */
static size_t group_separator(const struct lexer *lexer, int radix)
{
    if (lexer_peek(lexer, 0) == ' ')
        return radix == 10 && digit_ahead(lexer, 1, 10) && digit_ahead(lexer, 2, 10) &&
               digit_ahead(lexer, 3, 10) && !digit_ahead(lexer, 4, RADIX_MAX);
    if (lexer_peek(lexer, 0) != '_')
        return 0;
    size_t length = 1;
    while (classify(lexer_peek(lexer, length)) == CHARACTER_LAYOUT)
        length++;
    return digit_ahead(lexer, length, radix) ? length : 0;
}

static void spell_digits(struct lexer *lexer, int radix)
{
    while (digit_ahead(lexer, 0, radix)) {
        spell_next(lexer);
        lexer->offset += group_separator(lexer, radix);
    }
}

static const char *terminated_spelling(struct lexer *lexer)
{
    buffer_add_byte(lexer->engine, &lexer->spelling, '\0');
    lexer->spelling.count--;
    return lexer->spelling.items;
}

static term spelled_integer(struct lexer *lexer, int radix)
{
    int64_t value = 0;
    size_t done = 0;
    for (; done < lexer->spelling.count && value < SMALL_MAX / RADIX_MAX; done++)
        value = value * radix + digit_value(lexer->spelling.items[done]);
    if (done == lexer->spelling.count)
        return make_small(value);
    return digits_read(lexer->engine, buffer_text(&lexer->spelling), radix);
}

static term read_integer(struct lexer *lexer, size_t skip, int radix)
{
    lexer->offset += skip;
    lexer->spelling.count = 0;
    spell_digits(lexer, radix);
    return spelled_integer(lexer, radix);
}

static term illegal_number(struct lexer *lexer, size_t start, const char *message)
{
    lexer_fail(lexer, start, "illegal_number", message);
    return NO_TERM;
}

static term read_character_code(struct lexer *lexer)
{
    size_t start = lexer->offset;
    lexer->offset += 2;
    int32_t character =
        lexer_peek(lexer, 0) == END_OF_TEXT ? END_OF_TEXT : text_decode(lexer->source, &lexer->offset);
    if (character == '\\')
        character = lexer_escape(lexer);
    else if (character == '\'' && lexer_peek(lexer, 0) == '\'')
        lexer->offset++;
    return character < 0 ? illegal_number(lexer, start, "0' needs a character after it")
                         : make_small(character);
}

static term read_rational(struct lexer *lexer, size_t start, term numerator)
{
    term denominator = read_integer(lexer, 1, 10);
    if (denominator == make_small(0))
        return illegal_number(lexer, start, "the denominator of this rational is zero");
    return make_fraction(lexer->engine, numerator, denominator);
}

static bool exponent_follows(const struct lexer *lexer)
{
    bool is_signed = lexer_peek(lexer, 1) == '+' || lexer_peek(lexer, 1) == '-';
    return (lexer_peek(lexer, 0) | 0x20) == 'e' && digit_ahead(lexer, 1 + is_signed, 10);
}

static bool skip_word(struct lexer *lexer, const char *word)
{
    for (size_t i = 0; word[i]; i++)
        if (lexer_peek(lexer, i) != word[i])
            return false;
    lexer->offset += strlen(word);
    return true;
}

/* Goes on from the digits already spelled. */
static term read_float(struct lexer *lexer, size_t start)
{
    if (lexer_peek(lexer, 0) == '.') {
        spell_next(lexer);
        spell_digits(lexer, 10);
        if (skip_word(lexer, "Inf"))
            return make_float(lexer->engine, INFINITY);
        if (skip_word(lexer, "NaN"))
            return make_float(lexer->engine, NAN);
    }
    if (exponent_follows(lexer)) {
        spell_next(lexer);
        spell_next(lexer);
        spell_digits(lexer, 10);
    }
    double value = strtod(terminated_spelling(lexer), NULL);
    return isinf(value) ? illegal_number(lexer, start, "this number is too large for a float")
                        : make_float(lexer->engine, value);
}

term lexer_number(struct lexer *lexer)
{
    size_t start = lexer->offset;
    int second = lexer_peek(lexer, 1);
    if (lexer_peek(lexer, 0) == '0') {
        int radix = second == 'x' ? 16 : second == 'o' ? 8 : second == 'b' ? 2 : 0;
        if (digit_ahead(lexer, 2, radix))
            return read_integer(lexer, 2, radix);
        if (second == '\'')
            return read_character_code(lexer);
    }
    term integer = read_integer(lexer, 0, 10);
    int next = lexer_peek(lexer, 0);
    if (next == '\'' && is_small(integer) && small_value(integer) >= 2 && small_value(integer) <= RADIX_MAX &&
        digit_ahead(lexer, 1, (int)small_value(integer)))
        return read_integer(lexer, 1, (int)small_value(integer));
    if (next == 'r' && digit_ahead(lexer, 1, 10))
        return read_rational(lexer, start, integer);
    if ((next == '.' && digit_ahead(lexer, 1, 10)) || exponent_follows(lexer))
        return read_float(lexer, start);
    return integer;
}

term negate_literal(struct engine *engine, term number)
{
    if (is_small(number))
        return make_integer(engine, -small_value(number));
    if (is_float(number))
        return make_float(engine, -float_value(number));
    struct number_view view;
    view_rational(number, &view);
    mpq_neg(view.value, view.value);
    return make_from_mpq(engine, view.value);
}

term read_number(struct engine *engine, struct text text)
{
    struct lexer lexer = {.engine = engine, .source = text};
    lexer_skip_layout(&lexer);
    bool negative = lexer_peek(&lexer, 0) == '-';
    lexer.offset += negative || lexer_peek(&lexer, 0) == '+';
    term number = digit_ahead(&lexer, 0, 10) ? lexer_number(&lexer) : NO_TERM;
    buffer_free(engine, &lexer.spelling);
    if (number == NO_TERM || lexer.offset < text.length)
        return NO_TERM;
    return negative ? negate_literal(engine, number) : number;
}
