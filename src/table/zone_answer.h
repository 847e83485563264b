/*
 * The usual answer with rational constraints is added in C, step for step as library/tabling/answers.pl
 * would. That takes over wherever two answers are not zones under one head.
 */
#ifndef SLGD_TABLE_ZONE_ANSWER_H
#define SLGD_TABLE_ZONE_ANSWER_H

#include "table/evaluation.h"

/*
 * Puts the answer being derived, with all its notes, in tabling->cells. False if that takes the library: for
 * another solver, a condition or a hook.
 */
bool zone_answer_encode(struct engine *engine, const struct evaluation *evaluation);
/* Adds the answer that is in tabling->cells, with its frame current. */
const code *zone_answer_add(struct engine *engine, struct evaluation *evaluation);

/* As post_row_constraints. False, having posted nothing, unless they are one zone on new variables. */
bool zone_answer_post(struct engine *engine, term constraints);

#endif
