#include "input/support.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

void *checked(void *allocated)
{
    if (!allocated) {
        report_error("out of memory");
        exit(EXIT_ERROR);
    }
    return allocated;
}

char *format_text(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text;
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return checked(length < 0 ? NULL : text);
}

void *array_grow(void *items, size_t count, size_t item_size)
{
    bool full = (count & (count - 1)) == 0;
    return full ? checked(reallocarray(items, count ? 2 * count : 1, item_size)) : items;
}

char *checked_text(struct bytes *bytes)
{
    char *text = checked(bytes_reserve(bytes, 1) ? bytes->start : NULL);
    text[bytes->length] = '\0';
    return text;
}

double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

size_t whole_milliseconds(double seconds)
{
    size_t whole = (size_t)(seconds * 1000);
    return whole + ((double)whole < seconds * 1000);
}

int flush_output(void)
{
    static int first_error;
    if ((fflush(stdout) != 0 || ferror(stdout)) && !first_error)
        first_error = errno;
    return first_error;
}

bool is_capable_terminal(FILE *stream)
{
    const char *kind = getenv("TERM");
    return kind && *kind && strcmp(kind, "dumb") != 0 && isatty(fileno(stream));
}

void set_colour(FILE *stream, enum colour colour)
{
    const char *refusal = getenv("NO_COLOR");
    if (!(refusal && *refusal) && is_capable_terminal(stream))
        fprintf(stream, "\033[%dm", colour);
}

void begin_message(const char *place, bool is_error)
{
    flush_output();
    set_colour(stderr, COLOUR_BOLD);
    fprintf(stderr, "%s: ", place);
    set_colour(stderr, is_error ? COLOUR_RED : COLOUR_YELLOW);
    fputs(is_error ? "error: " : "warning: ", stderr);
    set_colour(stderr, COLOUR_PLAIN);
}

void begin_hint(void)
{
    set_colour(stderr, COLOUR_GREEN);
    fputs("hint: ", stderr);
    set_colour(stderr, COLOUR_PLAIN);
}

static void report(bool is_error, const char *format, va_list arguments)
{
    begin_message("slg", is_error);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
}

bool report_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(true, format, arguments);
    va_end(arguments);
    return false;
}

void report_warning(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(false, format, arguments);
    va_end(arguments);
}
