/*
 * Walks over terms of any depth, cyclic ones included, without C recursion. The pending cells wait on
 * engine->work.
 */
#ifndef SLGD_TERM_WALK_H
#define SLGD_TERM_WALK_H

#include "term/heap.h"
#include "term/word_map.h"

/*
 * Keeps a walk from going round a cycle for ever, or through shared subterms again and again. A short walk
 * only counts its steps. A long one remembers the terms at every 64th step, so that it soon meets a
 * remembered term if it repeats itself. A term with many arguments is always remembered, as it is costly to
 * visit twice. Start with a zeroed guard.
 */
struct revisit_guard {
    size_t steps;
    term lowest, highest; /* of the left terms remembered: a walk through new ground mostly lies outside */
    struct word_map seen;
};

#define REVISIT_GUARD_FREE_STEPS 4096
#define REVISIT_GUARD_REMEMBERS_EVERY 64
#define REVISIT_GUARD_WIDE_ARITY 1024

bool revisit_guard_check(struct engine *engine, struct revisit_guard *guard, term left, term right);

/* Whether the walk may skip this pair of compound terms, having met it before. */
static inline bool is_revisit(struct engine *engine, struct revisit_guard *guard, term left, term right)
{
    bool is_due = unlikely(++guard->steps > REVISIT_GUARD_FREE_STEPS) &&
                  (guard->steps % REVISIT_GUARD_REMEMBERS_EVERY == 0 ||
                   (left >= guard->lowest && left <= guard->highest));
    return unlikely(is_due || arity_of(left) > REVISIT_GUARD_WIDE_ARITY) &&
           revisit_guard_check(engine, guard, left, right);
}

static inline void revisit_guard_close(struct engine *engine, struct revisit_guard *guard)
{
    if (unlikely(guard->seen.entries))
        word_map_free(engine, &guard->seen);
}

/* Pushes cells so that the first is popped first. */
static inline void work_push_cells(struct engine *engine, const term *cells, size_t count)
{
    vector_reserve(engine, &engine->work, count);
    while (count > 0)
        engine->work.items[engine->work.count++] = cells[--count];
}

/* The leftmost variable, or NO_TERM. */
term term_first_variable(struct engine *engine, term value);

static inline bool term_is_ground(struct engine *engine, term value)
{
    return term_first_variable(engine, value) == NO_TERM;
}

bool term_contains_variable(struct engine *engine, term value, term variable);
/* Appends the distinct variables, from left to right, to a scratch vector. */
void term_variables(struct engine *engine, term value, term_vector *variables);
/* The same as a list. */
term list_variables(struct engine *engine, term value, term tail);
/* Appends the attributed variables, with those that their attributes reach. */
void term_attributed_variables(struct engine *engine, term value, term_vector *variables);
bool term_is_acyclic(struct engine *engine, term value);

/* Hashes up to `limit` subterms. Equal terms hash alike in every session. False if it meets a variable. */
bool term_hash(struct engine *engine, term value, size_t limit, uint64_t *hash);

/*
 * Follows a list, and gives its dereferenced tail: [], a variable, another term, or a pair if it is cyclic.
 */
term list_skip(term list, size_t *length);

/* Copies the items of a proper list into cells that have room for them, and gives the cells. */
static inline term *list_to_cells(term list, term *cells)
{
    for (term *cell = cells; is_pair(list = deref(list)); list = cells_of(list)[1])
        *cell++ = cells_of(list)[0];
    return cells;
}

#endif
