/* The built-ins that change and inspect a program's clauses. */
#ifndef SLGD_LOAD_CLAUSES_H
#define SLGD_LOAD_CLAUSES_H

#include "term/term.h"

void clauses_open(struct engine *engine);

#endif
