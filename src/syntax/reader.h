/* Reads terms from UTF-8 text onto the heap. A syntax error is a result, not an exception. */
#ifndef SLGD_SYNTAX_READER_H
#define SLGD_SYNTAX_READER_H

#include "syntax/lexer.h"

enum read_option {
    READ_FULL_STOP_OPTIONAL = 1, /* the end of the text ends a term too */
    READ_VARIABLE_NAMES = 2,
    /* What double quotes stand for, whatever the flag says. */
    READ_QUOTES_AS_ATOM = 4,
    READ_QUOTES_AS_STRING = 8,
    READ_QUOTES_AS_CODES = 16,
    READ_QUOTES_AS_CHARS = 32,
    READ_ALL_OPERATORS = 64, /* those of every module, where the one in force has none of its own */
    READ_AS_CODE = 128,      /* a term with Dict.Function or a quasi-quotation is wrapped in '$with_dots'/1 */
    READ_AS_XSB = 256,       /* with its prefix operators, and a backslash that starts no escape as itself */
};

struct reading {
    term value;          /* NO_TERM after an error, and at the end of the text */
    term variable_names; /* [Name = Variable], by first occurrence */
    term singletons;     /* [singleton(Name, Variable, Offset)], for the named variables that occur once */
    size_t start;        /* where the term starts */
    size_t end;          /* where to read on; after an error, that is after the next full stop */
    struct syntax_error error;
};

struct reading read_term(struct engine *engine, struct text source, size_t offset, unsigned options);
/* The same with the operators of a given module, in place of those in force. */
struct reading read_term_in(struct engine *engine, term module, struct text source, size_t offset,
                            unsigned options);
/* Reads a text that holds one term, with or without its full stop. An empty text is an error. */
struct reading read_only_term(struct engine *engine, struct text source, unsigned options);
/* A number with an optional sign and nothing after it, or NO_TERM. */
term read_number(struct engine *engine, struct text text);

/* Counted from 1, in characters. */
struct text_position {
    size_t offset, line, column;
};

#define TEXT_START ((struct text_position){0, 1, 1})

/* Counts on from an earlier position. */
struct text_position text_locate(struct text source, struct text_position from, size_t offset);

#endif
