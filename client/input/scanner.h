/*
 * Just enough of Prolog's syntax to see where a clause ends and which files a goal names. The daemon does the
 * real reading, so this needs no operators and reports no errors.
 */
#ifndef SLG_INPUT_SCANNER_H
#define SLG_INPUT_SCANNER_H

#include <stdbool.h>

enum lexeme_kind {
    LEXEME_END_OF_TEXT,
    LEXEME_FULL_STOP,
    LEXEME_NAME,
    LEXEME_QUOTED,
    LEXEME_UNFINISHED, /* a quotation or a comment that runs to the end of the text */
    LEXEME_OTHER
};

struct lexeme {
    enum lexeme_kind kind;
    const char *start, *end;
};

/* The first lexeme of a text, after any layout and comments. The next is scan(lexeme.end). */
struct lexeme scan(const char *text);
bool lexeme_is(struct lexeme lexeme, const char *spelling);
/* What follows the first full stop, or NULL if there is none. */
const char *skip_clause(const char *text);

/* `path` is lent for the call, and `place` points into the text. */
typedef void file_visitor(void *context, const char *path, const char *place);

/* Visits the files that a text includes, consults, uses or imports from, in directives and in rules. */
void scan_program(const char *text, file_visitor *in_directive, file_visitor *in_rule, void *context);
/* Visits the files of a goal that does nothing but load them. For any other goal, returns false. */
bool scan_loading_goal(const char *goal, file_visitor *visit, void *context);

#endif
