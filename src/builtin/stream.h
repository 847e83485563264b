/*
 * Streams. An engine opens nothing on the host: it writes to the host's pending output or to a capture, and
 * it reads from an empty standard input, or from its own copy of a string or of a file that it was sent.
 *
 * The number of open captures is a backtrackable value. So failure, exceptions and interrupts all end a
 * capture with no cleanup goal: those beyond the number are dropped when a stream is next looked for.
 */
#ifndef SLGD_BUILTIN_STREAM_H
#define SLGD_BUILTIN_STREAM_H

#include "term/marker.h"
#include "term/text.h"

enum stream_kind {
    STREAM_INPUT,
    STREAM_PENDING,
    STREAM_CAPTURE,
    STREAM_NULL,
};

/* A position in a stream: the bytes, characters and lines before it, and its column. */
struct stream_place {
    size_t offset, characters, lines, column;
};

struct stream {
    enum stream_kind kind;
    term name; /* an atom; NO_TERM until a program asks for it */
    VECTOR(char) bytes;
    size_t offset; /* of the next byte to read */
    size_t column;
    term alias, file; /* atoms, or NO_TERM */
    bool is_binary;   /* it has a character for each byte */
    struct stream_place counted;
    struct stream *outer_output; /* becomes current again when this capture ends */
    uint64_t opened_at;
};

typedef VECTOR(struct stream *) stream_vector;

struct streams {
    struct stream standard_input, pending;
    struct stream *input, *output;
    stream_vector opened, captures;
    size_t named_count;
    size_t pending_limit;
};

void streams_open(struct engine *engine);
void streams_mark(struct marker *marker);

struct stream *current_output(struct engine *engine);
/* The engine's clock when the innermost capture began, or 0 if nothing is being captured. */
uint64_t capture_opened_at(struct engine *engine);
struct stream *require_stream(struct engine *engine, term name);
struct stream *require_output(struct engine *engine, term name);
struct stream *require_input(struct engine *engine, term name);
struct stream_place stream_locate(struct stream *stream, size_t offset);

void stream_write(struct engine *engine, struct stream *stream, struct text text);
/* Sends text to a stream or into a sink such as atom(A), and frees the buffer. */
enum status deliver_text(struct engine *engine, term target, struct buffer *buffer);
/* Where the next character goes, if text is written from `column` on. */
size_t column_after(size_t column, struct text text);

#endif
