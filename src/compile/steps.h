/*
 * A clause as a list of steps, between flatten.c and generate.c. Jumps lead only forwards. In the steps'
 * terms each variable is a numbered cell, and no term has more than SMALL_TERM_MAX subterms, so the
 * compiler may recurse over them.
 */
#ifndef SLGD_COMPILE_STEPS_H
#define SLGD_COMPILE_STEPS_H

#include "compile/compiler.h"
#include "compile/goal_map.h"
#include "term/intern.h"

#define SMALL_TERM_MAX 48
#define NO_STEP SIZE_MAX

enum step_kind {
    STEP_UNIFY,   /* left = right */
    STEP_IS,      /* left is right */
    STEP_COMPUTE, /* left, a new variable, is what `opcode` makes of the two cells of the pair `right` */
    STEP_MATCH,   /* '$match'(left, right), or else `label` */
    STEP_TEST,    /* `opcode` on left, and on right or `number`, or else `label` */
    STEP_COMPARE, /* `opcode` on the values of left and right, or else `label` */
    STEP_BUILTIN, /* the goal `left` of `predicate`, or else `label` */
    STEP_DETOUR,  /* the same if its first argument is bound, and otherwise a call of `detour` */
    STEP_CALL,    /* the goal `left` of `predicate` */
    STEP_RECORD,  /* left is a copy of `block`, of `number` cells */
    STEP_BRANCH,  /* tests that may fail to `label` follow */
    STEP_TRY,     /* a choice point for `label` */
    STEP_MARK,    /* left marks the newest choice point, for the barrier `number` */
    STEP_CUT,     /* to the mark `left` */
    STEP_SOFT_CUT,
    STEP_KEEP, /* the mark `left` is needed until here */
    STEP_FORK, /* branches follow that meet at `label` */
    STEP_JOIN, /* a branch ends, at `label` */
    STEP_LABEL,
    STEP_FAIL,
    STEP_PROCEED,
};

struct step {
    enum step_kind kind;
    enum opcode opcode;
    bool is_last; /* of a call */
    bool is_head; /* of a unification */
    term left, right;
    size_t label, number;
    struct predicate *predicate, *detour;
    const term *block;
    size_t goal; /* in clause_steps.goals */
    /* From liveness.c. */
    size_t dying, dying_count; /* a run of clause_steps.dying: the variables not needed after this step */
    size_t next_call;          /* on the path where every test passes */
};

struct step_label {
    size_t position;
    bool after_choice;  /* reached by backtracking */
    bool crosses_calls; /* some branch that meets here calls, or makes a choice point */
    uint64_t *needed;   /* from liveness.c: a bit for each variable */
    size_t next_call;
};

struct clause_steps {
    struct engine *engine;
    VECTOR(struct step) steps;
    VECTOR(struct step_label) labels; /* the first is LABEL_FAIL */
    VECTOR(size_t) first_steps;       /* by variable: where it first occurs, or NO_STEP */
    VECTOR(size_t) parameters;        /* the variable in each argument register */
    size_t level;                     /* the variable that marks the clause's own cut */
    size_t widest_call;
    VECTOR(size_t) dying;
    struct goal_list goals; /* empty for the library's clauses */
};

static inline size_t variable_number(term numbered)
{
    return header_size(numbered);
}

typedef void variable_visitor(void *context, size_t variable);

void term_visit_variables(term value, variable_visitor *visit, void *context);
/* Once for each occurrence. */
void step_visit_variables(const struct step *step, variable_visitor *visit, void *context);

void flatten(struct clause_steps *steps, const term *arguments, size_t arity, term body, term module);
void analyse_liveness(struct clause_steps *steps);
struct code_block *generate(const struct clause_steps *steps, struct predicate *owner);

#endif
