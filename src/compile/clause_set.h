/*
 * The clauses of one predicate, with the indexes that its calls have needed.
 *
 * Links are only ever added, at either end of a chain, so a cursor stays valid through any change. It sees
 * the clauses of the generation in which it was opened: the logical update view. Erased clauses go when the
 * whole set is replaced by a fresh one.
 */
#ifndef SLGD_COMPILE_CLAUSE_SET_H
#define SLGD_COMPILE_CLAUSE_SET_H

#include "compile/clause.h"

/* A link stands for a clause: it is the clause's place among its set's members, from 1. A chain ends with 0.
 */
typedef uint32_t clause_link;
/* For each member, the link that follows it. An index has one of these for all its chains. */
typedef VECTOR(clause_link) successor_vector;

struct clause_chain {
    clause_link first, last;
};

/* How to find the clauses for calls that have one set of arguments bound. */
struct index_plan {
    uint32_t bound;
    bool looks_deeper;          /* no index on whole arguments is good, and some are compound */
    struct clause_index *index; /* NULL to try every clause */
};

struct clause_set {
    size_t live;
    struct clause_chain all;
    VECTOR(struct index_plan) plans;
    size_t planned_for;  /* the number of clauses when the plans were made */
    size_t skipped;      /* erased clauses that cursors have stepped over */
    size_t lookups;      /* since it last changed */
    uint32_t scans;      /* for a profile: the lookups that no index has narrowed down */
    uint32_t scan_bound; /* the arguments that the last of them had bound */
    VECTOR(struct clause_index *) indexes;
    VECTOR(struct clause *) members; /* in the order of adding, erased ones too */
    successor_vector successors;     /* in `all` */
    uint64_t serial;                 /* unique to this set, even after it is freed */
};

/*
 * A cursor follows two chains: the clauses with the call's key, and those that match any key because they
 * have a variable there. The next clause is whichever comes first in the predicate.
 */
struct clause_cursor {
    clause_link keyed, open;
    const successor_vector *successors;
    uint64_t generation;
    term key; /* of the call's first argument */
    struct clause_set *set;
};

static inline struct clause *linked_clause(const struct clause_set *set, clause_link link)
{
    return set->members.items[link - 1];
}

static inline clause_link link_after(const successor_vector *successors, clause_link link)
{
    return successors->items[link - 1];
}

/* The first clause from this one on, in the predicate's order, that is not erased; or 0. */
static inline clause_link skip_erased(const struct clause_set *set, clause_link link)
{
    while (link && clause_is_erased(linked_clause(set, link)))
        link = link_after(&set->successors, link);
    return link;
}

/* These two go through the clauses that are not erased, in order. The first takes a set that is NULL. */
static inline clause_link first_live_link(const struct clause_set *set)
{
    return set ? skip_erased(set, set->all.first) : 0;
}

static inline clause_link next_live_link(const struct clause_set *set, clause_link link)
{
    return skip_erased(set, link_after(&set->successors, link));
}

/* The outer loop only declares the link, so `break` works as usual. */
#define each_live_clause(clause, set)                                                    \
    for (clause_link link = first_live_link(set); link; link = 0)                        \
        for (const struct clause *clause; link && ((clause) = linked_clause(set, link)); \
             link = next_live_link(set, link))

/* A bookmark for code that reads a predicate's clauses as they are added. Zero it to start. */
struct clause_progress {
    uint64_t serial;
    size_t members, erased;
};

/*
 * Whether clauses have only been added since the bookmark was taken. The new ones are then the members from
 * progress->members on. The set may be NULL.
 */
static inline bool clause_set_only_grew(const struct clause_set *set, const struct clause_progress *progress)
{
    return set ? set->serial == progress->serial && set->members.count - set->live == progress->erased
               : progress->serial == 0;
}

static inline struct clause_progress clause_set_progress(const struct clause_set *set)
{
    if (!set)
        return (struct clause_progress){0};
    return (struct clause_progress){set->serial, set->members.count, set->members.count - set->live};
}

struct clause_set *clause_set_create(struct engine *engine);
/* Leaves the clauses to the caller. */
void clause_set_free(struct engine *engine, struct clause_set *set);
/* Takes NULL too. */
void clause_set_mark(struct marker *marker, const struct clause_set *set);
/* After this, the next clause_set_add cannot raise. */
void clause_set_reserve(struct engine *engine, struct clause_set *set);
void clause_set_add(struct engine *engine, struct clause_set *set, struct clause *clause);

#define INDEXED_ARGUMENTS_MAX 32

/* Builds in advance the index that a call with only this argument bound would use, if one is worthwhile. */
void clause_set_index_argument(struct engine *engine, struct clause_set *set, size_t argument);

/* A bit for each argument that an index could use. */
static inline uint32_t bound_arguments(const term *arguments, size_t arity)
{
    uint32_t bound = 0;
    for (size_t i = 0; i < arity && i < INDEXED_ARGUMENTS_MAX; i++)
        bound |= (uint32_t)!is_variable(deref(arguments[i])) << i;
    return bound;
}

/* A cursor over the clauses that may match these arguments, as of now. It may build an index. */
void cursor_open(struct engine *engine, struct clause_cursor *cursor, struct clause_set *set,
                 const term *arguments, size_t arity);

static inline clause_link cursor_skip(const struct clause_cursor *cursor, clause_link link)
{
    for (; link; link = link_after(cursor->successors, link)) {
        const struct clause *clause = linked_clause(cursor->set, link);
        if (unlikely(!clause_is_visible(clause, cursor->generation))) {
            /* This clause was appended after the cursor opened, so all that follow are too new as well. */
            if (clause->order > (int64_t)cursor->generation)
                return 0;
            cursor->set->skipped++;
        } else if (cursor->key == KEY_ANY || clause->key == cursor->key || clause->key == KEY_ANY) {
            break;
        }
    }
    return link;
}

static inline bool cursor_has_next(const struct clause_cursor *cursor)
{
    return cursor->keyed || cursor->open;
}

static inline struct clause *cursor_next(struct clause_cursor *cursor)
{
    const struct clause_set *set = cursor->set;
    clause_link keyed = cursor->keyed, open = cursor->open;
    if (likely(!open) || (keyed && linked_clause(set, keyed)->order < linked_clause(set, open)->order)) {
        cursor->keyed = cursor_skip(cursor, link_after(cursor->successors, keyed));
        return linked_clause(set, keyed);
    }
    cursor->open = cursor_skip(cursor, link_after(cursor->successors, open));
    return linked_clause(set, open);
}

#endif
