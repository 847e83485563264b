/* Lists of options, each written Name(Value) or Name = Value. Those that nobody asks for are ignored. */
#ifndef SLGD_BUILTIN_OPTIONS_H
#define SLGD_BUILTIN_OPTIONS_H

#include "term/term.h"

/* Gives the dereferenced list, which the functions below then take. */
term require_options(struct engine *engine, term options);
/* The dereferenced value of the last option of this name, or NO_TERM. */
term option_value(const struct engine *engine, term options, const char *name);
bool option_boolean(struct engine *engine, term options, const char *name, bool otherwise);
/* Succeeds if there is no such option. */
bool option_unify(struct engine *engine, term options, const char *name, term value);

#endif
