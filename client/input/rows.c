#include "input/rows.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "input/support.h"

#define NO_BREAK_SPACE "\xC2\xA0"
#define NARROW_SPACE "\xE2\x80\xAF"

static size_t blank_size(const char *text, char separator)
{
    if (*text == ' ' || *text == '\t')
        return *text != separator;
    return text[0] == NO_BREAK_SPACE[0] && text[1] == NO_BREAK_SPACE[1] ? 2 : 0;
}

static const char *skip_blanks(const char *text, char separator)
{
    for (size_t size; (size = blank_size(text, separator));)
        text += size;
    return text;
}

static bool ends_field(char c, char separator)
{
    return c == separator || c == '\n' || c == '\0';
}

static enum row_status read_quoted(struct row_reader *reader, struct field *field)
{
    const char *end = reader->next + 1;
    size_t lines = 0;
    for (; *end != '"' || end[1] == '"'; end += 1 + (*end == '"')) {
        if (*end == '\0')
            return ROW_UNCLOSED_QUOTE;
        lines += *end == '\n';
    }
    const char *after = skip_blanks(end + 1, reader->separator);
    if (!ends_field(*after, reader->separator))
        return ROW_TEXT_AFTER_QUOTE;
    *field = (struct field){reader->next + 1, end, true};
    reader->next = after;
    reader->next_line += lines;
    return ROW_READ;
}

static enum row_status read_field(struct row_reader *reader, struct field *field)
{
    const char *next = reader->next = skip_blanks(reader->next, reader->separator);
    if (*next == '"') {
        enum row_status status = read_quoted(reader, field);
        /* Many writers of tab-separated text never quote, so a stray quote there is just a character. */
        if (status == ROW_READ || reader->separator != '\t')
            return status;
    }
    *field = (struct field){next, next};
    while (!ends_field(*next, reader->separator)) {
        size_t blank = blank_size(next, reader->separator);
        next += blank ? blank : 1;
        if (!blank)
            field->end = next;
    }
    reader->next = next;
    return ROW_READ;
}

static enum row_status read_line(struct row_reader *reader, bool *filled)
{
    reader->line = reader->next_line;
    for (reader->count = 0;; reader->next++) {
        if (reader->count == reader->capacity) {
            reader->capacity = 2 * reader->capacity + 16;
            reader->fields = checked(reallocarray(reader->fields, reader->capacity, sizeof *reader->fields));
        }
        struct field *field = &reader->fields[reader->count++];
        enum row_status status = read_field(reader, field);
        if (status != ROW_READ)
            return status;
        *filled |= field->end > field->start;
        if (*reader->next != reader->separator)
            break;
    }
    reader->next += *reader->next == '\n';
    reader->next_line++;
    return ROW_READ;
}

enum row_status row_read(struct row_reader *reader)
{
    enum row_status status = ROW_READ;
    for (bool filled = false; status == ROW_READ && !filled;)
        status = *reader->next ? read_line(reader, &filled) : ROW_NONE_LEFT;
    return status;
}

static size_t take_digits(struct field *rest)
{
    const char *start = rest->start;
    while (rest->start < rest->end && *rest->start >= '0' && *rest->start <= '9')
        rest->start++;
    return (size_t)(rest->start - start);
}

static bool take_character(struct field *rest, char wanted)
{
    bool found = rest->start < rest->end && *rest->start == wanted;
    rest->start += found;
    return found;
}

/*
 * False for an exponent without digits, and for one so large that the field is surely a code, as 12e4567 is.
 */
static bool take_exponent(struct field *rest, size_t whole_digits)
{
    bool negative = take_character(rest, '-');
    if (!negative)
        take_character(rest, '+');
    const char *digits = rest->start;
    size_t count = take_digits(rest);
    return count > 0 && count <= 3 &&
           (negative || strtoul(digits, NULL, 10) + whole_digits <= DBL_MAX_10_EXP);
}

enum field_kind field_kind(struct field field, char decimal_mark)
{
    if (field.start == field.end)
        return FIELD_EMPTY;
    take_character(&field, '-');
    const char *first = field.start;
    size_t whole = take_digits(&field);
    if (whole > 1 && *first == '0')
        return FIELD_TEXT;
    if (field.start == field.end)
        return whole ? FIELD_INTEGER : FIELD_TEXT;
    if (take_character(&field, decimal_mark) ? take_digits(&field) == 0 : whole == 0)
        return FIELD_TEXT;
    if ((take_character(&field, 'e') || take_character(&field, 'E')) && !take_exponent(&field, whole))
        return FIELD_TEXT;
    return field.start == field.end && whole <= DBL_MAX_10_EXP ? FIELD_FLOAT : FIELD_TEXT;
}

/* Takes one of the words, which end in NULL. */
static bool take_any(struct field *rest, const char *const *words)
{
    for (; *words; words++) {
        size_t length = strlen(*words);
        if ((size_t)(rest->end - rest->start) >= length && memcmp(rest->start, *words, length) == 0) {
            rest->start += length;
            return true;
        }
    }
    return false;
}

bool field_is_dressed_number(struct field field)
{
    static const char *const units[] = {"$", "€", "£", "¥", "%", NULL};
    static const char *const marks[] = {",", ".", "'", " ", NO_BREAK_SPACE, NARROW_SPACE, NULL};
    take_character(&field, '-');
    bool is_dressed = take_any(&field, units);
    size_t digits = take_digits(&field);
    if (digits == 0)
        return false;
    for (bool may_group = digits <= 3; take_any(&field, marks);) {
        may_group &= take_digits(&field) == 3;
        is_dressed |= may_group;
    }
    is_dressed |= take_any(&field, units);
    return is_dressed && field.start == field.end;
}
