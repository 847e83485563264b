/*
 * Numbers as terms. Each value has one form: an integer that fits is small, and a rational is in lowest
 * terms with a denominator above 1.
 *
 * GMP's memory is scratch memory of the engine that is running (see memory.h), so an mpz_t or mpq_t lives
 * for one C call, and a raise frees it. Nothing may raise from inside GMP, so a call of it can be neither
 * interrupted nor refused memory. The limits below keep each call short and small instead.
 */
#ifndef SLGD_TERM_NUMBER_H
#define SLGD_TERM_NUMBER_H

#include <gmp.h>

#include "term/heap.h"

#define INTEGER_BITS_MAX ((size_t)1 << 26)
/* The most bits in a numerator or denominator, or in the smaller argument of a greatest common divisor. */
#define FRACTION_BITS_MAX ((size_t)1 << 21)

/* These refuse a huge result, or long work, before GMP is asked for it. */
void require_room_for_bits(struct engine *engine, double bits);
/* For a root or a modular power, which cost several products. */
void require_half_size(struct engine *engine, term integer);
void require_quick_gcd(struct engine *engine, term left, term right);

/* Lets GMP read a term's number without copying it. There is no need to call mpz_clear or mpq_clear. */
struct number_view {
    mpq_t value;
    mp_limb_t limbs[2];
};

void numbers_open(void);
/* Directs this thread's GMP allocations to an engine, or to malloc if NULL. Gives the one before. */
struct engine *numbers_charge_to(struct engine *engine);

term make_large_integer(struct engine *engine, int64_t value);

static inline term make_integer(struct engine *engine, int64_t value)
{
    return likely(fits_small(value)) ? make_small(value) : make_large_integer(engine, value);
}

static inline term make_float(struct engine *engine, double value)
{
    term *cells = heap_allocate(engine, 2);
    cells[0] = MAKE_HEADER(HEADER_FLOAT, 1, 0);
    memcpy(&cells[1], &value, sizeof value);
    return tag_pointer(cells, TAG_BOX);
}

static inline double float_value(term number)
{
    double value;
    memcpy(&value, &cells_of(number)[1], sizeof value);
    return value;
}

/* These two raise past the limits, and poll for an interrupt if the number is long. */
term make_from_mpz(struct engine *engine, mpz_srcptr value);
/* The value must be canonical. */
term make_from_mpq(struct engine *engine, mpq_srcptr value);

mpz_srcptr view_integer(term integer, struct number_view *view);
/* The term may also be an integer. */
mpq_srcptr view_rational(term rational, struct number_view *view);

/* The number of bits in the magnitude of an integer, or of a rational's numerator. */
size_t integer_bits(term integer);

/* The nearest float, which may be infinite. */
double number_to_double(term number);
int rational_sign(term rational);

#define NUMBERS_UNORDERED 2
/* Compares exactly, by value: -1, 0, 1, or NUMBERS_UNORDERED if either is NaN. */
int number_compare(term left, term right);

#endif
