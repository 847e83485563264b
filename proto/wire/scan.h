/*
 * Reads JSON where it lies, without building a tree. A tree of a 64 MB message would cost gigabytes and
 * hold up the daemon's loop for seconds; and an id or an integer of any size must come through unchanged.
 *
 * scan_check comes first. Everything else takes a value inside a text that has passed it, and cannot fail.
 * A value is the span of its text; one that is absent has no start.
 */
#ifndef SLGD_WIRE_SCAN_H
#define SLGD_WIRE_SCAN_H

#include "wire/bytes.h"

#define SCAN_DEPTH_MAX 65536

enum scan_kind {
    SCAN_ABSENT,
    SCAN_NULL,
    SCAN_BOOLEAN,
    SCAN_NUMBER,
    SCAN_STRING,
    SCAN_ARRAY,
    SCAN_OBJECT,
};

struct scan_verdict {
    struct span value; /* without the space around it */
    const char *fault; /* a phrase; NULL if the text is one JSON value in UTF-8 */
    size_t offset;     /* of the fault */
    bool is_too_deep;
};

struct scan_verdict scan_check(struct span text, size_t depth_limit);

enum scan_kind scan_kind_of(struct span value);
/* Passes over space, commas and colons. */
const char *scan_next_token(const char *position);
/* The whole value that starts here, inside an array or object. */
struct span scan_value_at(const char *position);

/* A cursor starts as the start of an array or object. */
bool scan_next_item(const char **cursor, struct span *item);
bool scan_next_member(const char **cursor, struct span *name, struct span *value);
/* The last member of this name. One that is null counts as absent, and only an object has any. */
struct span scan_member(struct span object, const char *name);

struct wanted_member {
    const char *name;
    struct span *value;
};

/* The same for several members, in one pass over an object that may be long. The last name is NULL. */
void scan_members(struct span object, const struct wanted_member *wanted);
#define SCAN_MEMBERS(object, ...) scan_members(object, (const struct wanted_member[]){__VA_ARGS__, {0}})

/* Whether a value is this string, which is ASCII. */
bool scan_equals(struct span value, const char *string);
bool scan_is_true(struct span value);
/* Whether a value is a whole number that is not negative. One that is too large gives SIZE_MAX. */
bool scan_size(struct span value, size_t *size);
/* Writes a string's text, which is shorter than string.length, and gives its length. */
size_t scan_unquote(struct span string, char *text);

#endif
