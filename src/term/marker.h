/*
 * Reclaims atoms and interned terms. Between marker_open and marker_sweep, every owner of terms off the
 * heap marks them. A pointer to anything but an interned term is not followed: the heap and each record are
 * marked as plain runs of cells.
 */
#ifndef SLGD_TERM_MARKER_H
#define SLGD_TERM_MARKER_H

#include "term/copy.h"

struct marker {
    struct engine *engine;
    uint64_t *atoms, *ground, *patterns;
    size_t cells_seen;
};

struct marker marker_open(struct engine *engine);
/* Takes a term, a pattern or a functor. Any other word of compiled code does no harm. */
void marker_mark(struct marker *marker, term cell);
void marker_mark_cells(struct marker *marker, const term *cells, size_t count);
/* The record may be NULL. */
void marker_mark_record(struct marker *marker, const struct record *record);
void marker_sweep(struct marker *marker);

#endif
