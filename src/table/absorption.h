/*
 * Most answers of a moded table leave its row as it is. For the built-in modes a comparison shows that. A
 * lattice's join must be run, but the same two values tend to meet again under other keys, so a join that
 * gave back its old value, and read and changed nothing, is remembered for a while.
 */
#ifndef SLGD_TABLE_ABSORPTION_H
#define SLGD_TABLE_ABSORPTION_H

#include "table/evaluation.h"

/* Whether a true answer, interned, is known to change nothing in the row of its key. */
bool row_absorbs(struct engine *engine, const struct evaluation *evaluation, size_t row, const term *cells);
/* The join of the row with these columns has left it as it is. It began when changes.reads was `reads`. */
void absorption_note(struct engine *engine, const struct evaluation *evaluation, size_t row,
                     const term *columns, uint64_t reads);
/* Call before terms are reclaimed. */
void absorptions_forget(struct engine *engine);

#endif
