/* The general built-ins, and the state that they keep. */
#ifndef SLGD_BUILTIN_BUILTINS_H
#define SLGD_BUILTIN_BUILTINS_H

#include "compile/builtin.h"

struct builtin_state {
    VECTOR(char) output;
};

void builtins_open(struct engine *engine);

extern const struct builtin term_builtins[], comparison_builtins[], attribute_builtins[], output_builtins[],
    enumeration_builtins[];

#endif
