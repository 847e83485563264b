/* Characters as UTF-8 and as the escapes of JSON. Each text given here has at least one byte. */
#ifndef SLGD_WIRE_UNICODE_H
#define SLGD_WIRE_UNICODE_H

#include <stdint.h>

#include "wire/bytes.h"

#define ESCAPE_LENGTH_MAX 6

/* The length of the first character, or 0 if it is not well formed. */
size_t utf8_length(struct span text);
size_t utf8_write(uint32_t character, char *text);

/* The length of the escape that starts the text, or 0 if it names no character. */
size_t escape_read(struct span text, uint32_t *character);
/* Writes text as the inside of a JSON string, in at most ESCAPE_LENGTH_MAX bytes for each of its own, and
 * gives the length. A byte that is not UTF-8 becomes U+FFFD. */
size_t escape_text(struct span text, char *escaped);

#endif
