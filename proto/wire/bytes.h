/* Runs of bytes outside any engine. */
#ifndef SLGD_WIRE_BYTES_H
#define SLGD_WIRE_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

/* A view of bytes that something else owns. */
struct span {
    const char *start;
    size_t length;
};

/* A growing buffer from malloc. A zeroed one is empty. Once memory runs out `has_failed` stays set and
 * nothing more is added, so a row of additions needs one check, at its end. */
struct bytes {
    char *start;
    size_t length, capacity;
    bool has_failed;
};

static inline struct span span_of(const char *terminated)
{
    return (struct span){terminated, strlen(terminated)};
}

static inline struct span bytes_span(const struct bytes *bytes)
{
    return (struct span){bytes->start ? bytes->start : "", bytes->length};
}

/* Makes room for `extra` more bytes. */
bool bytes_reserve(struct bytes *bytes, size_t extra);
bool bytes_add(struct bytes *bytes, struct span added);
bool bytes_add_format(struct bytes *bytes, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Removes the first `count` bytes. A large buffer that this empties is given back. */
void bytes_drop(struct bytes *bytes, size_t count);
void bytes_free(struct bytes *bytes);

#endif
