/* Sentences for people. Those about exceptions are made by library/io/messages.pl. */
#ifndef SLGD_LOAD_WORDING_H
#define SLGD_LOAD_WORDING_H

#include "compile/builtin.h"

/*
 * Appends the format with each ~ replaced by the next term: a string without quotes, and a functor as
 * Name/Arity. The length of the result is bounded.
 */
void word_sentence(struct engine *engine, struct buffer *sentence, const char *format, const term *terms);

/*
 * A string to follow the name of an undefined predicate: "; did you mean ...?" with those that are nearest,
 * another likely cause, or "".
 */
term explain_undefined(struct engine *engine, term functor, term module);
/* A string that warns of the trespass which the name of this undefined predicate leads to. */
term word_trespass(struct engine *engine, const struct predicate *name);

extern const struct builtin wording_builtins[];

#endif
