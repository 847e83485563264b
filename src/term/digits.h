/* Between integers and their digits. A long number is converted by halves, so that it can be interrupted. */
#ifndef SLGD_TERM_DIGITS_H
#define SLGD_TERM_DIGITS_H

#include "term/number.h"
#include "term/text.h"

/* Appends the sign and the digits, in lower case. */
void digits_write(struct engine *engine, struct buffer *buffer, mpz_srcptr value, int radix);
/* Takes an optional minus sign and valid digits. Raises if the integer would be too large. */
term digits_read(struct engine *engine, struct text digits, int radix);
/* The quotient of two integers, in lowest terms. The denominator must not be 0. */
term make_fraction(struct engine *engine, term numerator, term denominator);

#endif
