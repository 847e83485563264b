/*
 * Extends a table that is declared monotonic, at the cost of its new derivations alone.
 *
 * Each time such a table's clauses call dynamic facts, or read a table that grows, the rest of the derivation
 * is saved as a dormant consumer. An added fact or row wakes those that it matches. Each is resumed for an
 * increment: a table of its own, whose rows are then merged into the one that it derives answers for.
 *
 * A read under a cut, a negation or an aggregate cannot be saved. It is an ordinary input, and a change to it
 * makes the table dirty. So does a removal, and anything that goes wrong in an increment.
 */
#ifndef SLGD_TABLE_GROWTH_H
#define SLGD_TABLE_GROWTH_H

#include "table/inputs.h"

extern const struct builtin growth_builtins[];

/*
 * Whether growth can follow calls of this predicate. It must be dynamic and have no rules, so that the
 * call's arguments alone decide whether an added fact is tried.
 */
static inline bool growth_may_follow(const struct predicate *predicate)
{
    return (predicate->flags & PREDICATE_DYNAMIC) && predicate->dependencies &&
           !predicate->dependencies->has_rules;
}

/* Call the next two only if the top component may grow, with the arguments or columns in the registers. */

/* Saves the caller to wait for more of an input, if it can be saved. */
bool growth_await(struct engine *engine, struct input input);
/* The same for a complete table. */
bool growth_await_rows(struct engine *engine, struct table *table, enum purpose purpose);

/* The top component is about to complete. Decides whether it grows, and does all that can raise. */
void growth_prepare(struct engine *engine);
/*
 * Call once the component's tables are complete. Keeps its dormant consumers if it grows and `inputs` is not
 * NULL, and otherwise frees them.
 */
void growth_complete(struct engine *engine, const struct component *component, struct inputs *inputs);
/* Frees the dormant consumers of components under way, from this place on. */
void growth_discard(struct engine *engine, size_t first_dormant);

void growth_add_fact(struct engine *engine, struct input_source *source, term key, term head);
/* Ends the increment whose generator's choice point is the newest. */
const code *growth_merge(struct engine *engine);

void growth_unwind(struct engine *engine);
void growth_reclaim(struct engine *engine);
void growth_free_index(struct engine *engine, const struct table *table);
void growth_visit_consumers(struct engine *engine, void (*visit)(void *context, const struct consumer *),
                            void *context);
void growth_mark(struct marker *marker);

#endif
