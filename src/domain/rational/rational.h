/* Linear arithmetic over the rationals: the built-ins under library(clpq). Start reading at tableau.h. */
#ifndef SLGD_DOMAIN_RATIONAL_RATIONAL_H
#define SLGD_DOMAIN_RATIONAL_RATIONAL_H

#include "compile/builtin.h"
#include "domain/domains.h"

extern const struct builtin rational_builtins[];

/* Whether no negation is delayed and no other solver has a constraint. Copied variables are not checked. */
bool has_only_rationals(struct engine *engine);
/* Posts a zone as a network (see network.h). False, with nothing done, unless its variables are all new. */
bool rational_post_zone(struct engine *engine, term variables, term matrix);
/* A projection's goals as a table's constraints: see library/tabling/constraints.pl. */
term rational_parts(struct engine *engine, term goals);
/* The constraints of an answer, if this solver alone has any. NO_TERM if that takes library(clpr). */
term rational_answer_parts(struct engine *engine, term columns);

/* See domain_rules_out. */
bool rational_rules_out(enum domain_question question, term goals, term others);

#endif
