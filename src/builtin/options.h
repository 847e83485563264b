/* Lists of options, each written Name(Value) or Name = Value. Those that nobody asks for are ignored. */
#ifndef SLGD_BUILTIN_OPTIONS_H
#define SLGD_BUILTIN_OPTIONS_H

#include "term/term.h"

/* Gives the dereferenced list, which the functions below then take. */
term require_options(struct engine *engine, term options);
/* The dereferenced value of the last option of this name, or NO_TERM. */
term option_value(const struct engine *engine, term options, const char *name);
bool option_boolean(struct engine *engine, term options, const char *name, bool otherwise);
/* The module whose operators hold for a read or a write with these options. */
term option_module(struct engine *engine, term options);
/* Succeeds if there is no such option. */
bool option_unify(struct engine *engine, term options, const char *name, term value);

/* An option that other systems follow, and we do not. */
struct unheeded_option {
    const char *name;
    const char *harmless; /* the value that asks for what we do anyway, or NULL */
};

/* Warns of each unheeded option that is in the list `options`. `unheeded` ends with {0}. */
void options_warn_of_unheeded(struct engine *engine, term options, const char *purpose,
                              const struct unheeded_option *unheeded);

#endif
