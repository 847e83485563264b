/*
 * A moded table's row absorbs an answer that would leave it unchanged, as a min of 3 absorbs 5. Most answers
 * are absorbed, and for the built-in modes a comparison shows it. A lattice's join must be run, but the same
 * two values tend to meet again under other keys. So a join that gave back the old value, and read and
 * changed nothing, is remembered for a while.
 */
#ifndef SLGD_TABLE_ABSORPTION_H
#define SLGD_TABLE_ABSORPTION_H

#include "table/evaluation.h"

/* Whether a true answer, interned, is known to change nothing in the row of its key. */
bool row_absorbs(struct engine *engine, const struct evaluation *evaluation, size_t row, const term *cells);
/*
 * Remembers that joining these columns left the row unchanged. `reads` is changes.reads from before the
 * join, which shows whether the join read anything.
 */
void absorption_note(struct engine *engine, const struct evaluation *evaluation, size_t row,
                     const term *columns, uint64_t reads);
/* Call before terms are reclaimed. */
void absorptions_forget(struct engine *engine);

#endif
