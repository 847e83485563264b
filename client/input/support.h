/* What every part of slg needs: memory, for want of which it exits; the time; and messages. */
#ifndef SLG_INPUT_SUPPORT_H
#define SLG_INPUT_SUPPORT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#include "wire/bytes.h"

#define PRINTF_LIKE(index) __attribute__((format(printf, index, (index) + 1)))
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

enum exit_status {
    EXIT_OK,
    EXIT_NO_ANSWERS,
    EXIT_BAD_INPUT, /* usage, or something that does not load */
    EXIT_ERROR
};

enum colour {
    COLOUR_PLAIN = 0,
    COLOUR_BOLD = 1,
    COLOUR_DIM = 2,
    COLOUR_RED = 31,
    COLOUR_GREEN = 32,
    COLOUR_YELLOW = 33
};

/* Passes on the result of an allocation, or exits if it failed. */
void *checked(void *allocated) __attribute__((returns_nonnull));
/* The caller frees the result. */
char *format_text(const char *format, ...) PRINTF_LIKE(1);
/* Makes room for one more item in an array that has grown only by this function. */
void *array_grow(void *items, size_t count, size_t item_size);

#define array_push(items, count, ...)                           \
    do {                                                        \
        (items) = array_grow(items, count, sizeof *(items));    \
        (items)[(count)++] = (__typeof__(*(items)))__VA_ARGS__; \
    } while (0)

/* Ends the bytes with a NUL that is not counted, or exits if an addition to them has failed. */
char *checked_text(struct bytes *bytes);

/* On a clock that is never set. It is safe in a signal handler. */
double seconds_now(void);
/* Rounds up. */
size_t whole_milliseconds(double seconds);

/* Flushes standard output. Gives 0, or the errno of its first failure. */
int flush_output(void);
/* Whether the stream is a terminal that understands escape sequences. */
bool is_capable_terminal(FILE *stream);
/* Does nothing unless the stream is such a terminal and NO_COLOR is unset or empty. */
void set_colour(FILE *stream, enum colour colour);
/* Writes "PLACE: error: " or "PLACE: warning: ". */
void begin_message(const char *place, bool is_error);
void begin_hint(void);
/* Always false, so that a function can fail with it. */
bool report_error(const char *format, ...) PRINTF_LIKE(1);
void report_warning(const char *format, ...) PRINTF_LIKE(1);

#endif
