/* Generates the actions of one occurrence: a head of a rule, with the constraint that matches it active. */
#ifndef SLGD_CHR_OCCURRENCE_H
#define SLGD_CHR_OCCURRENCE_H

#include "chr/rule.h"

/* Gives its first action. They go on to `next` if the constraint survives. */
const struct action *occurrence_compile(struct engine *engine, const struct rule *rule,
                                        const struct head *active, const struct action *next);

#endif
