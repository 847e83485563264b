/* Linear arithmetic over the rationals: the built-ins under library(clpq). Start reading at tableau.h. */
#ifndef SLGD_DOMAIN_RATIONAL_RATIONAL_H
#define SLGD_DOMAIN_RATIONAL_RATIONAL_H

#include "compile/builtin.h"

extern const struct builtin rational_builtins[];

#endif
