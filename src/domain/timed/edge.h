/*
 * An edge of a timed automaton that was written with plain constraints: see library/model_check/automaton.pl.
 *
 * It works on a matrix with more clocks than its source has. Clock 0 is the number 0, and the source's own
 * come next. Then comes one that starts at 0, and so measures the delay. Any others may have any value from 0
 * up. Time passes, if the edge has a delay; the tests are applied; and each clock of the target takes the
 * value of one of these, plus an offset.
 *
 * As a term it is edge(Clocks, Size, HasDelay, Tests, Origins), with lists of test(I, J, Bound) for a bound
 * on XI - XJ, and of origin(Clock, Offset, Ceiling).
 */
#ifndef SLGD_DOMAIN_TIMED_EDGE_H
#define SLGD_DOMAIN_TIMED_EDGE_H

#include "compile/builtin.h"
#include "domain/timed/clock_zone.h"

struct edge_test {
    size_t clock, other;
    int64_t bound;
};

/*
 * Where a clock of the target gets its value. The model may replace a value above the ceiling by any other
 * above it. If there is no ceiling, `ceiling` is ALWAYS_COMPARED.
 */
struct origin {
    size_t clock;
    int64_t offset, ceiling;
};

/* The arrays lie on the heap. */
struct edge {
    size_t clocks; /* of the source */
    size_t size;   /* of the matrix */
    bool has_delay;
    VECTOR(struct edge_test) tests;
    VECTOR(struct origin) origins;
};

static inline size_t delay_clock(const struct edge *edge)
{
    return edge->clocks + 1;
}

/* It is interned, since most edges of a model are alike. */
term edge_term(struct engine *engine, const struct edge *edge);

extern const struct builtin edge_builtins[], edge_reading_builtins[], place_builtins[];

#endif
