/* Compares the answers of one run of a goal with those of the run before, and prints what differs. */
#ifndef SLG_COMMAND_ANSWER_CHANGES_H
#define SLG_COMMAND_ANSWER_CHANGES_H

#include "command/printer.h"

/* Set the format, which is not CSV, and zero the rest. Each list holds answers, each ended by a zero byte. */
struct answer_changes {
    enum answer_format format;
    struct bytes before, now;
};

/* Takes the JSON of an answer. */
void answer_changes_add(struct answer_changes *changes, struct span answer);
/*
 * Ends a run. One that has not given all its answers is forgotten, since it cannot show that any have gone.
 */
void answer_changes_finish(struct answer_changes *changes, bool is_whole);
void answer_changes_free(struct answer_changes *changes);

#endif
