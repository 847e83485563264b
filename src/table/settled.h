/* What earlier evaluations of a component have settled, for those that follow: see settled.c. */
#ifndef SLGD_TABLE_SETTLED_H
#define SLGD_TABLE_SETTLED_H

#include "table/well_founded.h"
#include "term/marker.h"

/* The truth that an earlier evaluation found for a residual atom; TRUTH_UNDEFINED if none is known. */
enum truth settled_truth(struct engine *engine, size_t atom);
/*
 * Takes the truths of the top component's atoms, and says whether it must be evaluated again. Raises if a
 * value of a moded table is undefined.
 */
bool settled_review(struct engine *engine, size_t first_atom, const uint8_t *truths);
/* Forgets the settled truths, once the component that they were kept for is complete or discarded. */
void settled_release(struct engine *engine);
void settled_mark(struct marker *marker);

#endif
