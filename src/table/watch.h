/*
 * Whether a table's clauses commit to anything that a stronger call could change.
 *
 * A call may read the table of a more general one only if that table is logical: filtering its answers then
 * gives what the clauses would have given. A cut, a condition, a negation or a findall/3 spoils that if its
 * goal has bound or constrained a variable of the call. So does any look at such a variable, as by var/1 or
 * fd_dom/2. Mere failure spoils nothing, since a logical goal that fails would fail for a stronger call too.
 * A table with a restraint is never logical, since a stronger call might stay within the limit. Nor is a
 * moded one, since a stronger call may aggregate together answers that it keeps apart, or in another order.
 *
 * Most tables are logical because nothing that they reach could commit. Any other may be watched, which its
 * key shows. ROOT_WATCHED then lists the variables that a stronger call might bind or constrain. All that
 * these lead to, through bindings and attributes, is watched as well. At the first watched table the program
 * is compiled again, with a check before each possible commitment. A check that finds one sets the
 * component's has_committed.
 *
 * library(model_check) watches a goal in the same way, to learn whether one run of it stands for all the
 * numbers that some variables may be. ROOT_WATCHED then holds the list inside a structure, and a commitment
 * raises '$commitment'.
 */
#ifndef SLGD_TABLE_WATCH_H
#define SLGD_TABLE_WATCH_H

#include "table/evaluation.h"

/* watch.c */
extern const struct builtin watch_builtins[];
/* A meta-call is about to run a predicate on the arguments in the registers. */
void watch_meta_call(struct engine *engine, const struct predicate *callee);
/* The first registers are about to take the answers of a table. */
void watch_table_read(struct engine *engine, const struct table *table);
/* For an incomplete table, this holds only until its component commits. */
bool table_is_logical(struct engine *engine, const struct table *table);

static inline bool is_watching(const struct engine *engine)
{
    return root_get(engine, ROOT_WATCHED) != ATOM_NIL;
}

/* watched_code.c */
/* Reads library/tabling/logical.pl. */
void logical_predicates_read(struct engine *engine);
/*
 * How many of a predicate's first arguments it may inspect or commit to internally, where no check is
 * compiled in.
 */
size_t arguments_inspected(const struct engine *engine, const struct predicate *callee);
/* The enum scope_trait of a predicate of the library, apart from the goals that it is given. */
unsigned library_traits(const struct engine *engine, const struct predicate *callee);
/* Gives a body with the checks in it. */
term watched_body(struct engine *engine, term body, term module);

#endif
