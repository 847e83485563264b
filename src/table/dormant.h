/* What dormant.c, which keeps the consumers of growing tables, shares with growth.c, which wakes them. */
#ifndef SLGD_TABLE_DORMANT_H
#define SLGD_TABLE_DORMANT_H

#include "table/growth.h"
#include "table/mould.h"

struct dormant {
    struct dormant *next; /* in its chain */
    struct mould *mould;
    term key; /* it waits for this key of the mould's source */
    union {
        size_t position;     /* until its component completes: of the table that it derives answers for */
        struct table *owner; /* afterwards: that table */
    };
    struct inputs *inputs; /* those of its component, once complete; when they are forgotten, it is useless */
    uint32_t cursor;       /* the next row to feed it, if it waits for a table */
    bool is_woken;         /* by rows that it has not been fed */
    term values[];         /* see mould.h */
};

struct waking {
    struct dormant *dormant; /* NULL if that has been freed */
    term fact;               /* interned; [] for a table's rows */
};

static inline bool is_useless(const struct dormant *dormant)
{
    return dormant->inputs->state == INPUTS_FORGOTTEN;
}

/* NULL if it waits for facts. */
static inline struct table *awaited_table(const struct dormant *dormant)
{
    return input_table(&(struct input){dormant->mould->source, dormant->key});
}

/* The link to the first dormant consumer that waits for this input. The link holds NULL if there is none. */
struct dormant **dormants_of(struct engine *engine, struct input input);
/* The same, searching on from a link in the chain. Both unlink the useless consumers that they pass. */
struct dormant **dormants_from(struct engine *engine, struct dormant **place, struct input input);

/* Whether the top component could be extended if it completed now. */
bool may_grow(struct engine *engine);
/* After this, dormants_adopt cannot raise. */
void dormants_reserve(struct engine *engine, size_t first);
/*
 * Moves the unfiled consumers from `first` on into the chains. They derive answers for `owner` or, if that
 * is NULL, for the table that each was saved by.
 */
void dormants_adopt(struct engine *engine, size_t first, struct inputs *inputs, struct table *owner);

#endif
