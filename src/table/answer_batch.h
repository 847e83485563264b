/*
 * Adding an answer to a large table is two cache misses, one for its slot and one for the row that it is
 * compared with. So the true, unconstrained answers of such a table wait in a batch, whose misses overlap.
 * They keep their order. A table with answers waiting counts as changed, so the scheduler comes to it.
 */
#ifndef SLGD_TABLE_ANSWER_BATCH_H
#define SLGD_TABLE_ANSWER_BATCH_H

#include "table/answer_set.h"

#define BATCH_ROWS 64
#define BATCHED_SLOTS_MIN 16384

struct answer_batch {
    uint32_t count, taken;
    uint64_t hashes[BATCH_ROWS];
    term cells[];
};

static inline bool batch_is_worthwhile(const struct evaluation *evaluation)
{
    return evaluation->slot_count >= BATCHED_SLOTS_MIN;
}

static inline bool has_batched_answers(const struct evaluation *evaluation)
{
    return evaluation->batch && evaluation->batch->count > 0;
}

void batch_open(struct engine *engine, struct evaluation *evaluation);
void batch_free(struct engine *engine, struct evaluation *evaluation);

/* Says whether the batch is now full. */
static inline bool batch_add(struct engine *engine, struct evaluation *evaluation, const term *cells)
{
    if (unlikely(!has_batched_answers(evaluation)))
        batch_open(engine, evaluation);
    struct answer_batch *batch = evaluation->batch;
    size_t width = evaluation->table->width;
    uint64_t hash = answer_hash(cells, evaluation->key_width, ATOM_NIL);
    __builtin_prefetch(&evaluation->slots[hash & (evaluation->slot_count - 1)]);
    batch->hashes[batch->count] = hash;
    cells_copy(batch->cells + batch->count * width, cells, width);
    return ++batch->count == BATCH_ROWS;
}

/* For a table that is not moded, and so runs no code of the program's to add an answer. */
void batch_flush(struct engine *engine, struct evaluation *evaluation);
/* For any table: adds the answers, and then fails. */
const code *batch_drain(struct engine *engine, struct evaluation *evaluation);
native_function drain_next_answer;

#endif
