/* Warns of the predicates that a load's clauses call, and that nothing defines or asserts. */
#ifndef SLGD_LOAD_UNDEFINED_H
#define SLGD_LOAD_UNDEFINED_H

#include "load/loader.h"

void warn_of_undefined(struct engine *engine, const struct load *load);
/* Lists the unread libraries on demand that are called by the clauses added since it was last asked. */
term take_demanded_libraries(struct engine *engine, struct load *load);

#endif
