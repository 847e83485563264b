/* Shows what led to an error: the goal and its callers, the tables that were growing, and any advice. */
#ifndef SLG_COMMAND_CAUSES_H
#define SLG_COMMAND_CAUSES_H

#include "wire/bytes.h"

/* Under a message that has been shown. Takes an error's data, or a diagnostic. */
void show_causes(struct span data);

#endif
