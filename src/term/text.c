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

/* Counts the bytes, less UTF-8's continuation bytes (10xxxxxx), which it finds eight at a time. */
size_t text_count_characters(struct text text)
{
    const uint64_t high_bits = UINT64_C(0x8080808080808080);
    size_t count = text.length;
    size_t i = 0;
    for (uint64_t word; i + sizeof word <= text.length; i += sizeof word) {
        memcpy(&word, text.bytes + i, sizeof word);
        if (unlikely(word & high_bits))
            count -= (size_t)__builtin_popcountll(word & ~(word << 1) & high_bits);
    }
    for (; i < text.length; i++)
        count -= (text.bytes[i] & 0xC0) == 0x80;
    return count;
}

size_t text_decode_beyond_ascii(struct text text, int32_t *character)
{
    utf8proc_ssize_t length =
        utf8proc_iterate((const uint8_t *)text.bytes, (utf8proc_ssize_t)text.length, character);
    if (length > 0)
        return (size_t)length;
    *character = (uint8_t)text.bytes[0];
    return 1;
}

void buffer_add_text(struct engine *engine, struct buffer *buffer, struct text text)
{
    if (text.length == 0)
        return;
    scratch_reserve(engine, buffer, text.length);
    memcpy(buffer->items + buffer->count, text.bytes, text.length);
    buffer->count += text.length;
}

void buffer_add_beyond_ascii(struct engine *engine, struct buffer *buffer, int32_t character)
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
