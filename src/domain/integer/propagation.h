/*
 * Integer variables, and the loop that runs their propagators until none has more to say.
 *
 * All that lasts is on the heap. A variable's attribute is a `struct fd_variable` and a propagator is a
 * `struct propagator`, each laid over the cells of a '$tuple', so that backtracking, copying and the
 * collector need not know them. A variable whose domain shrinks to one value is bound.
 *
 * A propagator must never remove a solution, and must be exact once its operands are all integers. It need
 * not reach a fixpoint: what it changes wakes it again. It may meet one variable in several operands.
 *
 * Functions that give a bool give false when there is no solution. They take operands that need not be
 * dereferenced, and raise a type error for one that is neither a variable nor an integer.
 */
#ifndef SLGD_DOMAIN_INTEGER_PROPAGATION_H
#define SLGD_DOMAIN_INTEGER_PROPAGATION_H

#include "domain/integer/intervals.h"
#include "term/attribute.h"

/* What wakes a propagator. Each implies those below it. */
enum fd_event {
    ON_VALUE,
    ON_BOUNDS,
    ON_DOMAIN,
    FD_EVENT_COUNT,
};

/*
 * Each kind has a `propagate_` and a `describe_` function. Those from DISTINCT on are slow, and run only
 * when no other is queued. The comments give a propagator's data and, after the semicolon, its operands.
 */
#define PROPAGATOR_KINDS(X)                                                                \
    X(EQUAL, linear)        /* constant; truth, then coefficient and variable in turn */   \
    X(UNEQUAL, linear)      /* the same */                                                 \
    X(AT_MOST, linear)      /* the same */                                                 \
    X(DISTANCE, distance)   /* the distance to avoid; two variables */                     \
    X(FUNCTION, function)   /* the function's number; left, right, result */               \
    X(MEMBER, member)       /* a set; truth, variable */                                   \
    X(DIFFERENT, different) /* all the variables; one of them, its index, whether shown */ \
    X(DISTINCT, distinct)   /* whether shown; the variables */                             \
    X(ELEMENT, element)     /* nothing; index, value, the items */                         \
    X(TABLE, table)         /* a list of the rows still possible; the variables */         \
    X(CIRCUIT, circuit)     /* nothing; the successors */

enum propagator_kind {
#define X(kind, name) PROPAGATE_##kind,
    PROPAGATOR_KINDS(X)
#undef X
    PROPAGATE_NOTHING,
};

/*
 * A stamp names one `struct propagation`. Stamps, and the cells that they guard, are small integers that are
 * written without trailing: they mean nothing to any later propagation, however this one ends.
 */
struct fd_variable {
    term header, domain;
    term watchers[FD_EVENT_COUNT]; /* lists of propagators */
    term stamp, changes;
};

struct propagator {
    term header, kind;
    term stamp, next; /* while it is queued */
    term data;
    term operands[];
};

struct propagator_queue {
    struct propagator *first, *last;
};

/* One call of a built-in. */
struct propagation {
    struct engine *engine;
    term module, stamp;
    struct propagator_queue quick, slow;
};

#define X(kind, name)                                                              \
    bool propagate_##name(struct propagation *run, struct propagator *propagator); \
    term describe_##name(struct propagation *run, struct propagator *propagator);
PROPAGATOR_KINDS(X)
#undef X

struct propagation propagation_begin(struct engine *engine);
enum status propagation_finish(struct propagation *run, bool is_consistent);

#define FUNCTOR_FD_VARIABLE FUNCTOR(ATOM_TUPLE, sizeof(struct fd_variable) / sizeof(term) - 1)
#define PROPAGATOR_FIXED_ARITY (sizeof(struct propagator) / sizeof(term) - 1)

/* NULL for a dereferenced term that has no domain of its own. */
static inline struct fd_variable *fd_variable_of(const struct propagation *run, term value)
{
    term attribute = attribute_get(value, run->module);
    return has_functor(attribute, FUNCTOR_FD_VARIABLE) ? (struct fd_variable *)cells_of(attribute) : NULL;
}

term fd_require_operand(struct engine *engine, term operand);

/* A dereferenced variable or integer. */
static inline term fd_operand(const struct propagation *run, term operand)
{
    operand = deref(operand);
    return likely(is_small(operand) || is_variable(operand)) ? operand
                                                             : fd_require_operand(run->engine, operand);
}

static inline struct range fd_range(const struct propagation *run, term operand)
{
    operand = fd_operand(run, operand);
    if (!is_variable(operand))
        return (struct range){operand, operand};
    const struct fd_variable *variable = fd_variable_of(run, operand);
    return variable ? intervals_hull(variable->domain) : ALL_INTEGERS;
}

term fd_domain(const struct propagation *run, term operand);
bool fd_contains(const struct propagation *run, term operand, term value);

/* Makes a variable one that only an integer can bind. */
void fd_declare(struct propagation *run, term operand);
/* The set may be empty. */
bool fd_restrict(struct propagation *run, term operand, term set);
bool fd_narrow(struct propagation *run, term operand, struct range range);
bool fd_fix(struct propagation *run, term operand, term value);
bool fd_remove(struct propagation *run, term operand, term value);
/* Unifies two dereferenced variables. */
bool fd_alias(struct propagation *run, term left, term right);
/* Passes on what was known of a variable that has been bound to `value`. */
bool fd_hand_over(struct propagation *run, const struct fd_variable *bound, term value);

/* The caller fills the operands. */
struct propagator *propagator_create(struct propagation *run, enum propagator_kind kind, term data,
                                     size_t count);
/* Queues it, now and at each such event on an operand. */
void propagator_start(struct propagation *run, struct propagator *propagator, enum fd_event event);
/* propagator_create and propagator_start in one call. */
void propagator_post(struct propagation *run, enum propagator_kind kind, term data, const term *operands,
                     size_t count, enum fd_event event);
/* What it still demands, as a term for library/clpfd/system.pl, or NO_TERM. */
term propagator_describe(struct propagation *run, struct propagator *propagator);

static inline struct propagator *first_watcher(term watchers)
{
    return (struct propagator *)cells_of(cells_of(watchers)[0]);
}

static inline enum propagator_kind propagator_kind(const struct propagator *propagator)
{
    return (enum propagator_kind)small_value(propagator->kind);
}

static inline size_t propagator_size(const struct propagator *propagator)
{
    return functor_arity(propagator->header) - PROPAGATOR_FIXED_ARITY;
}

/* Ends a propagator that holds whatever happens, or has been replaced. Always gives true. */
static inline bool propagator_retire(struct propagation *run, struct propagator *propagator)
{
    assign(run->engine, &propagator->kind, make_small(PROPAGATE_NOTHING));
    return true;
}

#endif
