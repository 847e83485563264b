#include "wire/unicode.h"

#define HIGH_SURROGATE 0xD800
#define LOW_SURROGATE 0xDC00
#define REPLACEMENT 0xFFFD
#define UNIT_LENGTH 6 /* of \uXXXX */

static const char escape_letters[] = "\"\\bfnrt/", escaped_characters[] = "\"\\\b\f\n\r\t/";
static const char hexadecimal[] = "0123456789abcdef";

size_t utf8_length(struct span text)
{
    const uint8_t *bytes = (const uint8_t *)text.start;
    if (bytes[0] < 0xC2 || bytes[0] > 0xF4)
        return bytes[0] < 0x80;
    size_t length = bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
    if (length > text.length)
        return 0;
    for (size_t i = 1; i < length; i++)
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
    /* The second byte rules out overlong forms, surrogates, and what lies beyond U+10FFFF. */
    uint8_t least = bytes[0] == 0xE0 ? 0xA0 : bytes[0] == 0xF0 ? 0x90 : 0x80;
    uint8_t most = bytes[0] == 0xED ? 0x9F : bytes[0] == 0xF4 ? 0x8F : 0xBF;
    return bytes[1] >= least && bytes[1] <= most ? length : 0;
}

size_t utf8_write(uint32_t character, char *text)
{
    static const uint8_t leads[] = {0, 0, 0xC0, 0xE0, 0xF0};
    size_t length = character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, character >>= 6)
        text[i] = (char)(0x80 | (character & 0x3F));
    text[0] = (char)(leads[length] | character);
    return length;
}

static bool read_unit(struct span text, size_t offset, uint32_t *unit)
{
    if (text.length < offset + UNIT_LENGTH || text.start[offset] != '\\' || text.start[offset + 1] != 'u')
        return false;
    *unit = 0;
    for (size_t i = offset + 2; i < offset + UNIT_LENGTH; i++) {
        int byte = (unsigned char)text.start[i];
        const char *digit = strchr(hexadecimal, byte >= 'A' ? byte | ' ' : byte);
        if (!digit || byte == '\0')
            return false;
        *unit = *unit * 16 + (uint32_t)(digit - hexadecimal);
    }
    return true;
}

static bool is_surrogate(uint32_t unit, uint32_t half)
{
    return (unit & 0xFC00) == half;
}

size_t escape_read(struct span text, uint32_t *character)
{
    const char *letter = text.length > 1 && text.start[1] ? strchr(escape_letters, text.start[1]) : NULL;
    if (letter) {
        *character = (uint8_t)escaped_characters[letter - escape_letters];
        return 2;
    }
    if (!read_unit(text, 0, character) || is_surrogate(*character, LOW_SURROGATE))
        return 0;
    if (!is_surrogate(*character, HIGH_SURROGATE))
        return UNIT_LENGTH;
    uint32_t low;
    if (!read_unit(text, UNIT_LENGTH, &low) || !is_surrogate(low, LOW_SURROGATE))
        return 0;
    *character = 0x10000 + ((*character - HIGH_SURROGATE) << 10) + (low - LOW_SURROGATE);
    return 2 * UNIT_LENGTH;
}

static size_t escape_write(uint32_t character, char *escaped)
{
    const char *known = character > 0 && character < 0x80 ? strchr(escaped_characters, (int)character) : NULL;
    escaped[0] = '\\';
    if (known) {
        escaped[1] = escape_letters[known - escaped_characters];
        return 2;
    }
    escaped[1] = 'u';
    for (size_t i = UNIT_LENGTH - 1; i > 1; i--, character >>= 4)
        escaped[i] = hexadecimal[character & 15];
    return UNIT_LENGTH;
}

size_t escape_text(struct span text, char *escaped)
{
    char *next = escaped;
    for (size_t i = 0; i < text.length;) {
        uint8_t byte = (uint8_t)text.start[i];
        size_t length = byte >= 0x80 ? utf8_length((struct span){text.start + i, text.length - i})
                                     : byte >= ' ' && byte != '"' && byte != '\\';
        if (length == 0) {
            next += escape_write(byte < 0x80 ? byte : REPLACEMENT, next);
            i++;
        }
        while (length-- > 0)
            *next++ = text.start[i++];
    }
    return (size_t)(next - escaped);
}
