/*
 * Zones of clocks as plain matrices, for timed models whose constants are integers: no variable and no
 * simplex.
 *
 * Clock 0 is the number 0. The cell of row I and column J bounds XI - XJ, as in domain/rational/bound.h, and
 * the matrix is always closed. A zone also knows, for each clock, the largest constants that it can yet be
 * compared with from below and from above. A point is as good as another that passes every such test that it
 * does (Behrmann, Bouyer, Larsen and Pelanek), which is what extrapolation and covering rest on.
 *
 * As a term, a zone is packed into a big integer, which tables intern and store like any other.
 */
#ifndef SLGD_DOMAIN_TIMED_CLOCK_ZONE_H
#define SLGD_DOMAIN_TIMED_CLOCK_ZONE_H

#include "domain/rational/bound.h"
#include "term/heap.h"

#define CLOCKS_MAX 1000
#define CLOCK_CONSTANT_MAX ((int64_t)1 << 40)

/* A clock that is never compared from that side, and one that must be kept exactly. */
#define NEVER_COMPARED (-1)
#define ALWAYS_COMPARED ((int64_t)1 << 58)

struct clock_limits {
    int64_t lower, upper;
};

/* The arrays lie on the heap, and last until the built-in returns. */
struct clock_zone {
    size_t size; /* the clocks, and one more */
    int64_t *cells;
    struct clock_limits *limits;
    bool is_urgent;    /* no time passes in it */
    bool joins_limits; /* each clock has the larger of its two on both sides, so no point is worse than
                          another */
};

/* The pairs of clocks that last told two zones apart, and so are tried first. Start with a zeroed one. */
struct telling_clocks {
    struct clock_pair {
        uint16_t x, y;
    } pairs[8];
};

/* Limits that say that no clock is ever compared. */
struct clock_limits *clock_limits_create(struct engine *engine, size_t size);
/* The zone in which all clocks are 0. */
struct clock_zone clock_zone_create(struct engine *engine, size_t size);

/* Bounds XI - XJ. False if nothing is left. */
bool clock_zone_constrain(struct clock_zone *zone, size_t i, size_t j, int64_t bound);
/* Sets a clock to another, which may be itself or clock 0, plus a constant. */
void clock_zone_assign(struct clock_zone *zone, size_t clock, size_t source, int64_t offset);
void clock_zone_delay(struct clock_zone *zone);
/* Adds the points from which a delay leads into it. */
void clock_zone_rewind(struct clock_zone *zone);
/* Adds points that are no better than its own, so that finitely many zones are left. */
void clock_zone_extrapolate(struct engine *engine, struct clock_zone *zone);

term clock_zone_pack(struct engine *engine, const struct clock_zone *zone);
/* These raise for a term that is no zone. */
struct clock_zone clock_zone_unpack(struct engine *engine, term packed);
/*
 * Whether they have the same limits, and each point of the inner is no better than some point of the outer.
 */
bool clock_zone_covers(struct engine *engine, term outer, term inner, struct telling_clocks *telling);
/* The same under other limits, one for each row, whatever their own are. */
bool clock_zone_covers_under(struct engine *engine, term outer, term inner, const struct clock_limits *limits,
                             struct telling_clocks *telling);
size_t clock_zone_clocks(struct engine *engine, term packed);

#endif
