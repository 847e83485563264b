/* The shortest decimal that reads back as a given float. */
#ifndef SLGD_SYNTAX_DECIMAL_H
#define SLGD_SYNTAX_DECIMAL_H

#include <stdint.h>

/* digits * 10^exponent */
struct decimal {
    uint64_t digits;
    int exponent;
};

/* Takes a finite float that is not negative. The digits do not end in a zero, unless they are 0. */
struct decimal shortest_decimal(double value);

#endif
