/*
 * What directives change besides the database: operators, Prolog flags, global variables and the counters of
 * flag/3. A load saves them first, and ends with settings_restore if it fails, or else with settings_discard.
 * Saves nest.
 */
#ifndef SLGD_BUILTIN_SETTINGS_H
#define SLGD_BUILTIN_SETTINGS_H

#include "term/marker.h"

/* Raises if there is no memory, and then nothing has been saved. */
void settings_save(struct engine *engine);
/* Both end the newest save. Neither raises for the memory limit. */
void settings_restore(struct engine *engine);
void settings_discard(struct engine *engine);

/* [Name-Value] for the Prolog flags that have been set, other than those in engine->flags. */
term settings_other_flags(struct engine *engine);
void settings_mark(struct marker *marker);

#endif
