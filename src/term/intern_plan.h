/*
 * Interning many small ground terms at once. One at a time, each subterm waits for a cache miss before its
 * parent can be looked up. A plan notes the subterms and their hashes, and interns them later, with the
 * misses of all its terms overlapping. It looks each term up as a whole first, and its parts only if it is
 * new.
 */
#ifndef SLGD_TERM_INTERN_PLAN_H
#define SLGD_TERM_INTERN_PLAN_H

#include "term/intern.h"

/* Lasting memory, and zeroed to start. Its owner marks the cells. */
typedef term_vector intern_plan;

/*
 * Adds a dereferenced term with a pointer tag to the plan, and gives a placeholder for intern_plan_result.
 * Gives NO_TERM if the term is not ground, holds a box that is not interned, or is large.
 */
term intern_plan_add(struct engine *engine, intern_plan *plan, term value);
void intern_plan_run(struct engine *engine, intern_plan *plan);

/*
 * The interned term for a placeholder, valid from the run until the plan is emptied. Any other cell is given
 * back as it is.
 */
static inline term intern_plan_result(const intern_plan *plan, term cell)
{
    return is_header(cell, HEADER_FORWARD) ? plan->items[header_size(cell)] : cell;
}

#endif
