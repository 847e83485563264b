/*
 * Holds the lines of an HTTP request to RFC 9112 before the parser sees them. llhttp lets some wrong line
 * ends through, and a proxy that reads those differently would disagree with us on where a request ends.
 */
#ifndef SLGD_RPC_HTTP_LINES_H
#define SLGD_RPC_HTTP_LINES_H

#include <stdint.h>

#include "wire/bytes.h"

/* Starts zeroed. */
struct http_lines {
    uint64_t data_left; /* of a body or a chunk, in which any byte may stand */
    bool ends_chunk;    /* so the next line must be empty */
    bool is_mid_line, follows_cr;
};

/*
 * Shortens `input` to the piece that the parser may have next, which goes no further than the end of a line
 * or of the data. Gives NULL, or a sentence that says what is wrong with the input.
 */
const char *http_lines_cut(struct http_lines *lines, struct span *input);
/* The line just parsed has announced this much data. */
void http_lines_expect_data(struct http_lines *lines, uint64_t size, bool is_chunk);

#endif
