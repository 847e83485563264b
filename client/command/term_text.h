/*
 * Writes the protocol's JSON terms as Prolog text, without operators, where no session is at hand to do it.
 */
#ifndef SLG_COMMAND_TERM_TEXT_H
#define SLG_COMMAND_TERM_TEXT_H

#include "wire/bytes.h"

void term_text_add(struct bytes *text, struct span json);
/* The items of a JSON array, with commas between. */
void term_text_add_items(struct bytes *text, struct span array);
void term_text_add_atom(struct bytes *text, struct span name);

#endif
