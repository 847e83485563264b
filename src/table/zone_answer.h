/*
 * The usual answer with rational constraints is added in C, step for step as library/tabling/answers.pl
 * would. The library takes over when two answers to be compared are not zones with the same head.
 */
#ifndef SLGD_TABLE_ZONE_ANSWER_H
#define SLGD_TABLE_ZONE_ANSWER_H

#include "table/evaluation.h"

/*
 * Adds the answer being derived, whose frame is current. Gives NULL if the library must do it, because of
 * another solver, a condition or a hook.
 */
const code *zone_answer_add(struct engine *engine, struct evaluation *evaluation);

/* As post_row_constraints. False, having posted nothing, unless they are one zone on new variables. */
bool zone_answer_post(struct engine *engine, term constraints);

#endif
