#include "table/answer_batch.h"

#include "table/absorption.h"
#include "term/error.h"

static size_t batch_bytes(const struct evaluation *evaluation)
{
    return sizeof(struct answer_batch) + sizeof(term) * BATCH_ROWS * evaluation->table->width;
}

void batch_open(struct engine *engine, struct evaluation *evaluation)
{
    attempt_spend(engine, BATCH_ROWS);
    if (!evaluation->batch)
        evaluation->batch = memory_allocate_zeroed(engine, batch_bytes(evaluation));
    if (!evaluation->is_changed)
        note_first_change(engine->tabling, evaluation);
}

void batch_mark(struct marker *marker, const struct evaluation *evaluation)
{
    const struct answer_batch *batch = evaluation->batch;
    marker_mark_cells(marker, batch->cells, (size_t)batch->count * evaluation->table->width);
    marker_mark_cells(marker, batch->plan.items, batch->plan.count);
}

void batch_free(struct engine *engine, struct evaluation *evaluation)
{
    vector_free(engine, &evaluation->batch->plan);
    memory_free(engine, evaluation->batch, batch_bytes(evaluation));
}

void batch_intern(struct engine *engine, struct evaluation *evaluation)
{
    struct answer_batch *batch = evaluation->batch;
    intern_plan_run(engine, &batch->plan);
    for (size_t i = 0; i < (size_t)batch->count * evaluation->table->width; i++)
        batch->cells[i] = intern_plan_result(&batch->plan, batch->cells[i]);
    batch->plan.count = 0;
}

static void prefetch_slots_and_rows(const struct evaluation *evaluation, size_t first, uint64_t *hashes)
{
    const struct answer_batch *batch = evaluation->batch;
    const struct table *table = evaluation->table;
    uint32_t mask = evaluation->slot_count - 1;
    for (size_t i = first; i < batch->count; i++) {
        hashes[i] = answer_hash(batch->cells + i * table->width, evaluation->key_width, ATOM_NIL);
        __builtin_prefetch(&evaluation->slots[hashes[i] & mask]);
        __builtin_prefetch(&evaluation->slots[(hashes[i] + PROBE_STEP) & mask]);
    }
    for (size_t i = first; i < batch->count; i++) {
        uint32_t tag = (uint32_t)(hashes[i] >> 32) & ~mask;
        uint32_t index = (uint32_t)hashes[i] & mask;
        while (evaluation->slots[index] != 0 && (evaluation->slots[index] & ~mask) != tag)
            index = (index + PROBE_STEP) & mask;
        if (evaluation->slots[index] != 0)
            table_prefetch_row(table, (evaluation->slots[index] & mask) - 1);
    }
}

/*
 * These two record the batch's rows from `next` on, and give where they stopped. They stop early if the
 * index changes between slots and bitmaps.
 */
static size_t flush_into_slots(struct engine *engine, struct evaluation *evaluation, size_t next)
{
    const struct answer_batch *batch = evaluation->batch;
    uint64_t hashes[BATCH_ROWS];
    prefetch_slots_and_rows(evaluation, next, hashes);
    for (; next < batch->count && evaluation->slots; next++) {
        const term *cells = batch->cells + next * evaluation->table->width;
        struct answer_place place = answer_probe(evaluation, hashes[next], cells, ATOM_NIL);
        answer_record(engine, evaluation, &place, cells, ATOM_NIL);
    }
    return next;
}

static size_t flush_into_bitmaps(struct engine *engine, struct evaluation *evaluation, size_t next)
{
    const struct answer_batch *batch = evaluation->batch;
    const term *cells = batch->cells + next * evaluation->table->width;
    size_t count = evaluation->table->count;
    size_t done = answer_set_append_run(engine, evaluation, cells, batch->count - next);
    if (evaluation->table->count > count)
        note_new_row(engine->tabling, evaluation);
    if (done > 0)
        return next + done;
    struct answer_place place = answer_find(evaluation, cells, ATOM_NIL);
    answer_record(engine, evaluation, &place, cells, ATOM_NIL);
    return next + 1;
}

void batch_flush(struct engine *engine, struct evaluation *evaluation)
{
    struct answer_batch *batch = evaluation->batch;
    if (batch->plan.count > 0)
        batch_intern(engine, evaluation);
    answer_set_index(engine, evaluation);
    for (size_t next = 0; next < batch->count;)
        next = evaluation->slots ? flush_into_slots(engine, evaluation, next)
                                 : flush_into_bitmaps(engine, evaluation, next);
    batch->count = 0;
}

/* The state of the choice point that adds a moded table's batch. */
struct draining {
    size_t position;
    uint64_t hashes[]; /* of the rows */
};

/* Adds an answer of a moded table, if that takes no join. Says whether it did. */
static inline bool add_without_join(struct engine *engine, struct evaluation *evaluation, const term *cells,
                                    uint64_t hash)
{
    if (unlikely(evaluation->first_conditional != NO_TERM))
        return false;
    struct answer_place place = answer_probe(evaluation, hash, cells, ATOM_NIL);
    if (place.row != NO_ROW)
        return row_absorbs(engine, evaluation, place.row, cells);
    answer_record(engine, evaluation, &place, cells, ATOM_NIL);
    return true;
}

/*
 * Adds a moded table's batch. For an answer that needs a join it pushes a frame as if the answer's clause
 * had just succeeded, since a lattice's join runs Prolog. Backtracking comes back here for the rest.
 */
const code *drain_next_answer(struct engine *engine, void *data)
{
    struct tabling *tabling = data;
    const struct draining *draining = retry_state(engine);
    tabling->current = (uint32_t)draining->position;
    struct evaluation *evaluation = evaluation_at(tabling, tabling->current);
    struct answer_batch *batch = evaluation->batch;
    size_t width = evaluation->table->width;
    const term *cells;
    bool is_added;
    do {
        cells = batch->cells + batch->taken * width;
        is_added = add_without_join(engine, evaluation, cells, draining->hashes[batch->taken++]);
    } while (is_added && batch->taken < batch->count);
    if (batch->taken == batch->count) {
        batch->taken = batch->count = 0;
        retry_pop(engine);
    }
    if (is_added)
        return control_fail(engine);
    term columns = allocate_compound(engine, FUNCTOR(ATOM_TUPLE, width));
    tabling->variables.count = 0;
    for (size_t i = 0; i < width; i++)
        arguments_of(columns)[i] = pattern_instantiate(engine, cells[i], &tabling->variables);
    roots_set_aside(engine);
    return_push(engine, &tabling->after_answer, ANSWER_FRAME_SIZE)[ANSWER_FRAME_COLUMNS] = columns;
    return add_moded_answer(engine, evaluation, cells, arguments_of(columns));
}

const code *batch_drain(struct engine *engine, struct evaluation *evaluation)
{
    if (!(evaluation->flags & TABLED_MODED)) {
        batch_flush(engine, evaluation);
        return control_fail(engine);
    }
    answer_set_index(engine, evaluation);
    struct draining *draining = retry_push(engine, engine->tabling->drain_next, 0,
                                           sizeof *draining + evaluation->batch->count * sizeof(uint64_t));
    draining->position = evaluation->table->position;
    prefetch_slots_and_rows(evaluation, 0, draining->hashes);
    return engine->tabling->drain_next;
}
