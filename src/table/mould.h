/*
 * The consumers that one place in a clause saves are mostly alike: they differ in a number or two. A mould is
 * one of them kept whole. The others keep only their values of the cells that vary.
 */
#ifndef SLGD_TABLE_MOULD_H
#define SLGD_TABLE_MOULD_H

#include "table/evaluation.h"

struct mould {
    struct consumer *consumer;
    struct input_source *source; /* what its consumers wait for */
    uint64_t varying;            /* a bit for each cell */
    size_t users;
};

/* A plan for keeping a consumer: the mould that it fits, and the cells that vary. */
struct casting {
    struct mould *mould; /* NULL if the consumer must become a new mould */
    uint64_t varying;
};

static inline size_t varying_count(uint64_t varying)
{
    return (size_t)__builtin_popcountll(varying);
}

/* Looks for a recent mould that fits. May raise. */
struct casting casting_plan(struct engine *engine, const struct consumer *consumer,
                            const struct input_source *source);
/* Takes the consumer, writes its varying cells to `values`, and gives its mould one more user. */
struct mould *casting_finish(struct engine *engine, struct casting casting, struct consumer *consumer,
                             struct input_source *source, term *values);
/*
 * Writes the values into the mould's consumer, and gives that. It is valid until the mould is filled again.
 */
struct consumer *mould_fill(struct mould *mould, const term *values);
void mould_release(struct engine *engine, struct mould *mould);

#endif
