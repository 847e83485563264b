/*
 * The commands of slg. Each is listed in main.c, and defined in the file of its name; explain is in query.c.
 */
#ifndef SLG_COMMAND_COMMANDS_H
#define SLG_COMMAND_COMMANDS_H

#include "command/options.h"

extern const struct command explain_command;
extern const struct command job_command;
extern const struct command program_command;
extern const struct command query_command;
extern const struct command repl_command;
extern const struct command check_command;
extern const struct command status_command;
extern const struct command store_command;

#endif
