/*
 * A reload erases a source's clauses, and then adds most of them again. So that the tables of those
 * predicates survive, a load postpones the notices of change until it first runs the program, or ends. Then
 * it gives notice only of the predicates that really differ.
 */
#ifndef SLGD_LOAD_POSTPONED_H
#define SLGD_LOAD_POSTPONED_H

#include "compile/database.h"

struct postponed {
    VECTOR(struct watched_predicate) watched;
};

/* Call both after database_begin. After a rollback, notices_deliver cannot raise. */
void notices_postpone(struct engine *engine, struct postponed *postponed);
void notices_deliver(struct engine *engine, struct postponed *postponed);

#endif
