/*
 * Terms as text, and text as terms. The text of a number or a list is made as a string on the heap, so none
 * of it needs freeing, and all of it holds until the built-in returns. It is followed by a NUL.
 */
#ifndef SLGD_BUILTIN_TEXT_ARGUMENT_H
#define SLGD_BUILTIN_TEXT_ARGUMENT_H

#include "syntax/lexer.h"
#include "term/heap.h"

/* Which terms count as text. */
enum text_kind {
    TEXT_ATOM = 1, /* not [] */
    TEXT_STRING = 2,
    TEXT_NUMBER = 4,
    TEXT_LIST = 8, /* of codes or of characters */
    TEXT_ATOMIC = TEXT_ATOM | TEXT_STRING | TEXT_NUMBER,
    TEXT_ANY = TEXT_ATOMIC | TEXT_LIST,
};

#define NO_CHARACTER (-1)

/* These take dereferenced terms. */

/* An atom or a string with the same text, or NO_TERM. */
term text_holder(struct engine *engine, term value, unsigned kinds);
/* The same, but raises: a type error names `type`, unless it is an item of a list that is wrong. */
term require_text_holder(struct engine *engine, term value, unsigned kinds, const char *type);

static inline struct text holder_text(const struct engine *engine, term holder)
{
    return is_atom(holder) ? atom_text(engine, holder) : string_text(holder);
}

static inline struct text require_text(struct engine *engine, term value, unsigned kinds, const char *type)
{
    return holder_text(engine, require_text_holder(engine, value, kinds, type));
}

/* The code that an integer is, or that an atom of one character holds; or NO_CHARACTER. */
int32_t code_value(term value);
int32_t character_atom_value(const struct engine *engine, term value);
/* Takes a code, or any text of one character. */
int32_t require_character(struct engine *engine, term value);

/* As make_text, and frees the buffer. */
term take_text(struct engine *engine, struct buffer *buffer, term form);

/* Binds a variable to the text, in a form as for make_text. An atomic term need only have the same text. */
bool unify_text(struct engine *engine, term target, struct text text, term form);

/* A sink is atom(A), string(S), codes(Codes), codes(Codes, Tail), or the last two with chars. */
bool is_text_sink(term sink);
bool unify_text_sink(struct engine *engine, term sink, struct text text);

#endif
