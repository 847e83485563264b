/*
 * The store of the rational solver: a sparse simplex tableau, made of heap terms.
 *
 * An unknown is a record, which is the clpq attribute of a Prolog variable or stands for a sum (a slack).
 * It is a parameter, or is basic and has a row that gives it in terms of parameters. A row with no
 * parameters fixes it. A parameter's column lists the unknowns whose rows have it, and may list others.
 * Records lead to each other and to nothing else, so a copy of a variable is a copy of its tableau.
 *
 * Each parameter has a value, a + b * epsilon for an infinitesimal epsilon. Between built-ins these values
 * put every unknown at least epsilon inside each of its bounds, strict or not. So the bounds hide no
 * equation, the parameters are independent, and the rows alone say what is fixed.
 */
#ifndef SLGD_DOMAIN_RATIONAL_TABLEAU_H
#define SLGD_DOMAIN_RATIONAL_TABLEAU_H

#include "domain/rational/arena.h"
#include "domain/rational/fraction.h"

#define NONE ATOM_NIL

enum side {
    SIDE_LOWER,
    SIDE_UPPER,
};

enum unknown_flag {
    FLAG_STRICT = 1, /* shifted by the side */
    FLAG_NONZERO = 4,
    FLAG_OBJECTIVE = 8,
    FLAG_REAL = 16,    /* see reals.h */
    FLAG_CEILING = 32, /* see journal.c */
    FLAG_NETWORK = 64, /* see network.h */
};

/* A column is kept in two parts, so that moving a parameter costs nothing for the rows that cannot object. */
enum column_part {
    COLUMN_BOUNDED, /* the rows with bounds, and slacks, which are about to get them */
    COLUMN_FREE,
};

struct value {
    term real, epsilon;
};

/* The cells of a record. Change them with assign, all but the mark. */
struct unknown {
    term functor;
    term variable;  /* NONE for a slack */
    term row;       /* NONE for a parameter */
    term bounds[2]; /* by side, or NONE */
    term flags;
    struct value value;
    term columns[2], column_length;
    term waiting; /* the non-linear constraints that have the variable */
    term moved;   /* the round in which a repair last moved it */
    term mark;    /* its index in an array being built; valid only if the array has it there */
};

struct monomial {
    term unknown, coefficient;
};

/* The cells of a row. */
struct row {
    term functor;
    term constant;
    struct monomial monomials[];
};

/* A linear expression in the arena. */
struct sum {
    struct monomial *items;
    size_t count, capacity;
    term constant;
};

/* How a sum compares with zero. */
enum relation {
    RELATION_EQUAL,
    RELATION_AT_LEAST,
    RELATION_ABOVE,
    RELATION_DIFFERENT,
};

/* The work of one built-in. The lists are heap terms, so that it can pause for the collector. */
struct solver {
    struct engine *engine;
    term suspects;     /* basic unknowns that may be out of bounds */
    term fixed;        /* unknowns whose variables are yet to be bound */
    term woken;        /* non-linear constraints to try again */
    term round;        /* tells the repairs for one constraint from those for the one before */
    int64_t pivots;    /* in this round */
    term *pause_at;    /* the height of the heap at which to pause, or NULL */
    bool is_throwaway; /* backtracking is sure to follow, so unconstrained rows may go stale */
    struct sum sum;    /* over parameters, each once */
};

#define FUNCTOR_UNKNOWN FUNCTOR(ATOM_TUPLE, sizeof(struct unknown) / sizeof(term) - 1)

static inline struct unknown *unknown_at(term record)
{
    return (struct unknown *)cells_of(record);
}

static inline term unknown_term(const struct unknown *unknown)
{
    return tag_pointer(&unknown->functor, TAG_STRUCTURE);
}

/* Steps along a list of records that the solver made. Gives NULL at its end. */
static inline struct unknown *next_unknown(term *list)
{
    if (*list == ATOM_NIL)
        return NULL;
    const term *pair = cells_of(*list);
    *list = pair[1];
    return unknown_at(pair[0]);
}

struct column_walk {
    term parts[2];
};

static inline struct column_walk column_of(const struct unknown *parameter)
{
    return (struct column_walk){{parameter->columns[COLUMN_BOUNDED], parameter->columns[COLUMN_FREE]}};
}

/* Gives NULL at the end of the column. It may give an unknown twice. */
static inline struct unknown *next_user(struct column_walk *walk)
{
    return next_unknown(&walk->parts[walk->parts[COLUMN_BOUNDED] == ATOM_NIL]);
}

