/*
 * The hash table that ends a SWITCH. Each case is a key and a label. An empty case has the default label,
 * which is taken for any key that is not listed.
 */
#ifndef SLGD_COMPILE_SWITCH_CASES_H
#define SLGD_COMPILE_SWITCH_CASES_H

#include "compile/code.h"
#include "term/hash_table.h"

/* Enough for a few atoms, integers or functors, and quicker than mixing. */
static inline uint64_t hash_of_case(uint64_t key)
{
    return (key >> 3) + (key >> 36);
}

specialised code *switch_find_case(const code *cases, size_t mask, term key)
{
    return hash_find_key((struct hash_table){cases, 2 * sizeof(code), mask + 1, hash_of_case}, key);
}

#endif
