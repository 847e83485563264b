/*
 * A system of linear constraints over numbered dimensions, in the arena: what projection works on.
 *
 * It is always satisfiable, and its inequalities hide no equation, because it comes from a settled tableau.
 * Each constraint is scaled so that its first coefficient is 1, or -1 in an inequality. Of two inequalities
 * that differ only in their constants, the weaker is dropped on sight.
 */
#ifndef SLGD_DOMAIN_RATIONAL_SYSTEM_H
#define SLGD_DOMAIN_RATIONAL_SYSTEM_H

#include "domain/rational/tableau.h"

/* When an equation is solved, its subject is a dimension whose role comes latest in this list. */
enum role {
    ROLE_TARGET,
    ROLE_KEPT, /* not asked for, but something would be lost with it */
    ROLE_LOCAL,
    ROLE_SLACK,
};

struct entry {
    size_t dimension;
    term coefficient;
};

struct constraint {
    enum relation relation;
    bool is_dropped;
    bool is_solved; /* an equation whose last dimension is in no other constraint */
    term constant;
    size_t count;
    struct entry entries[]; /* by dimension */
};

typedef VECTOR(struct constraint *) constraint_vector;

struct dimension {
    term variable; /* or NO_TERM */
    struct unknown *unknown;
    enum role role;
    bool is_coupled;        /* it has been in an equation with a target */
    size_t bounds[2];       /* how many inequalities limit it on each side */
    size_t others;          /* how many equations and disequations have it */
    constraint_vector uses; /* with some that have been dropped */
};

struct system {
    struct engine *engine;
    VECTOR(struct dimension) dimensions;
    constraint_vector constraints; /* with some that have been dropped */
    size_t live, disequations;
    size_t oblique; /* how many inequalities have been added that are not bounds or differences */
};

static inline bool is_inequality(const struct constraint *constraint)
{
    return constraint->relation == RELATION_AT_LEAST || constraint->relation == RELATION_ABOVE;
}

static inline bool is_used(const struct dimension *dimension)
{
    return dimension->bounds[SIDE_LOWER] + dimension->bounds[SIDE_UPPER] + dimension->others > 0;
}

/* Whether a constraint of a system is on X or on X - Y. */
static inline bool is_difference(const struct constraint *constraint)
{
    const struct entry *entries = constraint->entries;
    return constraint->count == 1 || (constraint->count == 2 && fraction_is_unit(entries[1].coefficient) &&
                                      entries[0].coefficient != entries[1].coefficient);
}

/* With room for so many entries, and none yet. */
struct constraint *constraint_create(struct engine *engine, enum relation relation, term constant,
                                     size_t room);
/* Puts the entries in order. */
void constraint_sort(struct constraint *constraint);
term constraint_coefficient(const struct constraint *constraint, size_t dimension);
/* The first plus the multiple of the second that cancels a dimension, with the relation of the first. */
struct constraint *constraint_cancel(struct engine *engine, const struct constraint *first,
                                     const struct constraint *second, size_t dimension);

/* Takes the constraint over. One without entries must be true, and is ignored. */
void system_add(struct system *system, struct constraint *constraint);
void system_drop(struct system *system, struct constraint *constraint);
/* The constraints that have a dimension, none of them dropped. */
constraint_vector system_uses(struct system *system, size_t dimension);
/* Turns E >= 0 and E =\= 0 into E > 0. */
void system_sharpen(struct system *system);

/* In eliminate.c. Removes the local dimensions. If `is_exact`, it keeps those that a disequation needs. */
void system_eliminate(struct system *system, bool is_exact);

/* In redundancy.c. Both need the equations solved. */
void system_prune(struct system *system);
bool system_entails(struct system *system, const struct constraint *inequality);

/* In describe.c. The constraints as a list of terms for {}/1, in an order that depends on them alone. */
term system_describe(struct system *system, term tail);

#endif
