/* A call of a tabled predicate, on its way to a table. */
#ifndef SLGD_TABLE_CALL_H
#define SLGD_TABLE_CALL_H

#include "table/evaluation.h"

/* Its key is in tabling->cells, followed by the caller's term for each column. */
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
/* A new table for it, which stays tabling->unlinked until it is linked, so that a raise does not lose it. */
struct table *call_create_table(struct engine *engine, struct call call);
/* Links one that the store has filled, in the place of a stale one or NULL. Gives the one that is kept. */
struct table *table_take_stored(struct engine *engine, struct table *table, struct table *stale);
/* Replaces a stale table, if the store has its call for the program as it is. */
bool table_refill(struct engine *engine, struct table *stale);
/* For a call that has no table. */
struct table *table_from_store_or_placeholder(struct engine *engine, struct call call);
/* Makes an earlier table's call, whose columns are in the registers. A stale table is not checked. */
const code *call_again(struct engine *engine, const struct table *earlier, enum purpose purpose);
/* Gives the call an empty table in the top component, without a generator. False if it has a table already.
 */
bool call_join_component(struct engine *engine, struct call call);
/* Reads the call's table, making it first if need be. */
const code *call_enter(struct engine *engine, struct call call);
/* The same for a table that is made by a constraint of its call, and not by the clauses: see TABLE_DERIVED.
 */
const code *call_derive(struct engine *engine, struct call call);
/* Makes the call's table if need be, as this attempt. Then it succeeds, once, and reads nothing. */
const code *call_attempt(struct engine *engine, struct call call, struct attempt attempt);

#endif
