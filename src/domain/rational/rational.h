/* Linear arithmetic over the rationals: the built-ins under library(clpq). Start reading at tableau.h. */
#ifndef SLGD_DOMAIN_RATIONAL_RATIONAL_H
#define SLGD_DOMAIN_RATIONAL_RATIONAL_H

#include "compile/builtin.h"
#include "domain/domains.h"

extern const struct builtin rational_builtins[];

/* See domain_rules_out. */
bool rational_rules_out(struct engine *engine, enum domain_question question, term goals, term others);

#endif
