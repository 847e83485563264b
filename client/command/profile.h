/* Shows a query's profile, and writes its stacks for a flame graph. */
#ifndef SLG_COMMAND_PROFILE_H
#define SLG_COMMAND_PROFILE_H

#include <stdbool.h>

#include "wire/bytes.h"

/* On standard error. */
void show_profile(struct span profile);
/* A line for each stack: its frames with semicolons between, and its microseconds. Reports a failure. */
bool write_folded_stacks(struct span profile, const char *path);

#endif
