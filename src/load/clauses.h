/* The database built-ins: adding, finding and erasing clauses, and references to them. */
#ifndef SLGD_LOAD_CLAUSES_H
#define SLGD_LOAD_CLAUSES_H

#include "compile/database.h"

void clauses_open(struct engine *engine);
term make_reference(struct engine *engine, const struct predicate *predicate, const struct clause *clause);

#endif
