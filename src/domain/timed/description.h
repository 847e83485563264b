/* What a timed model says of an edge and of the location that it enters: see docs/model-checking.md. */
#ifndef SLGD_DOMAIN_TIMED_DESCRIPTION_H
#define SLGD_DOMAIN_TIMED_DESCRIPTION_H

#include "domain/timed/clock_zone.h"

/* A test bounds `clock` minus `other`. An assignment sets `clock` to `other` plus the value. */
struct operation {
    bool is_test;
    size_t clock, other;
    int64_t value;
};

/* Set the first two, and zero the rest. The arrays lie on the heap. */
struct description {
    struct engine *engine;
    size_t size;
    VECTOR(struct operation) operations; /* those of the edge, and then the tests of the invariant */
    size_t invariant_start;
    struct clock_limits *limits; /* of the location */
    bool is_urgent;
};

/* False unless both are well formed, and all their constants are integers. */
bool describe(struct description *description, term edge, term location);
/*
 * Finds a clock that this edge, or a later one, compares with a constant beyond the source's `limits`, so
 * that extrapolation may have lost something that matters. Gives 0 if there is none.
 */
size_t clock_beyond(const struct description *description, const struct clock_limits *limits);

#endif
