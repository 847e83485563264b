/*
 * Sets of integers, as heap terms that never change: '$tuple'(Low1, High1, Low2, High2, ...), in rising
 * order, with a gap after each interval. The empty set is NO_TERM, which no function here takes.
 */
#ifndef SLGD_DOMAIN_INTEGER_INTERVALS_H
#define SLGD_DOMAIN_INTEGER_INTERVALS_H

#include "domain/integer/endpoint.h"
#include "term/heap.h"

typedef VECTOR(struct range) range_vector;

static inline size_t intervals_count(term set)
{
    return functor_arity(*cells_of(set)) / 2;
}

static inline struct range intervals_at(term set, size_t index)
{
    return (struct range){cells_of(set)[1 + 2 * index], cells_of(set)[2 + 2 * index]};
}

static inline struct range intervals_hull(term set)
{
    return (struct range){cells_of(set)[1], cells_of(set)[functor_arity(*cells_of(set))]};
}

term intervals_of_range(struct engine *engine, struct range range);
/* The union of ranges in any order. Frees the scratch vector. */
term intervals_of_ranges(struct engine *engine, range_vector *ranges);
void intervals_append_to(struct engine *engine, term set, range_vector *ranges);
/* Appends the members of a small set to a scratch vector. */
void intervals_list_values(struct engine *engine, term set, term_vector *values);

bool intervals_contain(term set, term value);
/* PLUS_INFINITY for an infinite set. */
term intervals_size(struct engine *engine, term set);

/* These two give `set` itself if nothing is taken from it. */
term intervals_intersect(struct engine *engine, term set, term other);
term intervals_remove(struct engine *engine, term set, term value);

term intervals_unite(struct engine *engine, term set, term other);
term intervals_complement(struct engine *engine, term set);
/* Each member times `sign`, which is 1 or -1, plus `offset`. */
term intervals_shift(struct engine *engine, term set, term sign, term offset);

/* From and to what users write: 1..3 \/ 5 \/ 9..sup. Reading raises for anything else. */
term intervals_read(struct engine *engine, term written);
term intervals_write(struct engine *engine, term set);
/* An integer, inf or sup. */
term endpoint_write(struct engine *engine, term endpoint);

#endif
