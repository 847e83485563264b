/*
 * A bound on a difference, as one integer: 2C for "< C" and 2C + 1 for "=< C". So a tighter bound is smaller.
 */
#ifndef SLGD_DOMAIN_RATIONAL_BOUND_H
#define SLGD_DOMAIN_RATIONAL_BOUND_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define UNBOUNDED INT64_MAX
#define AT_MOST_ZERO 1

static inline int64_t bound_below(int64_t constant)
{
    return 2 * constant;
}

static inline int64_t bound_at_most(int64_t constant)
{
    return 2 * constant + 1;
}

static inline int64_t bound_add(int64_t left, int64_t right)
{
    return left == UNBOUNDED || right == UNBOUNDED ? UNBOUNDED : left + right - ((left | right) & 1);
}

/* The bound on Y - X that holds just where a bound on X - Y does not. */
static inline int64_t bound_complement(int64_t bound)
{
    return 1 - bound;
}

/* Tightens row `from` of a square matrix by the paths that reach `via` at `cost`, and go on from there. */
static inline void bounds_shorten(int64_t *cells, size_t size, size_t from, size_t via, int64_t cost)
{
    int64_t *row = cells + from * size;
    const int64_t *onward = cells + via * size;
    for (size_t to = 0; to < size; to++) {
        int64_t bound = bound_add(cost, onward[to]);
        row[to] = bound < row[to] ? bound : row[to];
    }
}

/* Bounds XI - XJ in a closed matrix, and keeps it closed. False if nothing is left. */
static inline bool bounds_tighten(int64_t *cells, size_t size, size_t i, size_t j, int64_t bound)
{
    if (bound >= cells[i * size + j])
        return true;
    if (bound_add(bound, cells[j * size + i]) < AT_MOST_ZERO)
        return false;
    for (size_t from = 0; from < size; from++) {
        int64_t cost = bound_add(cells[from * size + i], bound);
        if (cost < cells[from * size + j])
            bounds_shorten(cells, size, from, j, cost);
    }
    return true;
}

#endif
