/*
 * A cell packed into 32 bits, by keeping only its low half. An atom or an integer is unpacked by sign
 * extension, and a pointer as the one address within 4 GB after a base that has those low bits. Most cells
 * fit: the exceptions are integers beyond 2^28, and patterns.
 */
#ifndef SLGD_TABLE_PACKED_CELL_H
#define SLGD_TABLE_PACKED_CELL_H

#include "term/term.h"

typedef uint32_t packed_cell;

static inline packed_cell cell_pack(term cell)
{
    return (packed_cell)cell;
}

static inline term cell_unpack(packed_cell cell, term base)
{
    return is_pointer(cell) ? base + (uint32_t)(cell - base) : (term)(int32_t)cell;
}

static inline bool cell_fits(term cell, term base)
{
    return is_pointer(cell) ? cell - base <= UINT32_MAX : cell == (term)(int32_t)cell;
}

#endif
