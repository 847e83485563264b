/* Tokens from UTF-8 text in memory. */
#ifndef SLGD_SYNTAX_LEXER_H
#define SLGD_SYNTAX_LEXER_H

#include "term/text.h"

enum token_kind {
    TOKEN_NAME,
    TOKEN_VARIABLE, /* its value is its name, as an atom */
    TOKEN_NUMBER,
    TOKEN_LITERAL, /* text in double or back quotes */
    TOKEN_PUNCTUATION,
    TOKEN_FULL_STOP,
    TOKEN_END_OF_TEXT,
    TOKEN_ERROR,
};

struct token {
    enum token_kind kind;
    term value;
    char punctuation;
    bool quoted;
    bool opens_arguments; /* a bracket follows at once */
    size_t start, end;
};

struct syntax_error {
    const char *name;    /* for syntax_error(Name); NULL if there is no error */
    const char *message; /* for people */
    size_t offset;
};

struct lexer {
    struct engine *engine;
    struct text source;
    size_t offset;
    term double_quotes;        /* unless NO_TERM, it overrides the flag */
    struct syntax_error error; /* the first one met */
    bool has_lone_backslash;   /* as in XSB, '\' is an atom, and an unknown escape is no error */
    struct buffer spelling;    /* free it when done */
};

/* After TOKEN_ERROR the lexer has moved on, so the caller can look for the end of the clause. */
struct token lexer_next(struct lexer *lexer);
void lexer_fail(struct lexer *lexer, size_t offset, const char *name, const char *message);

/* Text as a term of one of the forms that quotes can stand for: atom, string, codes or chars. */
term make_text(struct engine *engine, struct text text, term form);

/* For the lexer's own files. */

#define END_OF_TEXT (-1)

static inline int lexer_peek(const struct lexer *lexer, size_t ahead)
{
    size_t offset = lexer->offset + ahead;
    return offset < lexer->source.length ? (unsigned char)lexer->source.bytes[offset] : END_OF_TEXT;
}

void lexer_skip_layout(struct lexer *lexer);
/* False if the rest of the text lacks the ending. All of it is skipped then. */
bool lexer_skip_past(struct lexer *lexer, const char *ending);
/* Reads what follows a backslash. Gives a character, ESCAPE_NOTHING or ESCAPE_INVALID. */
#define ESCAPE_NOTHING (-2)
#define ESCAPE_INVALID (-3)
int32_t lexer_escape(struct lexer *lexer);
/* Reads an unsigned number that starts with a digit. NO_TERM after an error. */
term lexer_number(struct lexer *lexer);
/* 36 or more if it is no digit in any radix. */
int digit_value(int character);
term negate_literal(struct engine *engine, term number);

#endif
