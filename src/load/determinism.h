/* The predicates that det/1 has declared. Their calls pass through library/loader/determinism.pl. */
#ifndef SLGD_LOAD_DETERMINISM_H
#define SLGD_LOAD_DETERMINISM_H

#include "compile/builtin.h"

extern const struct builtin determinism_builtins[];

#endif
