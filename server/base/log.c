#include "base/log.h"

#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "wire/unicode.h"

/* Short enough that even an escaped line is written to a pipe in one piece. */
#define MESSAGE_SIZE 640
#define LINE_SIZE (MESSAGE_SIZE * ESCAPE_LENGTH_MAX + 128)

static const char *const level_names[] = {"error", "warning", "info", "debug"};

static void write_line(struct log *log, const char *line)
{
    struct pollfd output = {STDERR_FILENO, POLLOUT};
    if (poll(&output, 1, 0) != 1 || write(STDERR_FILENO, line, strlen(line)) < 0)
        log->dropped++;
}

static void write_event(struct log *log, enum log_level level, const char *message)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    char time[32], escaped[MESSAGE_SIZE * ESCAPE_LENGTH_MAX], line[LINE_SIZE];
    strftime(time, sizeof time, "%FT%T", gmtime_r(&now.tv_sec, &(struct tm){0}));
    escaped[escape_text(span_of(message), escaped)] = '\0';
    snprintf(line, sizeof line,
             log->format == LOG_JSON ? "{\"time\":\"%s.%03dZ\",\"level\":\"%s\",\"message\":\"%s\"}\n"
                                     : "%s.%03dZ %s %s\n",
             time, (int)(now.tv_nsec / 1000000), level_names[level], escaped);
    write_line(log, line);
}

void log_write(struct log *log, enum log_level level, const char *format, ...)
{
    if (level > log->level)
        return;
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    write_event(log, level, message);
}

void log_listening(struct log *log, const char *address)
{
    char message[MESSAGE_SIZE];
    snprintf(message, sizeof message, "listening on %s%s", address, log->format == LOG_TEXT ? "\n" : "");
    if (log->format == LOG_TEXT)
        write_line(log, message);
    else
        write_event(log, LOG_INFO, message);
}
