/* Putting actions together. The program owns the actions, and an assembly itself is scratch memory. */
#ifndef SLGD_CHR_ASSEMBLY_H
#define SLGD_CHR_ASSEMBLY_H

#include "chr/action.h"
#include "chr/rule.h"

typedef VECTOR(const struct action **) link_vector;

struct assembly {
    struct engine *engine;
    const struct rule *rule;
    struct action *first_added;
    link_vector loose_ends;  /* links that will lead to the next action to be added */
    term_vector environment; /* a variable for each register in use */
    struct word_map cells;   /* by variable, once it has its value */
    bool is_in_guard;        /* then every new variable gets a register */
};

/* Makes an action that nothing leads to yet. Its result goes to its own `temporary`. */
struct action *action_create(struct engine *engine, action_function *run, size_t count,
                             const struct operand *operands);
/* An action that leaves for a routine or, if that is NULL, returns from the constraint's call. */
struct action *exit_create(struct engine *engine, struct predicate *routine);
/* A routine that goes on with *link, which the caller must set. */
struct predicate *entrance_create(struct engine *engine, size_t arity, const struct action ***link);
struct predicate *entrance_to(struct engine *engine, size_t arity, const struct action *target);
struct action *storing_action(struct engine *engine, const struct constraint *constraint);
void actions_free(struct engine *engine);
void actions_mark(struct marker *marker);

/* Points all loose ends at `target`, and leaves none. */
void assembly_go_to(struct assembly *assembly, const struct action *target);
/* Points all loose ends at `action`, whose `next` becomes the only loose end. */
struct action *assembly_add(struct assembly *assembly, struct action *action, const struct action *otherwise);

/* add_action(assembly, run_identical, otherwise, left, right) */
#define add_action(assembly, run, otherwise, ...)                                                \
    assembly_add(assembly,                                                                       \
                 action_create((assembly)->engine, run,                                          \
                               sizeof((struct operand[]){__VA_ARGS__}) / sizeof(struct operand), \
                               (struct operand[]){__VA_ARGS__}),                                 \
                 otherwise)

static inline struct operand cell_operand(const term *cell)
{
    return (struct operand){cell};
}

/* Takes an interned term or a functor. */
static inline struct operand constant_operand(term constant)
{
    return (struct operand){NULL, constant};
}

/* Gives a new variable the next register. */
term *assembly_define(struct assembly *assembly, term variable);
/* The same for each new variable of a term. */
void assembly_define_all(struct assembly *assembly, term value);
bool assembly_is_new(const struct assembly *assembly, term value);
/*
 * An operand for a term whose variables all have values. If the term must be built, and `lasts` is true, it
 * is kept in a register instead of a temporary.
 */
struct operand assembly_operand(struct assembly *assembly, term value, bool lasts);
/* Both match one way, and give the pattern's new variables their values. */
void assembly_match(struct assembly *assembly, struct operand subject, term pattern,
                    const struct action *otherwise);
void assembly_match_argument(struct assembly *assembly, struct operand compound, size_t number, term pattern,
                             const struct action *otherwise);
/*
 * Defines a routine that tries a condition, which also gives values to any registers past the routine's
 * arguments. If the condition holds, the routine calls `then` and goes on with the next action to be added.
 * If not, it goes on with `otherwise`.
 */
void assembly_decide(struct assembly *assembly, struct predicate *routine, term condition, term then,
                     const struct action *otherwise);

#endif
