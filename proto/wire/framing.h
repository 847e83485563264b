/* Cuts a stream into messages, one a line, in time linear in its length and memory bounded by the limit. */
#ifndef SLGD_WIRE_FRAMING_H
#define SLGD_WIRE_FRAMING_H

#include "wire/bytes.h"

/* A zeroed one is at the start of a stream. */
struct line_reader {
    struct bytes input;
    size_t taken;     /* bytes already given out */
    size_t searched;  /* bytes after those that are known to hold no newline */
    bool is_skipping; /* the rest of a line that was too long */
};

enum line_result {
    LINE_NONE, /* more input is needed */
    LINE_READY,
    LINE_TOO_LONG, /* said once for each such line, as soon as it is known; the line is dropped */
};

/* False if there is no memory. */
bool line_reader_add(struct line_reader *reader, struct span input);
/* Passes over blank lines. The line, without its end, holds until the next call on this reader. */
enum line_result line_reader_next(struct line_reader *reader, size_t limit, struct span *line);
/* Hands over the buffer that holds the last line. If memory runs out, the next line_reader_add says so. */
struct bytes line_reader_detach(struct line_reader *reader);
void line_reader_free(struct line_reader *reader);

#endif
