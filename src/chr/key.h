/* The keys of a search: the parts of a partner that are known before it is found. */
#ifndef SLGD_CHR_KEY_H
#define SLGD_CHR_KEY_H

#include "term/term.h"

#define KEYS_MAX 4
#define KEY_POSITION_MAX 126
#define KEY_PART_MAX 7

/*
 * Up to KEYS_MAX of | part: 3 | position + 1: 7 |, lowest first. Part 0 is the whole argument at that
 * position, and part N is the Nth argument of that argument.
 */
typedef uint64_t key_set;

#define KEY_BITS 10
#define KEY_PART_SHIFT 7

#define for_each_key(rest, keys) for (key_set rest = (keys); (rest) != 0; (rest) >>= KEY_BITS)

static inline key_set make_key(size_t position, size_t part)
{
    return part << KEY_PART_SHIFT | (position + 1);
}

/* These three are about the first key of a set. */

static inline size_t key_position(key_set keys)
{
    return keys % (1 << KEY_PART_SHIFT) - 1;
}

static inline size_t key_part(key_set keys)
{
    return keys % (1 << KEY_BITS) >> KEY_PART_SHIFT;
}

/* Dereferenced, or NO_TERM if the argument has no such part. */
static inline term key_value(key_set keys, const term *arguments)
{
    term argument = deref(arguments[key_position(keys)]);
    size_t part = key_part(keys);
    if (likely(part == 0))
        return argument;
    return part <= arity_of(argument) ? argument_of(argument, part - 1) : NO_TERM;
}

static inline bool has_key_at(key_set keys, size_t position)
{
    for_each_key (rest, keys)
        if (key_position(rest) == position)
            return true;
    return false;
}

#endif
