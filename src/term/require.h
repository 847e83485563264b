/* Argument checks for built-ins. Each takes a dereferenced term, and gives its value or raises as in ISO. */
#ifndef SLGD_TERM_REQUIRE_H
#define SLGD_TERM_REQUIRE_H

#include "term/error.h"

term require_atom(struct engine *engine, term value);
term require_callable(struct engine *engine, term value);
term require_compound(struct engine *engine, term value);
/* Raises uninstantiation_error. */
term require_variable(struct engine *engine, term value);
term require_integer(struct engine *engine, term value);
/* A large integer gives the nearest of SMALL_MIN and SMALL_MAX. */
int64_t require_small(struct engine *engine, term value);
/* The same, and not negative. */
size_t require_size(struct engine *engine, term value);
/* Gives the length of a proper list. */
size_t require_list(struct engine *engine, term value);
/* The dereferenced items of a proper list, in scratch memory. */
term_vector require_items(struct engine *engine, term value);
/* Name/Arity or Name//Arity, under any modules, as a functor. */
term require_indicator(struct engine *engine, term value);

#endif
