/*
 * An answer's way into its table. Every answer passes these stages, in this order.
 *
 *   1. Route    answer_route says how much care it needs.
 *   2. Encode   It becomes a row of interned cells. If it has constraints, or its table has hooks,
 *               chr_answer.c or library/tabling/answers.pl projects it first.
 *   3. Wait     A true answer without constraints, for a large table, joins a batch: see answer_batch.h.
 *   4. Compare  answer_find looks for its variant. A moded table then aggregates the two (moded.c). With
 *               constraints, the library looks for rows that cover it or that it covers (subsumption.c).
 *   5. Record   answer_record, answer_supersede or answer_propose gives it a row. Nothing else adds one,
 *               but for answer_set_append_run, which does stages 4 and 5 for a whole batch.
 *
 * These hold throughout, and the sanitizer build asserts them:
 *
 *   - Only an incomplete table of the top component gains rows, or one that grows: see growth.h.
 *   - A row's cells are interned, so it points to nothing on the heap.
 *   - A row that a consumer has seen keeps its columns. A better one is added after it.
 *   - Only true answers without constraints wait in a batch, and none is left when the table completes.
 */
#ifndef SLGD_TABLE_ANSWER_H
#define SLGD_TABLE_ANSWER_H

#include "table/answer_set.h"

/* This and BATCH_ROWS decide when consumers see rows, so the order of answers depends on them. */
#define UNBATCHED_ROWS_MAX 40

enum answer_route {
    ROUTE_LIBRARY, /* projected and compared in Prolog */
    ROUTE_DIRECT,  /* recorded at once */
    ROUTE_BATCH,   /* recorded with the next batch */
};

/* For an answer that is known to have no constraints. */
static inline enum answer_route plain_answer_route(const struct engine *engine,
                                                   const struct evaluation *evaluation)
{
    bool may_wait = evaluation->table->count > UNBATCHED_ROWS_MAX &&
                    !(evaluation->flags & (TABLED_SUBSUMES | TABLED_HOOKED)) &&
                    root_get(engine, ROOT_DELAYS) == ATOM_NIL;
    return may_wait ? ROUTE_BATCH : ROUTE_DIRECT;
}

/*
 * The route of the answer being derived, judged without looking at its columns. An attributed variable among
 * those may still send it to the library.
 */
static inline enum answer_route answer_route(const struct engine *engine, const struct evaluation *evaluation)
{
    if (unlikely(has_constraints(engine) || evaluation->has_constrained ||
                 (evaluation->flags & TABLED_HOOKED)))
        return ROUTE_LIBRARY;
    return plain_answer_route(engine, evaluation);
}

/* The columns of the answer being derived, when its frame is the current one. */
static inline const term *answer_columns(struct engine *engine)
{
    return arguments_of(return_slots(engine)[ANSWER_FRAME_COLUMNS]);
}

/* Whether what is being called is the last goal of a tabled clause. */
static inline bool returns_to_answer(struct engine *engine)
{
    return returns_to(engine, &engine->tabling->new_answer);
}

native_function add_answer;
/* Adds the row in tabling->cells, which turned out to have no constraints, with its frame current. */
const code *add_unconstrained_row(struct engine *engine, struct evaluation *evaluation);
extern const struct builtin answer_builtins[];

/*
 * Interns the columns, and constraints and a history unless they are NO_TERM, as a row in tabling->cells.
 * Says whether it met an attributed variable.
 */
bool row_intern(struct engine *engine, const term *columns, size_t width, term constraints, term history);

/* Copies the columns, if none of them needs interning. Says whether that is so. */
static inline bool cells_take_interned(const struct engine *engine, term *cells, const term *columns,
                                       size_t width)
{
    for (size_t i = 0; i < width; i++)
        if (is_pointer(cells[i] = deref(columns[i])) && !is_interned(&engine->ground, cells[i]))
            return false;
    return true;
}

/* Does what row_intern does for the usual answer, whose columns need no interning. Says whether this is one.
 */
static inline bool row_take_interned(struct engine *engine, const term *columns, size_t width)
{
    vector_reserve(engine, &engine->tabling->cells, width);
    return cells_take_interned(engine, engine->tabling->cells.items, columns, width);
}

/* Builds a row's columns, constraints and history on the heap, in that order. */
void row_instantiate(struct engine *engine, const struct table *table, size_t row, term *cells);

/* Notes that a row has been derived, for the first time or again, under a list of delayed literals. */
void row_derived(struct engine *engine, struct evaluation *evaluation, size_t row, bool is_first,
                 term delays);
/* Removes a row that a true answer covers. If the row was conditional, what rests on it counts it as true. */
void row_remove(struct engine *engine, struct evaluation *evaluation, size_t row);

/* Records an answer without constraints. `place` is what answer_find gave for it. */
static inline void answer_record(struct engine *engine, struct evaluation *evaluation,
                                 const struct answer_place *place, const term *cells, term delays)
{
    bool is_new = place->row == NO_ROW;
    size_t row = is_new ? answer_set_append(engine, evaluation, place, cells, 0) : place->row;
    if (unlikely(evaluation->table->notes > 0 || (is_new && delays != ATOM_NIL))) {
        row_derived(engine, evaluation, row, is_new, delays);
    } else if (is_new) {
        note_new_row(engine->tabling, evaluation);
        evaluation->has_true_answer = true;
    }
}

/* Puts a better aggregate in the place of a moded table's row. */
void answer_supersede(struct engine *engine, struct evaluation *evaluation, size_t row, const term *cells);
/* Adds a row, with all its notes, that counts as removed until row_derived accepts it. Gives its number. */
size_t answer_propose(struct engine *engine, struct evaluation *evaluation, const struct answer_place *place,
                      term *cells);

#endif
