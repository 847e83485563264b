/*
 * Adding an answer to a large table is two cache misses, one for its slot and one for the row that it is
 * compared with. So the true, unconstrained answers of such a table wait in a batch, whose misses overlap.
 * They keep their order. A table with answers waiting counts as changed, so the scheduler comes to it.
 */
#ifndef SLGD_TABLE_ANSWER_BATCH_H
#define SLGD_TABLE_ANSWER_BATCH_H

#include "table/answer.h"
#include "term/intern_plan.h"

#define BATCH_ROWS RUN_ROWS_MAX

struct answer_batch {
    uint32_t count, taken;
    intern_plan plan; /* for the cells that are not interned yet */
    term cells[];
};

/*
 * Whether an answer may join the batch before it is interned. Those of a moded table may not, since
 * aggregating needs the interned cells.
 */
static inline bool batch_takes_plans(const struct evaluation *evaluation, enum answer_route route)
{
    return route == ROUTE_BATCH && !(evaluation->flags & TABLED_MODED);
}

static inline bool has_batched_answers(const struct evaluation *evaluation)
{
    return evaluation->batch && evaluation->batch->count > 0;
}

void batch_open(struct engine *engine, struct evaluation *evaluation);
void batch_mark(struct marker *marker, const struct evaluation *evaluation);
void batch_free(struct engine *engine, struct evaluation *evaluation);

/* The cells of the next row, for the caller to write. */
static inline term *batch_next_row(struct engine *engine, struct evaluation *evaluation)
{
    if (unlikely(!has_batched_answers(evaluation)))
        batch_open(engine, evaluation);
    return evaluation->batch->cells + (size_t)evaluation->batch->count * evaluation->table->width;
}

/* Writes the next row from columns on the heap, if they are small and ground. Not for a moded table. */
static inline bool batch_plan_row(struct engine *engine, struct evaluation *evaluation, const term *columns)
{
    term *cells = batch_next_row(engine, evaluation);
    intern_plan *plan = &evaluation->batch->plan;
    size_t planned = plan->count;
    for (size_t i = 0, width = evaluation->table->width; i < width; i++) {
        cells[i] = deref(columns[i]);
        if (is_pointer(cells[i]) && (cells[i] = intern_plan_add(engine, plan, cells[i])) == NO_TERM) {
            plan->count = planned;
            return false;
        }
    }
    return true;
}

/* The same for any table whose batch is open, if the columns need no interning. */
static inline bool batch_copy_row(struct engine *engine, struct evaluation *evaluation, const term *columns)
{
    return has_batched_answers(evaluation) &&
           cells_take_interned(engine, batch_next_row(engine, evaluation), columns, evaluation->table->width);
}

/* Interns the cells that are only planned. */
void batch_intern(struct engine *engine, struct evaluation *evaluation);
/* Adds the waiting answers. The table must not be moded, since a join would have to run Prolog. */
void batch_flush(struct engine *engine, struct evaluation *evaluation);
/* For any table: adds the answers, and then fails. */
const code *batch_drain(struct engine *engine, struct evaluation *evaluation);
native_function drain_next_answer;

/* Counts the row that has been written, and fails. */
static inline const code *batch_take_row(struct engine *engine, struct evaluation *evaluation)
{
    return ++evaluation->batch->count == BATCH_ROWS ? batch_drain(engine, evaluation) : control_fail(engine);
}

#endif
