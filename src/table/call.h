/* A call of a tabled predicate, on its way to a table. */
#ifndef SLGD_TABLE_CALL_H
#define SLGD_TABLE_CALL_H

#include "table/evaluation.h"

/* The call's key is in tabling->cells, followed by the caller's term for each column. */
struct call {
    struct tabled_predicate *tabled;
    uint32_t width;
    bool has_attributes; /* other than CHR's */
};

static inline term *call_columns(const struct engine *engine, struct call call)
{
    return engine->tabling->cells.items + call.tabled->arity + 1;
}

/* Brings the tables up to date, and interns the call. */
struct call call_make(struct engine *engine, struct tabled_predicate *tabled, const term *arguments,
                      term constraints);
/* The call's table, or NULL. */
struct table *call_find(struct engine *engine, struct call call);
/* Makes a table for the call. Until it is linked, tabling->unlinked holds it, so that a raise can free it. */
struct table *call_create_table(struct engine *engine, struct call call);
/*
 * Links a table that the store has filled. If it replaces a `stale` table with the same answers, the old one
 * is kept instead. Gives the one that is kept.
 */
struct table *table_take_stored(struct engine *engine, struct table *table, struct table *stale);
/* Replaces a stale table, if the store has its call for the program as it is. */
bool table_refill(struct engine *engine, struct table *stale);
/* Gives a call that has no table one from the store or, failing that, a TABLE_PLACEHOLDER. */
struct table *table_from_store_or_placeholder(struct engine *engine, struct call call);
/*
 * Repeats the call of an earlier table, with the caller's columns in the registers. If its table is stale,
 * it is fetched or evaluated again without a check of its inputs.
 */
const code *call_again(struct engine *engine, const struct table *earlier, enum purpose purpose);
/*
 * Gives the call an empty table in the top component, without a generator. False if it has a table already.
 */
bool call_join_component(struct engine *engine, struct call call);
/* Reads the call's table, making it first if need be. */
const code *call_enter(struct engine *engine, struct call call);
/*
 * The same for a TABLE_DERIVED. Its answers come from running its call's constraints, which read a more
 * general table, and not from the clauses.
 */
const code *call_derive(struct engine *engine, struct call call);
/*
 * Evaluates the call's table if need be, within the attempt's limits. Then succeeds once, reading no answer.
 */
const code *call_attempt(struct engine *engine, struct call call, struct attempt attempt);

#endif
