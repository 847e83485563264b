/*
 * When facts or a table are the last goal of a tabled clause, as in most rules of Datalog, each tuple that
 * matches is at once an answer. If that answer is only a copy of some of the tuple's cells, all the tuples
 * go straight into the table's batch, without running the machine. Both functions give false, having done
 * nothing, if that is not possible.
 */
#ifndef SLGD_TABLE_FORWARDING_H
#define SLGD_TABLE_FORWARDING_H

#include "table/evaluation.h"

bool forward_facts(struct engine *engine, const struct tuple_run *run);
/* Takes the rows from *next on, and moves that past them. */
bool forward_rows(struct engine *engine, const struct table *source, const term *columns, uint32_t *next);

#endif
