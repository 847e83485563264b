/*
 * A cell in 32 bits. An atom or an integer keeps its low half, and a pointer its distance from a base, so
 * most cells of most tables fit: all but integers beyond 2^28 and terms that lie 2 GB from the base.
 */
#ifndef SLGD_TABLE_PACKED_CELL_H
#define SLGD_TABLE_PACKED_CELL_H

#include "term/term.h"

typedef int32_t packed_cell;

/* The base is aligned, so a packed cell has the tag of its term. */
static inline term base_for(term cell, term base)
{
    return base & -(term)is_pointer(cell);
}

static inline packed_cell cell_pack(term cell, term base)
{
    return (packed_cell)(cell - base_for(cell, base));
}

static inline term cell_unpack(packed_cell cell, term base)
{
    return (term)cell + base_for((term)cell, base);
}

static inline bool cell_fits(term cell, term base)
{
    return cell - base_for(cell, base) == (term)cell_pack(cell, base);
}

#endif
