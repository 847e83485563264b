/* Bit sets as arrays of words. */
#ifndef SLGD_TERM_BITS_H
#define SLGD_TERM_BITS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline size_t bit_words(size_t count)
{
    return count / 64 + 1;
}

static inline bool bit_test(const uint64_t *bits, size_t index)
{
    return (bits[index / 64] >> (index % 64)) & 1;
}

static inline void bit_set(uint64_t *bits, size_t index)
{
    bits[index / 64] |= (uint64_t)1 << (index % 64);
}

static inline void bit_clear(uint64_t *bits, size_t index)
{
    bits[index / 64] &= ~((uint64_t)1 << (index % 64));
}

/* Sets a bit, and says whether it was clear. */
static inline bool bit_claim(uint64_t *bits, size_t index)
{
    bool was_clear = !bit_test(bits, index);
    bit_set(bits, index);
    return was_clear;
}

#endif
