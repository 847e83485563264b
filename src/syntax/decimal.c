#include "syntax/decimal.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

/* In this range, a float times the power of ten that gives it 18 digits is exact in 128 bits. */
#define SCALED_MIN 1e-13
#define SCALED_MAX 1e15

__extension__ typedef unsigned __int128 wide;

/* Every real number between the midpoints to the neighbouring floats reads back as this one. */
static struct decimal by_scaling(double value)
{
    int binary_exponent;
    double fraction = frexp(value, &binary_exponent);
    int scale = DBL_DECIMAL_DIG - (int)floor((binary_exponent - 1) * (M_LN2 / M_LN10));
    wide quarter = 1; /* of the gap to the next float */
    for (int i = 0; i < scale; i++)
        quarter *= 5;
    wide middle = (uint64_t)ldexp(fraction, DBL_MANT_DIG + 2) * quarter;
    int shift = DBL_MANT_DIG + 2 - binary_exponent - scale;
    uint64_t below = (uint64_t)((middle - (fraction == 0.5 ? 1 : 2) * quarter) >> shift);
    uint64_t highest = (uint64_t)((middle + 2 * quarter) >> shift);

    struct decimal decimal = {(uint64_t)(middle >> shift), -scale};
    bool dropped_more = middle != (wide)decimal.digits << shift;
    uint64_t dropped = 0;
    for (; highest / 10 > below / 10; highest /= 10, below /= 10, decimal.digits /= 10, decimal.exponent++) {
        dropped_more |= dropped != 0;
        dropped = decimal.digits % 10;
    }
    bool rounds_up = dropped > 5 || (dropped == 5 && (dropped_more || decimal.digits % 2 == 1));
    decimal.digits += decimal.digits == below || (rounds_up && decimal.digits < highest);
    return decimal;
}

static struct decimal by_trial(double value)
{
    char text[32];
    /* Below DBL_MIN a float holds fewer than DBL_DIG digits. */
    int places = value < DBL_MIN ? 0 : DBL_DIG - 1;
    for (;; places++) {
        snprintf(text, sizeof text, "%.*e", places, value);
        if (places + 1 == DBL_DECIMAL_DIG || strtod(text, NULL) == value)
            break;
    }
    struct decimal decimal = {0};
    const char *next = text;
    for (; *next != 'e'; next++)
        if (*next != '.')
            decimal.digits = decimal.digits * 10 + (uint64_t)(*next - '0');
    decimal.exponent = (int)strtol(next + 1, NULL, 10) - places;
    for (; decimal.digits > 0 && decimal.digits % 10 == 0; decimal.digits /= 10)
        decimal.exponent++;
    return decimal;
}

struct decimal shortest_decimal(double value)
{
    return value >= SCALED_MIN && value < SCALED_MAX ? by_scaling(value) : by_trial(value);
}
