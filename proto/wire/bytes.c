#include "wire/bytes.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define CAPACITY_MIN 256
#define CAPACITY_KEPT 16384

bool bytes_reserve(struct bytes *bytes, size_t extra)
{
    if (bytes->has_failed || extra <= bytes->capacity - bytes->length)
        return !bytes->has_failed;
    size_t capacity = bytes->capacity < CAPACITY_MIN ? CAPACITY_MIN : 2 * bytes->capacity;
    if (capacity - bytes->length < extra)
        capacity = bytes->length + extra;
    char *start = extra < SIZE_MAX / 4 ? realloc(bytes->start, capacity) : NULL;
    if (!start) {
        bytes->has_failed = true;
        return false;
    }
    bytes->start = start;
    bytes->capacity = capacity;
    return true;
}

bool bytes_add(struct bytes *bytes, struct span added)
{
    if (!bytes_reserve(bytes, added.length))
        return false;
    if (added.length > 0)
        memcpy(bytes->start + bytes->length, added.start, added.length);
    bytes->length += added.length;
    return true;
}

bool bytes_add_format(struct bytes *bytes, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t length = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (!bytes_reserve(bytes, length + 1))
        return false;
    va_start(arguments, format);
    bytes->length += (size_t)vsnprintf(bytes->start + bytes->length, length + 1, format, arguments);
    va_end(arguments);
    return true;
}

void bytes_drop(struct bytes *bytes, size_t count)
{
    bytes->length -= count;
    if (bytes->length > 0 && count > 0)
        memmove(bytes->start, bytes->start + count, bytes->length);
    else if (bytes->length == 0 && bytes->capacity > CAPACITY_KEPT && !bytes->has_failed)
        bytes_free(bytes);
}

void bytes_free(struct bytes *bytes)
{
    free(bytes->start);
    *bytes = (struct bytes){0};
}
