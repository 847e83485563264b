/* How atomic terms are written. */
#ifndef SLGD_SYNTAX_SPELLING_H
#define SLGD_SYNTAX_SPELLING_H

#include "term/text.h"

/* A finite float has the fewest digits that read back the same, and always a point. */
void spell_float(struct engine *engine, struct buffer *buffer, double value);
void spell_integer(struct engine *engine, struct buffer *buffer, term integer, int radix);
void spell_number(struct engine *engine, struct buffer *buffer, term number);

/* The text must not be empty. */
int32_t text_last_character(struct text text);
bool is_variable_name(struct text text);
bool atom_needs_quotes(const struct engine *engine, term atom);
void spell_quoted(struct engine *engine, struct buffer *buffer, struct text text, char quote);

#endif
