#include "wire/bytes.h"

#include <malloc.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#define CAPACITY_MIN 256
#define CAPACITY_KEPT 16384
#define CAPACITY_SMALL_PAGES_MAX ((size_t)512 << 10)
#define CAPACITY_HUGE ((size_t)4 << 20)

/*
 * Asks for huge pages, since page faults would be most of the cost of a large message. The advice covers
 * malloc's whole mapping, which then stays in one piece and can still grow without being copied.
 */
static void prefer_huge_pages(char *start)
{
    size_t offset = (uintptr_t)start % (size_t)getpagesize();
    madvise(start - offset, offset + malloc_usable_size(start), MADV_HUGEPAGE);
}

bool bytes_reserve(struct bytes *bytes, size_t extra)
{
    if (bytes->has_failed || extra <= bytes->capacity - bytes->length)
        return !bytes->has_failed;
    size_t capacity = bytes->capacity < CAPACITY_MIN ? CAPACITY_MIN : 2 * bytes->capacity;
    if (capacity - bytes->length < extra)
        capacity = bytes->length + extra;
    if (capacity > CAPACITY_SMALL_PAGES_MAX && capacity < CAPACITY_HUGE)
        capacity = CAPACITY_HUGE;
    char *start = extra < SIZE_MAX / 4 ? realloc(bytes->start, capacity) : NULL;
    if (!start) {
        bytes->has_failed = true;
        return false;
    }
    if (capacity >= CAPACITY_HUGE)
        prefer_huge_pages(start);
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
