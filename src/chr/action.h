/*
 * Heads are matched, partners found and simple guards tested by actions: small C functions, linked into a
 * graph for each constraint. The machine runs only the bodies, and the guards that actions cannot decide.
 *
 * Actions work on the machine's first registers, the environment: the active constraint's arguments, its
 * suspension or [], and then what the occurrence has found so far. An exit passes the environment to a
 * routine, and an entrance is a routine that leads back to an action, so no register is moved either way.
 * No action binds a variable or leaves a choice point.
 */
#ifndef SLGD_CHR_ACTION_H
#define SLGD_CHR_ACTION_H

#include "chr/program.h"

/* Gives the action to go on with. */
typedef const struct action *action_function(struct engine *engine, const struct action *action);

/* A register, an earlier action's temporary, or else the interned constant beside it. */
struct operand {
    const term *cell;
    term constant;
};

/* A rule, as tried for one of its constraints. */
struct rule_use {
    const struct predicate *constraint;
    int64_t rule_order; /* of the fact that holds it */
};

struct action {
    action_function *run; /* NULL for an exit */
    const struct action *next;
    const struct action *otherwise;    /* if its test fails */
    const struct action *unsure;       /* if it meets arithmetic that is left to the machine */
    const struct action *first_search; /* of the occurrence that it begins, if that has partners */
    term *result;
    union {
        size_t number;                       /* of an argument, or the orders that pass a comparison */
        struct predicate *routine;           /* of an exit; NULL to return */
        const struct builtin *builtin;       /* of a test */
        const struct constraint *constraint; /* to store */
        struct {
            size_t group;
            key_set keys;
            uint64_t loads;                /* a bit for each argument of the partner that is wanted */
            const struct action *again;    /* the one that looks for the next partner */
            const struct action *if_empty; /* where to go if the store has no such constraint at all */
        } search;
        code entry[NATIVE_SIZE]; /* of an entrance */
    };
    struct rule_use use; /* zero if it belongs to no rule */
    term temporary;      /* a place for its result, which holds until the next exit */
    size_t operand_count;
    struct operand operands[];
};

static inline term operand_value(const struct action *action, size_t index)
{
    return deref(*action->operands[index].cell);
}

/*
 * The action that follows a test. The empty asm makes the compiler use a branch, which the processor can
 * predict. After a conditional move, the next action would have to wait for the test's result.
 */
static inline const struct action *action_outcome(const struct action *action, bool passes)
{
    if (!passes)
        return action->otherwise;
    __asm__ volatile("");
    return action->next;
}

/* Runs actions from this one until an exit, and gives the code to go on with, as a native must. */
const code *actions_run(struct engine *engine, const struct action *action);

/* The outcomes of comparing two integers, as bits: =< is ORDER_LESS | ORDER_EQUAL. */
enum {
    ORDER_LESS = 1,
    ORDER_EQUAL = 2,
    ORDER_GREATER = 4
};

/* Terms: action.c. A comment names the operands. */
action_function run_copy, /* Value */
    run_argument,         /* Compound: gives its argument */
    run_make,             /* Functor: gives a compound term, whose arguments run_fill must set */
    run_fill,             /* Compound, Value */
    run_has_functor,      /* Value, Functor */
    run_identical,        /* Value, Value */
    run_not_identical,    /* Value, Value */
    run_compare,          /* Number, Number */
    run_builtin,          /* its arguments */
    run_poll;             /* fails if the machine has an event to handle */
/* These two give NULL for a functor that has no action. */
action_function *type_test_action(term functor);
/* With `compares`, the action compares its value with a third operand instead of giving a result. */
action_function *arithmetic_action(term functor, bool compares);

/*
 * Partners: search.c. The operands are the active suspension and the keys. The result is a run of
 * registers: a cursor, which the second search goes on from, the partner's suspension, and its loads.
 */
action_function *first_search_action(size_t key_count);
action_function *next_search_action(size_t key_count);

/* The store: activation.c. */
action_function run_is_alive, /* Suspension */
    run_is_another,           /* Suspension, Suspension */
    run_remove,               /* Suspension or [] */
    run_store;                /* stores the active constraint, unless it has a suspension */

/* Firings, with the operands Active, Rule, Suspension, ...: history.c and restoration.c. */
action_function run_is_novel, run_note_firing, run_was_not_missed;

enum {
    FIRING_ACTIVE,
    FIRING_RULE,
    FIRING_HEADS
};

#endif
