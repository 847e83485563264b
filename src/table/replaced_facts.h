/*
 * A load replaces all the clauses of its source, though most are usually the same. Only the tables that made
 * a call whose matching facts differ need be outdated.
 */
#ifndef SLGD_TABLE_REPLACED_FACTS_H
#define SLGD_TABLE_REPLACED_FACTS_H

#include "compile/database.h"

/*
 * Outdates the readers of each pattern whose facts, in order, are not those that `old` had in its generation.
 * Gives false, and does nothing, if a rule is among the clauses that differ.
 */
bool outdate_for_replaced_facts(struct engine *engine, struct predicate *predicate,
                                const struct clause_set *old, uint64_t old_generation);

#endif
