/* The built-in constraint domains. */
#ifndef SLGD_DOMAIN_DOMAINS_H
#define SLGD_DOMAIN_DOMAINS_H

#include "compile/builtin.h"

void domains_open(struct engine *engine);
/* The name of the built-in's domain: clpq, clpfd or clpb; or NULL if it belongs to none. */
const char *domain_of_builtin(const struct builtin *builtin);

enum domain_question {
    QUESTION_ENTAILS, /* '$solver_entails'/4 */
    QUESTION_UNITES,  /* '$solver_union'/5 */
};

/*
 * A quick test that spares a table most calls of the solver. It gives true only if the solver would be sure
 * to answer the question with no. The two projections are by one solver, and are read in place, as interned
 * with the same head (see term/intern.h).
 */
bool domain_rules_out(enum domain_question question, term goals, term others);

#endif
