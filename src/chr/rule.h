/* A rule, taken apart for the compiler. All of it is scratch memory, and terms on the heap. */
#ifndef SLGD_CHR_RULE_H
#define SLGD_CHR_RULE_H

#include "chr/program.h"

#define CONSTRAINT_ARITY_MAX 1024

/* The arguments of '$chr_rule'/5. */
enum {
    RULE_NAME,
    RULE_REMOVED,
    RULE_KEPT,
    RULE_GUARD,
    RULE_BODY,
};

struct head {
    term goal;
    struct constraint *constraint;
    bool is_removed, is_passive;
};

typedef VECTOR(struct head) head_vector;

struct guard {
    /*
     * The guard's leading goals that bind nothing but new variables. A unification is written as
     * '$match'(Term, Pattern), and the left side of is/2 is a pattern too.
     */
    term_vector tests;
    term rest, module;
    bool is_pure; /* it binds no variable of the heads, and the same heads always give the same result */
};

struct rule {
    struct rule_source source;
    term name, body;
    head_vector heads; /* in the order of their occurrences: the removed ones first */
    struct guard guard;
    struct word_map mentions; /* by variable: how many arguments of heads have it, and the guard */
    struct word_map in_body;
};

/* A head to search for, once the active constraint and the partners before it have been matched. */
struct partner {
    const struct head *head;
    key_set keys;
};

/* The goal of the first in a list of heads, with its module. */
static inline term rule_head_goal(term heads)
{
    term marked = argument_of(heads, 0);
    return is_compound(marked) ? argument_of(marked, 0) : marked;
}

/* Reads the heads of a '$chr_rule' fact, without copying it. False if a head is not a declared constraint. */
bool rule_read_heads(struct engine *engine, term fact, head_vector *heads);
struct rule rule_read(struct engine *engine, struct rule_source source);

static inline bool rule_is_propagation(const struct rule *rule)
{
    return !rule->heads.items[0].is_removed;
}

bool rule_has_passive_head(const struct rule *rule);

/* Whether the rule may stay unfired although the store has constraints that match it, and none is active. */
static inline bool rule_may_be_missed(const struct rule *rule)
{
    return !rule->guard.is_pure || rule_has_passive_head(rule);
}

/* Whether anything but the one argument that has this variable needs its value. */
bool rule_shares(const struct rule *rule, term variable);
/* Whether matching or the guard looks at an argument of a head. */
bool rule_inspects(const struct rule *rule, term argument);
/* The other heads, in the order in which to search for them. */
struct partner *rule_plan_join(struct engine *engine, const struct rule *rule, const struct head *active);

/* Sets of variables are word maps. This counts one more for each variable of a term. */
void variables_note(struct engine *engine, struct word_map *set, term value);
bool variables_cover(struct engine *engine, const struct word_map *set, term value);

#endif
