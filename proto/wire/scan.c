#include "wire/scan.h"

#include <stdint.h>

#include "wire/unicode.h"

enum scan_kind scan_kind_of(struct span value)
{
    switch (value.start ? *value.start : '\0') {
    case '\0':
        return SCAN_ABSENT;
    case 'n':
        return SCAN_NULL;
    case 't':
    case 'f':
        return SCAN_BOOLEAN;
    case '"':
        return SCAN_STRING;
    case '[':
        return SCAN_ARRAY;
    case '{':
        return SCAN_OBJECT;
    default:
        return SCAN_NUMBER;
    }
}

static bool is_separator(char byte)
{
    return (unsigned char)byte <= ' ' || byte == ',' || byte == ':';
}

static bool is_closing(char byte)
{
    return byte == ']' || byte == '}';
}

const char *scan_next_token(const char *position)
{
    while (is_separator(*position))
        position++;
    return position;
}

static const char *skip_string(const char *position)
{
    for (;;) {
        position = rawmemchr(position + 1, '"');
        const char *backslashes = position;
        while (backslashes[-1] == '\\')
            backslashes--;
        if ((position - backslashes) % 2 == 0)
            return position + 1;
    }
}

static const char *skip_brackets(const char *position)
{
    size_t depth = 0;
    do {
        depth += *position == '[' || *position == '{';
        depth -= is_closing(*position);
        position = *position == '"' ? skip_string(position) : position + 1;
    } while (depth > 0);
    return position;
}

struct span scan_value_at(const char *position)
{
    const char *end = position;
    if (*position == '"')
        end = skip_string(position);
    else if (*position == '[' || *position == '{')
        end = skip_brackets(position);
    else
        while (!is_separator(*end) && !is_closing(*end))
            end++;
    return (struct span){position, (size_t)(end - position)};
}

bool scan_next_item(const char **cursor, struct span *item)
{
    /* No value is followed directly by an opening bracket, so one here is the container's own. */
    const char *next = scan_next_token(*cursor + (**cursor == '[' || **cursor == '{'));
    if (is_closing(*next))
        return false;
    *item = scan_value_at(next);
    *cursor = next + item->length;
    return true;
}

bool scan_next_member(const char **cursor, struct span *name, struct span *value)
{
    return scan_next_item(cursor, name) && scan_next_item(cursor, value);
}

void scan_members(struct span object, const struct wanted_member *wanted)
{
    for (const struct wanted_member *member = wanted; member->name; member++)
        *member->value = (struct span){0};
    if (scan_kind_of(object) != SCAN_OBJECT)
        return;
    for (struct span name, value; scan_next_member(&object.start, &name, &value);) {
        const struct wanted_member *member = wanted;
        while (member->name && !scan_equals(name, member->name))
            member++;
        if (member->name)
            *member->value = scan_kind_of(value) == SCAN_NULL ? (struct span){0} : value;
    }
}

struct span scan_member(struct span object, const char *name)
{
    struct span found;
    SCAN_MEMBERS(object, {name, &found});
    return found;
}

bool scan_equals(struct span value, const char *string)
{
    if (scan_kind_of(value) != SCAN_STRING)
        return false;
    for (size_t i = 1; i < value.length - 1; string++) {
        uint32_t character = (uint8_t)value.start[i];
        i +=
            character == '\\' ? escape_read((struct span){value.start + i, value.length - i}, &character) : 1;
        if (*string == '\0' || character != (uint8_t)*string)
            return false;
    }
    return *string == '\0';
}

bool scan_is_true(struct span value)
{
    return value.start && *value.start == 't';
}

bool scan_size(struct span value, size_t *size)
{
    size_t i = 0, sum = 0;
    for (; i < value.length && value.start[i] >= '0' && value.start[i] <= '9'; i++)
        sum = sum < SIZE_MAX / 10 ? sum * 10 + (size_t)(value.start[i] - '0') : SIZE_MAX;
    /* Some languages can only write 1000 as 1000.0. */
    bool has_empty_fraction = i + 2 == value.length && memcmp(value.start + i, ".0", 2) == 0;
    if (i == 0 || (i < value.length && !has_empty_fraction))
        return false;
    *size = sum;
    return true;
}

size_t scan_unquote(struct span string, char *text)
{
    const char *next = string.start + 1, *end = string.start + string.length - 1;
    size_t length = 0;
    while (next < end) {
        if (*next != '\\') {
            text[length++] = *next++;
            continue;
        }
        uint32_t character = 0;
        next += escape_read((struct span){next, (size_t)(end - next)}, &character);
        length += utf8_write(character, text + length);
    }
    return length;
}
