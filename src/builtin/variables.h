/* The variables of a term. */
#ifndef SLGD_BUILTIN_VARIABLES_H
#define SLGD_BUILTIN_VARIABLES_H

#include "term/word_map.h"

/* Maps each variable to 1 if it occurs once, and otherwise to more. The caller frees it. */
struct word_map count_occurrences(struct engine *engine, term value);

#endif
