#include "command/diagnostics.h"

#include <stdlib.h>
#include <utf8proc.h>

#include "command/causes.h"
#include "command/remote.h"

/* Of a long line, this many characters are shown on each side of the caret. */
#define CONTEXT_CHARACTERS 70

/* Diagnostics come in order, so the search for a line goes on from the last one. */
struct bookmark {
    const char *text, *start;
    size_t line;
};

static const char *find_line(struct bookmark *mark, const char *text, size_t line)
{
    if (mark->text != text || mark->line > line)
        *mark = (struct bookmark){text, text, 1};
    for (const char *end; mark->line < line && (end = strchr(mark->start, '\n')); mark->line++)
        mark->start = end + 1;
    return mark->line == line ? mark->start : NULL;
}

static const char *next_character(const char *text, utf8proc_int32_t *character)
{
    utf8proc_ssize_t size = utf8proc_iterate((const utf8proc_uint8_t *)text, -1, character);
    return text + (size > 0 ? size : 1);
}

static bool ends_line(const char *text)
{
    return *text == '\n' || *text == '\0';
}

/* Prints a character so that it cannot move the cursor, and gives its width. */
static int print_character(const char **text)
{
    utf8proc_int32_t character;
    const char *start = *text;
    *text = next_character(start, &character);
    if (character == '\t')
        return fprintf(stderr, "    ");
    if (character < 0 || utf8proc_category(character) == UTF8PROC_CATEGORY_CC)
        return fprintf(stderr, "?");
    fwrite(start, 1, (size_t)(*text - start), stderr);
    return utf8proc_charwidth(character);
}

void show_text(const char *text)
{
    while (*text)
        print_character(&text);
}

void show_line(const char *text, size_t line, size_t column)
{
    size_t at = 1;
    for (; at + CONTEXT_CHARACTERS < column && !ends_line(text); at++)
        text = next_character(text, &(utf8proc_int32_t){0});
    int margin = fprintf(stderr, "%5zu ", line);
    int indent = fprintf(stderr, "| %s", at > 1 ? "..." : "") - 1;
    for (; at < column + CONTEXT_CHARACTERS && !ends_line(text); at++) {
        int width = print_character(&text);
        indent += at < column ? width : 0;
    }
    fprintf(stderr, "%s\n%*s|%*s", ends_line(text) ? "" : "...", margin, "", indent, "");
    set_colour(stderr, COLOUR_GREEN);
    fputc('^', stderr);
    set_colour(stderr, COLOUR_PLAIN);
    fputc('\n', stderr);
}

/* The daemon can only say that it was not sent a source. We know why not. */
static char *reword_if_file_is_missing(char *message, const struct sources *sources, const char *name,
                                       size_t line)
{
    for (size_t i = 0; i < sources->missing_count && strstr(message, "no source is named"); i++) {
        const struct missing_file *missing = &sources->missing[i];
        if (missing->line == line && !strcmp(missing->source, name) &&
            strstr(message, basename(missing->path))) {
            free(message);
            return format_text("there is no file %s, with or without .pl", missing->path);
        }
    }
    return message;
}

/* `text` is that of the source, or NULL. */
static void show_message(const char *name, const char *text, struct bookmark *mark, size_t line,
                         size_t column, bool is_error, const char *message)
{
    char *place = line ? format_text("%s:%zu:%zu", name, line, column) : format_text("%s", name);
    begin_message(place, is_error);
    fprintf(stderr, "%s\n", message);
    const char *start = text && line ? find_line(mark, text, line) : NULL;
    if (start)
        show_line(start, line, column);
    free(place);
}

void show_message_at(const struct source *source, size_t line, size_t column, bool is_error,
                     const char *message)
{
    show_message(source->name, source->text, &(struct bookmark){0}, line, column, is_error, message);
}

static bool show_diagnostic(struct span diagnostic, const struct sources *sources, const char *goal,
                            struct bookmark *mark)
{
    bool is_error = scan_equals(scan_member(diagnostic, "severity"), "error");
    size_t line = (size_t)json_number(scan_member(diagnostic, "line"));
    size_t column = (size_t)json_number(scan_member(diagnostic, "column"));
    char *name = json_text(scan_member(diagnostic, "source"));
    char *message = json_text(scan_member(diagnostic, "message"));
    message = reword_if_file_is_missing(message, sources, name, line);
    const struct source *source = sources_find(sources, name);
    show_message(name, source ? source->text : goal, mark, line, column, is_error, message);
    show_causes(diagnostic);
    free(message);
    free(name);
    return is_error;
}

static bool show_all(struct span reply, const struct sources *sources, const char *goal)
{
    struct bookmark mark = {0};
    bool has_error = false;
    json_each (diagnostic, scan_member(reply, "diagnostics"))
        has_error |= show_diagnostic(diagnostic, sources, goal, &mark);
    return has_error;
}

bool show_diagnostics(struct span reply, const struct sources *sources)
{
    return show_all(reply, sources, NULL);
}

bool show_goal_diagnostics(struct span reply, const char *goal)
{
    return show_all(reply, &(struct sources){0}, goal);
}
