/* Hashing of machine words. Bytes are hashed with xxHash. */
#ifndef SLGD_TERM_HASH_H
#define SLGD_TERM_HASH_H

#include <stddef.h>
#include <stdint.h>

#define HASH_SEED UINT64_C(0x2d358dccaa6c78a5)

/* Every bit of the result depends on every bit of both inputs. */
static inline uint64_t hash_mix(uint64_t hash, uint64_t word)
{
    __extension__ unsigned __int128 product = (unsigned __int128)(hash ^ word) * UINT64_C(0x9e3779b97f4a7c15);
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

static inline uint64_t hash_words(const uint64_t *words, size_t count)
{
    uint64_t hash = HASH_SEED;
    for (size_t i = 0; i < count; i++)
        hash = hash_mix(hash, words[i]);
    return hash_mix(hash, count);
}

#endif
