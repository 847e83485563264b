/*
 * Feeds a stream to the line reader in pieces, and holds what comes out against a plain split at newlines.
 * Each line goes on to the scanner, whose verdict and values are held against jansson's.
 * The first two bytes choose the size of the pieces and the limit.
 */
#include <jansson.h>
#include <stdint.h>
#include <stdlib.h>

#include "wire/framing.h"
#include "wire/scan.h"

#define DEPTH_LIMIT 64

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void require(bool holds)
{
    if (!holds)
        abort();
}

static void compare_string(struct span value, const json_t *expected)
{
    char *text = malloc(value.length);
    size_t length = scan_unquote(value, text);
    require(json_is_string(expected) && length == json_string_length(expected) &&
            memcmp(text, json_string_value(expected), length) == 0);
    free(text);
}

static void compare(struct span value, const json_t *expected)
{
    const char *cursor = value.start;
    size_t count = 0;
    struct span name, item;
    switch (scan_kind_of(value)) {
    case SCAN_ARRAY:
        while (scan_next_item(&cursor, &item))
            compare(item, json_array_get(expected, count++));
        require(json_is_array(expected) && count == json_array_size(expected));
        break;
    case SCAN_OBJECT:
        for (void *member = json_object_iter((json_t *)expected); scan_next_member(&cursor, &name, &item);
             count++) {
            compare(item, json_object_iter_value(member));
            member = json_object_iter_next((json_t *)expected, member);
        }
        require(json_is_object(expected) && count == json_object_size(expected));
        break;
    case SCAN_STRING:
        compare_string(value, expected);
        break;
    case SCAN_NUMBER:
        require(json_is_number(expected));
        break;
    default:
        require(scan_is_true(value) ? json_is_true(expected)
                                    : json_is_false(expected) || json_is_null(expected));
    }
}

static void check_json(struct span line)
{
    require(line.length > 0); /* the reader passes over blank lines */
    /* A copy of the exact size, so that the sanitizer sees any read beyond it. */
    char *copy = memcpy(malloc(line.length), line.start, line.length);
    struct scan_verdict verdict = scan_check((struct span){copy, line.length}, DEPTH_LIMIT);
    json_error_t error;
    json_t *expected = json_loadb(
        copy, line.length,
        JSON_DECODE_ANY | JSON_ALLOW_NUL | JSON_DECODE_INT_AS_REAL | JSON_REJECT_DUPLICATES, &error);
    enum json_error_code code = expected ? json_error_unknown : json_error_code(&error);
    /* jansson refuses some things that are JSON, and overlooks a NUL after a number or a word. */
    bool is_comparable = !verdict.is_too_deep && code != json_error_numeric_overflow &&
                         code != json_error_null_byte_in_key && code != json_error_duplicate_key &&
                         !memchr(copy, '\0', line.length);
    require(!is_comparable || !verdict.fault == (expected != NULL));
    if (!verdict.fault && expected)
        compare(verdict.value, expected);
    json_decref(expected);
    free(copy);
}

static bool is_blank(char byte)
{
    return byte == ' ' || byte == '\t' || byte == '\r';
}

/* Takes from the stream the next line that the reader should report, which need not have its newline. */
static struct span next_expected(struct span *stream, size_t limit)
{
    for (;;) {
        const char *end = memchr(stream->start, '\n', stream->length);
        struct span line = {stream->start, end ? (size_t)(end - stream->start) : stream->length};
        size_t taken = line.length + (end != NULL), blanks = 0;
        *stream = (struct span){stream->start + taken, stream->length - taken};
        while (blanks < line.length && is_blank(line.start[blanks]))
            blanks++;
        if (line.length > limit || (end && blanks < line.length))
            return line;
        if (!end)
            return (struct span){0};
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (size < 2)
        return 0;
    size_t piece = bytes[0] + 1U, limit = 4U * bytes[1];
    struct span stream = {(const char *)bytes + 2, size - 2}, unread = stream, line;
    struct line_reader reader = {0};
    for (size_t fed = 0; fed < stream.length; fed += piece) {
        size_t left = stream.length - fed;
        require(line_reader_add(&reader, (struct span){stream.start + fed, left < piece ? left : piece}));
        for (enum line_result result; (result = line_reader_next(&reader, limit, &line)) != LINE_NONE;) {
            struct span expected = next_expected(&unread, limit);
            require(expected.start && (result == LINE_TOO_LONG) == (expected.length > limit));
            if (result == LINE_TOO_LONG)
                continue;
            require(line.length == expected.length && memcmp(line.start, expected.start, line.length) == 0);
            check_json(line);
        }
        require(reader.input.length <= limit);
    }
    require(!next_expected(&unread, limit).start);
    line_reader_free(&reader);
    return 0;
}
