/*
 * Finds a character of UTF-8 text by its number. The last places found in long texts beyond ASCII are
 * remembered, so that a loop over one costs a step for each character, not a scan.
 */
#ifndef SLGD_BUILTIN_TEXT_CURSOR_H
#define SLGD_BUILTIN_TEXT_CURSOR_H

#include "term/text.h"

#define TEXT_CURSORS_KEPT 4

struct text_cursor {
    term holder;
    struct text text;
    size_t characters;
    size_t index, offset; /* of one character */
};

struct text_cursors {
    struct text_cursor kept[TEXT_CURSORS_KEPT];
    size_t oldest;
    size_t collections; /* a collection may move or free any text */
};

/* A cursor on an atom or a string: a remembered one, or else `spare`. It holds until the next is opened. */
struct text_cursor *text_cursor_open(struct engine *engine, term holder, struct text_cursor *spare);
/* The characters from `start` on, which must all be there. */
struct text text_cursor_slice(struct text_cursor *cursor, size_t start, size_t count);
size_t holder_length(struct engine *engine, term holder);

#endif
