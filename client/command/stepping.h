/* The toplevel's side of the tracer: it shows a port, and asks what to do next. */
#ifndef SLG_COMMAND_STEPPING_H
#define SLG_COMMAND_STEPPING_H

#include "wire/bytes.h"

/* Takes a page's `port`. Gives the `step` for query.next, or NULL to give the query up. */
const char *ask_step(struct span port);

#endif
