/* Shows the daemon's errors and warnings as a compiler does: the place, the message, the line and a caret. */
#ifndef SLG_COMMAND_DIAGNOSTICS_H
#define SLG_COMMAND_DIAGNOSTICS_H

#include "input/sources.h"
#include "wire/bytes.h"

/*
 * Shows the `diagnostics` of a reply, quoting from `sources`. Returns whether there was an error among them.
 */
bool show_diagnostics(struct span reply, const struct sources *sources);
/* The same, for a goal that does not load. */
bool show_goal_diagnostics(struct span reply, const char *goal);
/* One message about a source. Line 0 stands for all of it. */
void show_message_at(const struct source *source, size_t line, size_t column, bool is_error,
                     const char *message);
/* Shows the line that `text` starts, with its number, and a caret under a column. */
void show_line(const char *text, size_t line, size_t column);
/* Writes to standard error, with no character that could move the cursor. */
void show_text(const char *text);

#endif
