/* Finds the variables that a diagram forces: those with only one value, and those that equal another. */
#ifndef SLGD_DOMAIN_BOOLEAN_FORCED_H
#define SLGD_DOMAIN_BOOLEAN_FORCED_H

#include "domain/boolean/bdd.h"

/* The variable at `level` equals `value`: a constant, or the diagram of an unforced variable above it. */
struct forced {
    uint32_t level;
    bdd value;
};

typedef VECTOR(struct forced) forced_vector;

/* Looks at the first `level_count` levels. The diagram is not BDD_FALSE. The result is scratch memory. */
forced_vector find_forced(struct forest *forest, bdd diagram, size_t level_count);

#endif
