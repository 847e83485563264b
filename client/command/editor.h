/*
 * Reads the toplevel's input: on a terminal through libedit, with history and completion; else line by line.
 */
#ifndef SLG_COMMAND_EDITOR_H
#define SLG_COMMAND_EDITOR_H

#include "wire/bytes.h"

struct editor;

enum line_outcome {
    OUTCOME_LINE,
    OUTCOME_INTERRUPTED,
    OUTCOME_END
};

/* Adds to `names` each name that starts with `prefix`, in order, and a NUL after each. */
typedef void completer(void *context, const char *prefix, struct bytes *names);

struct editor *editor_open(completer *complete, void *context);
void editor_close(struct editor *editor);
bool editor_is_interactive(const struct editor *editor);

/* Adds a line, with its end, to `input`. */
enum line_outcome editor_read_line(struct editor *editor, const char *prompt, struct bytes *input);
void editor_remember(struct editor *editor, const char *entry);

/* Waits for one key at the terminal, without showing it. Ctrl-C is a key too. Gives EOF if it is gone. */
int read_key(void);

#endif
