/* Warns of the predicates that a load's clauses call, and that nothing defines or asserts. */
#ifndef SLGD_LOAD_UNDEFINED_H
#define SLGD_LOAD_UNDEFINED_H

#include "load/loader.h"

void warn_of_undefined(struct engine *engine, const struct load *load);
/* The on-demand libraries, not yet read, that the clauses added since the last call of this function use. */
term take_demanded_libraries(struct engine *engine, struct load *load);

#endif
