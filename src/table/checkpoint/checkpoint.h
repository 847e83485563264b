/*
 * Checkpoints: unfinished components on the shelf. See image.h for what one holds, and chain.h for where.
 *
 * A component that is still feeding its consumers after a pulse (see table/pulse.h) writes a piece:
 *
 *   - when the query is told to stop;
 *   - once in each interval, if that keeps the cost of saving within its share of the time;
 *   - after a long feeding, within a smaller share, since a stop cannot wait for the end of such a one.
 *
 * A checkpoint is only a cache. One that is damaged or does not fit is ignored, and a component that could
 * not be restored is not written. The functions here are hooks of struct table_store.
 */
#ifndef SLGD_TABLE_CHECKPOINT_CHECKPOINT_H
#define SLGD_TABLE_CHECKPOINT_CHECKPOINT_H

#include "table/stored/state.h"

bool checkpoint_exists(void *context, const struct table *leader);
const code *checkpoint_resume(void *context, struct engine *engine);
void checkpoint_pause(void *context, struct engine *engine, const struct consumer *fed);
void checkpoints_end(void *context, size_t first, bool is_complete);
/* Removes the checkpoints of components that have completed. Call once their tables are saved. May raise. */
void checkpoints_remove_finished(struct stored *stored);

#endif
