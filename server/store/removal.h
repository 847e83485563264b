/*
 * Removing segments: in sets, so that the cost is a few statements however many go, and in steps, so that
 * other writers get their turns. One transaction evicts or drops at most backend->step segments, and
 * STEP_BYTES for each of those, or else one segment of any size.
 *
 * Call these within backend_transact.
 */
#ifndef SLGD_STORE_REMOVAL_H
#define SLGD_STORE_REMOVAL_H

#include "store/backend.h"

#define STEP_BYTES ((int64_t)32 << 10)

struct totals {
    int64_t segments, tables, answers, bytes;
};

/* Segments that are to go together. Starts as {backend}. */
struct batch {
    struct backend *backend;
    struct totals totals;
    struct bytes ids;
    int64_t last_id;
};

/* What a row must start with for batch_take. */
#define BATCH_COLUMNS "id, " TABLES ", " ANSWERS ", bytes"

/* False if the segment must wait for another transaction. */
bool batch_take(struct batch *batch, const struct sql_value *columns);
/*
 * Removes the segments, and frees the batch. False if this step removed only part of one large segment,
 * which must then be taken again.
 */
bool batch_remove(struct batch *batch);

/* Removes one segment, without counting it against the transaction's step. */
void remove_segment(struct backend *backend, int64_t id);

/*
 * Evicts the least recently used, until the store holds at most `size` or `*enough` has been counted down to
 * nothing. False if that takes another transaction.
 */
bool evict_down_to(struct backend *backend, int64_t size, int64_t *enough);

#endif