static inline bool is_basic(const struct unknown *unknown)
{
    return unknown->row != NONE;
}

static inline const struct row *row_of(const struct unknown *basic)
{
    return (const struct row *)cells_of(basic->row);
}

static inline size_t row_length(const struct row *row)
{
    return functor_arity(row->functor) / 2;
}

static inline bool is_constant(const struct unknown *unknown)
{
    return is_basic(unknown) && row_length(row_of(unknown)) == 0;
}

static inline bool is_bounded(const struct unknown *unknown)
{
    return unknown->bounds[SIDE_LOWER] != NONE || unknown->bounds[SIDE_UPPER] != NONE;
}

static inline bool has_flag(const struct unknown *unknown, unsigned flag)
{
    return small_value(unknown->flags) & flag;
}

static inline bool is_strict(const struct unknown *unknown, enum side side)
{
    return has_flag(unknown, FLAG_STRICT << side);
}

/* The side toward which a parameter goes to take a row toward `side`. */
static inline enum side side_through(term coefficient, enum side side)
{
    return side ^ fraction_is_negative(coefficient);
}

/* Orients the result of a comparison: positive if the first value lies further toward `side`. */
static inline int toward(enum side side, int order)
{
    return side == SIDE_UPPER ? order : -order;
}

static inline int value_compare(struct value left, struct value right)
{
    int order = fraction_compare(left.real, right.real);
    return order != 0 ? order : fraction_compare(left.epsilon, right.epsilon);
}

static inline struct value value_add_product(struct engine *engine, struct value addend, struct value value,
                                             term factor)
{
    return (struct value){fraction_add_product(engine, addend.real, value.real, factor),
                          fraction_add_product(engine, addend.epsilon, value.epsilon, factor)};
}

/* The last value allowed toward a side that has a bound. */
static inline struct value limit_of(const struct unknown *unknown, enum side side)
{
    return (struct value){unknown->bounds[side], side == SIDE_LOWER ? ONE : MINUS_ONE};
}

static inline bool has_room(const struct unknown *parameter, enum side side)
{
    return parameter->bounds[side] == NONE || value_compare(parameter->value, limit_of(parameter, side)) != 0;
}

static inline bool is_past_limit(const struct unknown *unknown, enum side side, struct value value)
{
    return unknown->bounds[side] != NONE && toward(side, value_compare(value, limit_of(unknown, side))) > 0;
}

static inline struct solver solver_begin(struct engine *engine)
{
    return (struct solver){engine, .suspects = ATOM_NIL, .fixed = ATOM_NIL, .woken = ATOM_NIL, .round = ZERO};
}

/* A parameter with no bounds. */
struct unknown *unknown_create(struct engine *engine, term variable);
/* The unknown of a dereferenced term, or NULL. */
struct unknown *unknown_find(struct engine *engine, term variable);
/* The unknown of a dereferenced variable, which gets one if need be. */
struct unknown *unknown_ensure(struct engine *engine, term variable);
void unknown_set_flag(struct engine *engine, struct unknown *unknown, unsigned flag, bool is_set);
struct value unknown_value(struct engine *engine, const struct unknown *unknown);
/* ZERO if the row does not have the parameter. */
term row_coefficient(const struct row *row, const struct unknown *parameter);

/* Sets solver->sum to a sum over any unknowns, with the rows of the basic ones put in their place. */
void tableau_expand(struct solver *solver, const struct sum *sum);
/* A new basic unknown that equals solver->sum. */
struct unknown *tableau_add_slack(struct solver *solver);
void tableau_set_bound(struct solver *solver, struct unknown *unknown, enum side side, term bound,
                       bool strict);
void tableau_suspect(struct solver *solver, const struct unknown *basic);
void tableau_move(struct solver *solver, struct unknown *parameter, struct value value);
/* Exchanges a basic unknown, which comes to rest at its limit, with a parameter of its row. */
void tableau_pivot(struct solver *solver, struct unknown *leaving, enum side side, struct unknown *entering);

/* These two give false if they fix an unknown at a value that it may not have. */

/* Makes solver->sum zero, by solving for the parameter at an index of it. */
bool tableau_solve(struct solver *solver, size_t index);
/* Fixes each parameter of a row at the bound that takes the row furthest toward a side. */
bool tableau_pin(struct solver *solver, const struct row *row, enum side side);

#endif
