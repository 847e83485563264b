/* Numbers as the directives of format/2 write them. */
#ifndef SLGD_BUILTIN_FORMAT_NUMBER_H
#define SLGD_BUILTIN_FORMAT_NUMBER_H

#include "term/text.h"

struct digit_layout {
    size_t decimals; /* so many of the last digits stand after a point */
    size_t group;    /* the others in groups of this size, unless it is 0 */
    char separator;
};

void format_integer(struct engine *engine, struct buffer *buffer, term integer, struct digit_layout layout);
/* The style is e, f or g, as for printf. In style f an integer or a rational is written exactly. */
void format_real(struct engine *engine, struct buffer *buffer, term number, char style, size_t digits);

#endif
