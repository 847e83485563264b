/* The classes of characters in Prolog text. */
#ifndef SLGD_SYNTAX_CHARACTER_H
#define SLGD_SYNTAX_CHARACTER_H

#include <stdbool.h>
#include <stdint.h>

enum character_class {
    CHARACTER_ILLEGAL,
    CHARACTER_LAYOUT,
    CHARACTER_SYMBOL,
    CHARACTER_SOLO,        /* ! ; */
    CHARACTER_PUNCTUATION, /* ( ) [ ] { } , | */
    CHARACTER_QUOTE,
    CHARACTER_PERCENT,
    CHARACTER_DIGIT,
    CHARACTER_UPPER, /* starts a variable */
    CHARACTER_LOWER, /* starts an atom */
    CHARACTER_MARK,  /* continues a name */
};

enum character_class classify_beyond_ascii(int32_t character);

static inline enum character_class classify(int32_t character)
{
    static const uint8_t classes[128] = {
        ['\t' ... '\r'] = CHARACTER_LAYOUT,
        [' '] = CHARACTER_LAYOUT,
        ['#'] = CHARACTER_SYMBOL,
        ['$'] = CHARACTER_SYMBOL,
        ['&'] = CHARACTER_SYMBOL,
        ['*' ... '+'] = CHARACTER_SYMBOL,
        ['-' ... '/'] = CHARACTER_SYMBOL,
        [':'] = CHARACTER_SYMBOL,
        ['<' ... '@'] = CHARACTER_SYMBOL,
        ['\\'] = CHARACTER_SYMBOL,
        ['^'] = CHARACTER_SYMBOL,
        ['~'] = CHARACTER_SYMBOL,
        ['!'] = CHARACTER_SOLO,
        [';'] = CHARACTER_SOLO,
        ['(' ... ')'] = CHARACTER_PUNCTUATION,
        ['['] = CHARACTER_PUNCTUATION,
        [']'] = CHARACTER_PUNCTUATION,
        ['{' ... '}'] = CHARACTER_PUNCTUATION,
        [','] = CHARACTER_PUNCTUATION,
        ['\''] = CHARACTER_QUOTE,
        ['"'] = CHARACTER_QUOTE,
        ['`'] = CHARACTER_QUOTE,
        ['%'] = CHARACTER_PERCENT,
        ['0' ... '9'] = CHARACTER_DIGIT,
        ['A' ... 'Z'] = CHARACTER_UPPER,
        ['_'] = CHARACTER_UPPER,
        ['a' ... 'z'] = CHARACTER_LOWER,
    };
    return (uint32_t)character < 128 ? (enum character_class)classes[character]
                                     : classify_beyond_ascii(character);
}

static inline bool is_name_character(int32_t character)
{
    return classify(character) >= CHARACTER_DIGIT;
}

/* Whether it may stand for itself between quotes when written. */
bool is_printable(int32_t character);

#endif
