/* The built-in constraint domains. */
#ifndef SLGD_DOMAIN_DOMAINS_H
#define SLGD_DOMAIN_DOMAINS_H

#include "compile/builtin.h"

void domains_open(struct engine *engine);
/* clpq, clpfd or clpb, or NULL if it belongs to none. */
const char *domain_of_builtin(const struct builtin *builtin);

enum domain_question {
    QUESTION_ENTAILS, /* '$solver_entails'/4 */
    QUESTION_UNITES,  /* '$solver_union'/5 */
};

/*
 * Spares a table most of its comparisons. It takes two projections by one solver where they lie, interned
 * after the same head (see term/intern.h), and gives true only if the solver would be sure to say no.
 */
bool domain_rules_out(enum domain_question question, term goals, term others);

#endif
