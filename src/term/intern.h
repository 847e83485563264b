/*
 * Interning turns any finite term into one cell, such that variants become equal cells.
 *
 * A ground term becomes an ordinary term in engine->ground: the heap may point at it, and it is never
 * copied again. Any other becomes a pattern: its variables are numbered by first occurrence, and the
 * compound terms above them lie in engine->patterns. A pattern is not a term until it is instantiated.
 *
 * Whoever keeps such a cell marks it (see marker.h).
 */
#ifndef SLGD_TERM_INTERN_H
#define SLGD_TERM_INTERN_H

#include "term/heap.h"

/*
 * Gives variables the same numbers across several calls of intern. While a numbering is open its variables
 * are overwritten, and must not be read or bound.
 */
struct numbering {
    size_t forwarded; /* where its variables start in engine->forwarded */
    bool met_attributed;
};

static inline struct numbering numbering_begin(const struct engine *engine)
{
    return (struct numbering){engine->forwarded.count, false};
}

static inline size_t numbering_count(const struct engine *engine, const struct numbering *numbering)
{
    return engine->forwarded.count - numbering->forwarded;
}

static inline term numbering_variable(const struct engine *engine, const struct numbering *numbering,
                                      size_t number)
{
    return engine->forwarded.items[numbering->forwarded + number].old;
}

static inline void numbering_end(struct engine *engine, const struct numbering *numbering)
{
    forwarding_undo(engine, numbering->forwarded);
}

static inline term make_numbered(size_t number)
{
    return MAKE_HEADER(HEADER_NUMBERED, number, 0);
}

static inline bool is_numbered(term cell)
{
    return is_header(cell, HEADER_NUMBERED);
}

static inline bool is_pattern(const struct engine *engine, term cell)
{
    return is_numbered(cell) || (is_compound(cell) && is_interned(&engine->patterns, cell));
}

term intern_pointer(struct engine *engine, struct numbering *numbering, term value);

/* Raises a type error for a cyclic term. */
static inline term intern(struct engine *engine, struct numbering *numbering, term value)
{
    value = deref(value);
    return is_pointer(value) ? intern_pointer(engine, numbering, value) : value;
}

/* Interns a term by itself. */
term intern_alone(struct engine *engine, term value);
/* Interns one compound term, given its functor and its interned arguments. */
term intern_compound(struct engine *engine, term functor, const term *arguments);

term pattern_build(struct engine *engine, term pattern, term_vector *variables);

/*
 * Builds an interned cell's term. `variables` is a lasting vector that holds the variables numbered so far,
 * and gains the new ones; patterns that were numbered together must be instantiated in the same order.
 */
static inline term pattern_instantiate(struct engine *engine, term cell, term_vector *variables)
{
    return is_pattern(engine, cell) ? pattern_build(engine, cell, variables) : cell;
}

#endif
