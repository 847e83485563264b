/*
 * Splits delimited text into rows and fields, as RFC 4180 has it, but for any separator. Nothing is copied.
 */
#ifndef SLG_INPUT_ROWS_H
#define SLG_INPUT_ROWS_H

#include <stdbool.h>
#include <stddef.h>

/* Without its quotes or the blanks around it. Inside a quoted field, quotes are still doubled. */
struct field {
    const char *start, *end;
    bool quoted;
};

enum row_status {
    ROW_READ,
    ROW_NONE_LEFT,
    ROW_UNCLOSED_QUOTE,
    ROW_TEXT_AFTER_QUOTE
};

/* Set the first three members, and zero the rest. Free `fields` afterwards. */
struct row_reader {
    const char *next;
    size_t next_line;
    char separator;
    size_t line; /* where the last row began */
    struct field *fields;
    size_t count, capacity;
};

/* Reads the next row that has anything in it. */
enum row_status row_read(struct row_reader *reader);

enum field_kind {
    FIELD_EMPTY,
    FIELD_TEXT,
    FIELD_INTEGER,
    FIELD_FLOAT
};

/* Digits after a leading zero or a plus sign are text: they are codes and telephone numbers. */
enum field_kind field_kind(struct field field, char decimal_mark);
/* Whether a field is a number as a spreadsheet shows it: in groups of three, or with a currency or "%". */
bool field_is_dressed_number(struct field field);

#endif
