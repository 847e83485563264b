#include "builtin/format_number.h"

#include <math.h>

#include "arithmetic/operations.h"
#include "builtin/writing.h"
#include "syntax/spelling.h"

/* Any float's decimal expansion ends within so many places. */
#define FLOAT_DECIMALS_MAX 1100

void format_integer(struct engine *engine, struct buffer *buffer, term integer, struct digit_layout layout)
{
    if (layout.decimals == 0 && layout.group == 0) {
        spell_integer(engine, buffer, integer, 10);
        return;
    }
    struct buffer spelled = {0};
    spell_integer(engine, &spelled, integer, 10);
    size_t sign = rational_sign(integer) < 0;
    struct text digits = {spelled.items + sign, spelled.count - sign};
    size_t whole = digits.length > layout.decimals ? digits.length - layout.decimals : 0;
    buffer_add_text(engine, buffer, (struct text){"-", sign});
    if (whole == 0)
        buffer_add_byte(engine, buffer, '0');
    for (size_t i = 0; i < whole; i++) {
        if (i > 0 && layout.group > 0 && (whole - i) % layout.group == 0)
            buffer_add_byte(engine, buffer, layout.separator);
        buffer_add_byte(engine, buffer, digits.bytes[i]);
    }
    if (layout.decimals > 0) {
        buffer_add_byte(engine, buffer, '.');
        buffer_add_repeated(engine, buffer, '0', layout.decimals - (digits.length - whole));
        buffer_add_text(engine, buffer, (struct text){digits.bytes + whole, digits.length - whole});
    }
    buffer_free(engine, &spelled);
}

static void format_exactly(struct engine *engine, struct buffer *buffer, term rational, size_t decimals)
{
    term scale = number_power(engine, (term[]){make_small(10), make_small((int64_t)decimals)});
    /* Divide as integers, since those may be far longer than the limit on the parts of a rational. */
    term scaled = number_multiply(engine, (term[]){rational_numerator(engine, &rational), scale});
    term rounded = apply_to_integers(engine, (term[]){scaled, rational_denominator(engine, &rational)},
                                     nearest_quotient);
    if (rounded == make_small(0) && rational_sign(rational) < 0)
        buffer_add_byte(engine, buffer, '-');
    format_integer(engine, buffer, rounded, (struct digit_layout){decimals});
}

void format_real(struct engine *engine, struct buffer *buffer, term number, char style, size_t digits)
{
    if (style == 'f' && is_rational(number)) {
        format_exactly(engine, buffer, number, digits);
        return;
    }
    double value = float_operand(engine, number);
    int precision = digits < FLOAT_DECIMALS_MAX ? (int)digits : FLOAT_DECIMALS_MAX;
    struct buffer printed = {0};
    buffer_add_format(engine, &printed,
                      style == 'e'   ? "%.*e"
                      : style == 'f' ? "%.*f"
                                     : "%.*g",
                      precision, isnan(value) ? fabs(value) : value);
    size_t mantissa = strcspn(printed.items, "e");
    buffer_add_text(engine, buffer, (struct text){printed.items, mantissa});
    if (style != 'g' && isfinite(value))
        buffer_add_repeated(engine, buffer, '0', digits - (size_t)precision);
    buffer_add_text(engine, buffer, text_of(printed.items + mantissa));
    buffer_free(engine, &printed);
}
