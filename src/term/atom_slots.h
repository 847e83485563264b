/* How the atom table is searched. Private to atom.c and atom_prefetch.c. */
#ifndef SLGD_TERM_ATOM_SLOTS_H
#define SLGD_TERM_ATOM_SLOTS_H

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "term/atom.h"
#include "term/hash_table.h"

static inline uint32_t hash_of_name(struct text name)
{
    return (uint32_t)XXH3_64bits(name.bytes, name.length);
}

specialised struct hash_table slots_of(const struct atom_table *table)
{
    return HASH_TABLE(table->slots, table->slot_count, hash_in_upper_half);
}

#endif
