/* Generates the code of one occurrence: a head of a rule, with the constraint that matches it active. */
#ifndef SLGD_CHR_OCCURRENCE_H
#define SLGD_CHR_OCCURRENCE_H

#include "chr/rule.h"

/* Defines `routine`, which goes on to `next` if the constraint survives. Both are like constraint->start. */
void occurrence_compile(struct engine *engine, const struct rule *rule, const struct head *active,
                        struct predicate *routine, const struct predicate *next);

/* A goal that gives the suspension of a constraint, storing it first if `suspension` is []. */
term storing_goal(struct engine *engine, const struct constraint *constraint, const term *arguments,
                  term suspension, term stored);

#endif
