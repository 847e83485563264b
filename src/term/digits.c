#include "term/digits.h"

#include <math.h>

#include "term/error.h"

/* The most digits given to GMP in one call, which then takes a few hundredths of a second. */
#define DIGITS_AT_ONCE ((size_t)1 << 18)

/* Pads with zeros on the left to `width` digits. */
static void write_padded(struct engine *engine, struct buffer *buffer, mpz_srcptr value, int radix,
                         size_t width)
{
    size_t length = mpz_sizeinbase(value, radix);
    if (length <= DIGITS_AT_ONCE) {
        scratch_reserve(engine, buffer, width + length + 2);
        char *start = buffer->items + buffer->count;
        length = strlen(mpz_get_str(start, radix, value));
        size_t zeros = width > length ? width - length : 0;
        memmove(start + zeros, start, length);
        memset(start, '0', zeros);
        buffer->count += zeros + length;
        return;
    }
    size_t low_width = length / 2;
    mpz_t high, low;
    mpz_inits(high, low, NULL);
    poll_interrupt(engine);
    mpz_ui_pow_ui(low, (unsigned long)radix, low_width);
    poll_interrupt(engine);
    mpz_tdiv_qr(high, low, value, low);
    mpz_abs(low, low);
    write_padded(engine, buffer, high, radix, width > low_width ? width - low_width : 0);
    write_padded(engine, buffer, low, radix, low_width);
    mpz_clears(high, low, NULL);
}

void digits_write(struct engine *engine, struct buffer *buffer, mpz_srcptr value, int radix)
{
    write_padded(engine, buffer, value, radix, 0);
}

static void read_unsigned(struct engine *engine, mpz_ptr value, struct text digits, int radix)
{
    if (digits.length <= DIGITS_AT_ONCE) {
        char *terminated = memcpy(scratch_allocate(engine, digits.length + 1), digits.bytes, digits.length);
        terminated[digits.length] = '\0';
        mpz_set_str(value, terminated, radix);
        scratch_free(engine, terminated);
        return;
    }
    size_t low_width = digits.length / 2;
    size_t high_width = digits.length - low_width;
    mpz_t part;
    mpz_init(part);
    read_unsigned(engine, value, (struct text){digits.bytes, high_width}, radix);
    mpz_ui_pow_ui(part, (unsigned long)radix, low_width);
    poll_interrupt(engine);
    mpz_mul(value, value, part);
    poll_interrupt(engine);
    read_unsigned(engine, part, (struct text){digits.bytes + high_width, low_width}, radix);
    mpz_add(value, value, part);
    mpz_clear(part);
}

term digits_read(struct engine *engine, struct text digits, int radix)
{
    bool is_negative = digits.bytes[0] == '-';
    size_t start = is_negative;
    while (start + 1 < digits.length && digits.bytes[start] == '0')
        start++;
    require_room_for_bits(engine, (double)(digits.length - start - 1) * log2(radix));
    mpz_t value;
    mpz_init(value);
    read_unsigned(engine, value, (struct text){digits.bytes + start, digits.length - start}, radix);
    if (is_negative)
        mpz_neg(value, value);
    term integer = make_from_mpz(engine, value);
    mpz_clear(value);
    return integer;
}

term make_fraction(struct engine *engine, term numerator, term denominator)
{
    require_quick_gcd(engine, numerator, denominator);
    struct number_view view;
    mpq_t value;
    mpq_init(value);
    mpq_set_num(value, view_integer(numerator, &view));
    mpq_set_den(value, view_integer(denominator, &view));
    mpq_canonicalize(value);
    term fraction = make_from_mpq(engine, value);
    mpq_clear(value);
    return fraction;
}
