#include "term/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <utf8proc.h>

int text_compare(struct text left, struct text right)
{
    int order = memcmp(left.bytes, right.bytes, left.length < right.length ? left.length : right.length);
    if (order != 0)
        return order < 0 ? -1 : 1;
    return (left.length > right.length) - (left.length < right.length);
}

size_t text_count_characters(struct text text)
{
    size_t count = 0;
    for (size_t i = 0; i < text.length; i++)
        count += (text.bytes[i] & 0xC0) != 0x80;
    return count;
}

int32_t text_decode(struct text text, size_t *offset)
{
    const uint8_t *start = (const uint8_t *)text.bytes + *offset;
    int32_t character = *start;
    utf8proc_ssize_t length = 1;
    if (character >= 0x80)
        length = utf8proc_iterate(start, (utf8proc_ssize_t)(text.length - *offset), &character);
    *offset += length > 0 ? (size_t)length : 1;
    return length > 0 ? character : *start;
}

void buffer_add_byte(struct engine *engine, struct buffer *buffer, char byte)
{
    scratch_push(engine, buffer, byte);
}

void buffer_add_text(struct engine *engine, struct buffer *buffer, struct text text)
{
    if (text.length == 0)
        return;
    scratch_reserve(engine, buffer, text.length);
    memcpy(buffer->items + buffer->count, text.bytes, text.length);
    buffer->count += text.length;
}

void buffer_add_character(struct engine *engine, struct buffer *buffer, int32_t character)
{
    scratch_reserve(engine, buffer, 4);
    buffer->count += (size_t)utf8proc_encode_char(character, (uint8_t *)buffer->items + buffer->count);
}

void buffer_add_format(struct engine *engine, struct buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t length = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    scratch_reserve(engine, buffer, length + 1);
    va_start(arguments, format);
    buffer->count += (size_t)vsnprintf(buffer->items + buffer->count, length + 1, format, arguments);
    va_end(arguments);
}

void buffer_free(struct engine *engine, struct buffer *buffer)
{
    scratch_free(engine, buffer->items);
    *buffer = (struct buffer){0};
}
