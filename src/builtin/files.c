#include "builtin/files.h"

#include <utf8proc.h>

#include "builtin/builtins.h"
#include "builtin/text_argument.h"
#include "term/require.h"

#define REPLACEMENT_CHARACTER 0xFFFD

static bool starts_with(struct text text, const char *start)
{
    return text.length >= strlen(start) && memcmp(text.bytes, start, strlen(start)) == 0;
}

static struct text text_after(struct text text, size_t skipped)
{
    return (struct text){text.bytes + skipped, text.length - skipped};
}

term plain_path(struct engine *engine, struct text path)
{
    struct buffer plain = {0};
    bool is_absolute = starts_with(path, "/");
    size_t depth = 0; /* how many segments a `..` could take back */
    for (size_t start = 0, end; start < path.length; start = end + 1) {
        for (end = start; end < path.length && path.bytes[end] != '/';)
            end++;
        struct text segment = {path.bytes + start, end - start};
        bool goes_up = text_equal(segment, text_of(".."));
        if (goes_up && depth > 0) {
            depth--;
            while (plain.count > 0 && plain.items[--plain.count] != '/')
                continue;
        } else if (segment.length > 0 && !text_equal(segment, text_of(".")) && !(goes_up && is_absolute)) {
            depth += !goes_up;
            if (is_absolute || plain.count > 0)
                buffer_add_byte(engine, &plain, '/');
            buffer_add_text(engine, &plain, segment);
        }
    }
    if (plain.count == 0)
        buffer_add_byte(engine, &plain, is_absolute ? '/' : '.');
    return take_text(engine, &plain, ATOM_ATOM);
}

static bool is_utf8(struct text bytes)
{
    for (utf8proc_ssize_t size; bytes.length > 0; bytes = text_after(bytes, (size_t)size)) {
        size = utf8proc_iterate((const utf8proc_uint8_t *)bytes.bytes, (utf8proc_ssize_t)bytes.length,
                                &(utf8proc_int32_t){0});
        if (size <= 0)
            return false;
    }
    return true;
}

static void add_latin_1(struct engine *engine, struct buffer *text, struct text bytes)
{
    for (size_t i = 0; i < bytes.length; i++)
        buffer_add_character(engine, text, (unsigned char)bytes.bytes[i]);
}

term make_file_fact(struct engine *engine, struct text name, struct text bytes)
{
    term path = plain_path(engine, name);
    if (is_utf8(bytes))
        return make_named(engine, "$file", path, atom_named(engine, "utf8"), atom_intern(engine, bytes));
    struct buffer octets = {0};
    add_latin_1(engine, &octets, bytes);
    return make_named(engine, "$file", path, atom_named(engine, "octet"),
                      take_text(engine, &octets, ATOM_ATOM));
}

/* The bytes of a '$file' fact's content. They may be built in `buffer`. */
static struct text file_bytes(struct engine *engine, term form, term content, struct buffer *buffer)
{
    struct text text = atom_text(engine, require_atom(engine, content));
    if (is_atom_named(engine, form, "utf8"))
        return text;
    for (size_t offset = 0; offset < text.length;)
        buffer_add_byte(engine, buffer, (char)text_decode(text, &offset));
    return buffer_text(buffer);
}

static int32_t utf16_unit(struct text bytes, size_t offset, bool is_big_endian)
{
    if (offset + 1 >= bytes.length)
        return REPLACEMENT_CHARACTER;
    const unsigned char *pair = (const unsigned char *)bytes.bytes + offset;
    return pair[!is_big_endian] << 8 | pair[is_big_endian];
}

static void add_utf16(struct engine *engine, struct buffer *text, struct text bytes, bool is_big_endian)
{
    const int32_t high = 0xD800, low = 0xDC00, bits = 0x3FF;
    for (size_t offset = 0; offset < bytes.length; offset += 2) {
        int32_t character = utf16_unit(bytes, offset, is_big_endian);
        int32_t next = utf16_unit(bytes, offset + 2, is_big_endian);
        if ((character & ~bits) == high && (next & ~bits) == low) {
            character = 0x10000 + ((character & bits) << 10 | (next & bits));
            offset += 2;
        }
        buffer_add_character(
            engine, text, character >= high && character <= (low | bits) ? REPLACEMENT_CHARACTER : character);
    }
}

/* Says whether the bytes were in that encoding. If not, they are read as Latin-1. */
static bool decode(struct engine *engine, struct buffer *text, struct text bytes, term encoding)
{
    bool is_open = is_atom_named(engine, encoding, "unicode");
    bool is_big_endian =
        is_atom_named(engine, encoding, "utf16be") || (is_open && starts_with(bytes, "\xFE\xFF"));
    if (is_big_endian || is_atom_named(engine, encoding, "utf16le") ||
        (is_open && starts_with(bytes, "\xFF\xFE")))
        add_utf16(engine, text, bytes, is_big_endian);
    else if (is_open && is_utf8(bytes))
        buffer_add_text(engine, text, bytes);
    else {
        add_latin_1(engine, text, bytes);
        return !is_open;
    }
    return true;
}

static void drop_carriage_returns(struct buffer *text)
{
    size_t kept = 0;
    for (size_t i = 0; i < text->count; i++)
        if (text->items[i] != '\r' || i + 1 == text->count || text->items[i + 1] != '\n')
            text->items[kept++] = text->items[i];
    text->count = kept;
}

/*
 * '$decode_file'(+Form, +Content, +Encoding, +Newline, -String, -IsSound)
 * Encoding is octet, utf16le, utf16be or unicode: UTF-8, unless a byte order mark says otherwise.
 */
static enum status decode_file(struct engine *engine, term *arguments)
{
    const char mark[] = "\xEF\xBB\xBF";
    struct buffer bytes = {0};
    struct buffer text = {0};
    bool is_sound =
        decode(engine, &text, file_bytes(engine, arguments[0], arguments[1], &bytes), arguments[2]);
    if (!is_atom_named(engine, arguments[3], "posix"))
        drop_carriage_returns(&text);
    size_t skipped = starts_with(buffer_text(&text), mark) ? strlen(mark) : 0;
    arguments[4] = make_string(engine, text_after(buffer_text(&text), skipped));
    arguments[5] = is_sound ? ATOM_TRUE : ATOM_FALSE;
    buffer_free(engine, &text);
    buffer_free(engine, &bytes);
    return STATUS_SUCCESS;
}

static enum status simplify_path(struct engine *engine, term *arguments)
{
    arguments[1] = plain_path(engine, require_text(engine, arguments[0], TEXT_ANY, "text"));
    return STATUS_SUCCESS;
}

const struct builtin file_builtins[] = {
    {"$decode_file", 6, decode_file, .results = 2},
    {"$plain_path", 2, simplify_path, .results = 1},
    {0},
};
