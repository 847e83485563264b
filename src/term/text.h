/* Text is UTF-8 with a length, and may hold NUL. */
#ifndef SLGD_TERM_TEXT_H
#define SLGD_TERM_TEXT_H

#include <string.h>

#include "term/vector.h"

#define ASCII_COUNT 0x80
#define CODE_POINT_MAX 0x10FFFF

/* A view of bytes that something else owns. */
struct text {
    const char *bytes;
    size_t length;
};

/* Text being built, in scratch memory. A zeroed one is empty. */
struct buffer {
    char *items;
    size_t count, capacity;
};

static inline struct text text_of(const char *terminated)
{
    return (struct text){terminated, strlen(terminated)};
}

static inline bool text_equal(struct text left, struct text right)
{
    return left.length == right.length && memcmp(left.bytes, right.bytes, left.length) == 0;
}

static inline struct text buffer_text(const struct buffer *buffer)
{
    return (struct text){buffer->items ? buffer->items : "", buffer->count};
}

/* By code point. */
int text_compare(struct text left, struct text right);
size_t text_count_characters(struct text text);
/* Gives the length of the character that the text starts with. */
size_t text_decode_beyond_ascii(struct text text, int32_t *character);

/* Reads the character at *offset and steps over it. A byte that starts none reads as itself. */
static inline int32_t text_decode(struct text text, size_t *offset)
{
    if (likely((uint8_t)text.bytes[*offset] < ASCII_COUNT))
        return (uint8_t)text.bytes[(*offset)++];
    int32_t character;
    *offset +=
        text_decode_beyond_ascii((struct text){text.bytes + *offset, text.length - *offset}, &character);
    return character;
}

static inline void buffer_add_byte(struct engine *engine, struct buffer *buffer, char byte)
{
    scratch_push(engine, buffer, byte);
}

void buffer_add_beyond_ascii(struct engine *engine, struct buffer *buffer, int32_t character);

static inline void buffer_add_character(struct engine *engine, struct buffer *buffer, int32_t character)
{
    if (likely((uint32_t)character < ASCII_COUNT))
        buffer_add_byte(engine, buffer, (char)character);
    else
        buffer_add_beyond_ascii(engine, buffer, character);
}

void buffer_add_text(struct engine *engine, struct buffer *buffer, struct text text);
void buffer_add_format(struct engine *engine, struct buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void buffer_free(struct engine *engine, struct buffer *buffer);

#endif
