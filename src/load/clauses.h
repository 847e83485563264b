/* The database built-ins: adding, finding and erasing clauses, and references to them. */
#ifndef SLGD_LOAD_CLAUSES_H
#define SLGD_LOAD_CLAUSES_H

#include "term/term.h"

void clauses_open(struct engine *engine);

#endif
