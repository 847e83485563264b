/*
 * Which parts of the semantics a predicate or a term leads to, among those whose versions have been raised
 * by a correction (see versions.c).
 *
 * This is judged from the program alone, since a stored table does not say what it ran. Clauses show most of
 * their goals. One that calls a goal which it does not show can only call a name that it can get hold of: one
 * that is written somewhere in the clauses that it reaches or in the tabled call, or any name at all if it
 * reaches a built-in that makes atoms.
 *
 * The functions may raise.
 */
#ifndef SLGD_TABLE_STORED_PARTS_H
#define SLGD_TABLE_STORED_PARTS_H

#include "table/dependency.h"
#include "table/stored/digest.h"
#include "table/stored/versions.h"

/* A bit for each list of words in each line of the versions. */
struct parts {
    uint64_t lists[LISTS_PER_PART * PARTS_MAX / 64];
    bool calls_arguments; /* it calls goals that the tabled call holds */
    bool calls_data;      /* it may call any name that it can get hold of */
    bool makes_names;
};

/* To start, set `engine`, `versions` and `library.lasting`. */
struct part_finder {
    struct engine *engine;
    const struct part_version *versions;
    struct word_map library; /* what is known of each of its predicates */
};

/* What the names in a predicate's clauses lead to, and how far they have been read. Zero it to start. */
struct named_parts {
    struct parts parts;
    struct clause_progress read;
};

static inline void parts_add(struct parts *parts, const struct parts *more)
{
    for (size_t i = 0; i < count_of(parts->lists); i++)
        parts->lists[i] |= more->lists[i];
    parts->calls_arguments |= more->calls_arguments;
    parts->calls_data |= more->calls_data;
    parts->makes_names |= more->makes_names;
}

static inline bool parts_equal(const struct parts *left, const struct parts *right)
{
    return memcmp(left->lists, right->lists, sizeof left->lists) == 0 &&
           left->calls_arguments == right->calls_arguments && left->calls_data == right->calls_data &&
           left->makes_names == right->makes_names;
}

static inline bool calls_unseen_goals(const struct parts *parts)
{
    return parts->calls_arguments || parts->calls_data;
}

static inline bool is_unused_hook(const struct predicate *predicate)
{
    return (predicate->flags & PREDICATE_LIBRARY) && module_of_clauses(predicate) != ATOM_SYSTEM &&
           (!predicate->clauses || predicate->clauses->live == 0);
}

/* The parts that a traced predicate leads to. For a library predicate, all the library under it counts. */
struct parts parts_of_predicate(struct part_finder *finder, struct predicate *predicate);
void named_parts_update(struct part_finder *finder, struct named_parts *named, const struct clause_set *set);
/* Adds what the names that a table can get hold of lead to. */
void parts_add_named(struct parts *parts, const struct parts *named);
/* The parts that a table leads to, given those of its scope. */
struct parts parts_of_call(struct part_finder *finder, struct parts parts, const term *key, size_t arity);

/* Adds the versions of these parts to a fingerprint, which is unchanged if none of them has been raised. */
struct fingerprint parts_fingerprint(const struct part_finder *finder, struct digester *digester,
                                     struct parts parts, struct fingerprint unversioned);

#endif
