#include "input/text_file.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "input/support.h"

#define NO_CONVERTER ((iconv_t)-1)
#define DOS_END_OF_FILE '\032'
#define WHOLE_FILE_BYTES_MAX (1 << 30)
#define UTF8_MARK "\xEF\xBB\xBF"

/* A NUL follows the bytes. */
struct content {
    const char *path;
    char *bytes;
    size_t length;
};

struct signature {
    const char *bytes;
    size_t length;
    const char *meaning;
};

static const struct signature byte_order_marks[] = {
    {"\xFF\xFE\0\0", 4, "UTF-32LE"},
    {"\0\0\xFE\xFF", 4, "UTF-32BE"},
    {"\xFF\xFE", 2, "UTF-16LE"},
    {"\xFE\xFF", 2, "UTF-16BE"},
    {0},
};

static const struct signature other_formats[] = {
    {"PK\3\4", 4, "a ZIP archive, such as a workbook or a document: save it as CSV or plain text"},
    {"\xD0\xCF\x11\xE0", 4, "an Office file: save it as CSV or plain text"},
    {"\x1F\x8B", 2, "compressed with gzip: unpack it first"},
    {"%PDF-1.", 7, "a PDF: copy the text out of it"},
    {"{\\rtf", 5, "rich text: save it as plain text"},
    {0},
};

static const char *match_signature(const struct content *content, const struct signature *signature)
{
    for (; signature->bytes; signature++)
        if (content->length >= signature->length &&
            !memcmp(content->bytes, signature->bytes, signature->length))
            break;
    return signature->meaning;
}

/* A failure leaves its cause in errno. */
static bool read_content(struct content *content, bool is_text)
{
    FILE *file = strcmp(content->path, "-") == 0 ? stdin : fopen(content->path, "re");
    if (!file)
        return false;
    bool is_read = true;
    for (size_t capacity = 1 << 16;; capacity *= 2) {
        content->bytes = checked(realloc(content->bytes, capacity + 1));
        content->length += fread(content->bytes + content->length, 1, capacity - content->length, file);
        /* Stop early at an endless device such as /dev/zero: no text has eight zero bytes in a row. */
        if (content->length < capacity || (is_text && memmem(content->bytes, 1 << 16, "\0\0\0\0\0\0\0\0", 8)))
            break;
        if (!is_text && capacity >= WHOLE_FILE_BYTES_MAX) {
            errno = EFBIG;
            is_read = false;
            break;
        }
    }
    content->bytes[content->length] = '\0';
    is_read &= !ferror(file);
    if (file != stdin)
        fclose(file);
    return is_read;
}

static size_t line_at(const char *text, size_t offset)
{
    size_t line = 1;
    for (size_t i = 0; i < offset; i++)
        line += text[i] == '\n' || (text[i] == '\r' && text[i + 1] != '\n');
    return line;
}

/*
 * Punctuation and line ends are ASCII in any language, and in UTF-16 they put a zero on one side of a pair.
 */
static const char *unmarked_utf16(const struct content *content)
{
    size_t little = 0;
    size_t big = 0;
    size_t pairs = content->length / 2;
    if (!memchr(content->bytes, '\0', content->length))
        return NULL;
    for (const char *pair = content->bytes; pair < content->bytes + 2 * pairs; pair += 2) {
        little += pair[0] && !pair[1];
        big += !pair[0] && pair[1];
    }
    if (little > 4 * big && little > pairs / 16)
        return "UTF-16LE";
    return big > 4 * little && big > pairs / 16 ? "UTF-16BE" : NULL;
}

static bool convert(struct content *content, const char *encoding)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (converter == NO_CONVERTER)
        return report_error("cannot read %s: this system cannot convert from %s", content->path, encoding);
    size_t room = 4 * content->length;
    char *converted = checked(malloc(room + 1));
    char *from = content->bytes;
    char *to = converted;
    bool whole = iconv(converter, &from, &content->length, &to, &room) != (size_t)-1 &&
                 iconv(converter, NULL, NULL, &to, &room) != (size_t)-1;
    iconv_close(converter);
    *to = '\0';
    free(content->bytes);
    content->bytes = converted;
    content->length = (size_t)(to - converted);
    return whole || report_error("%s:%zu: this is not valid %s: the file is cut short or damaged, or needs "
                                 "another --encoding",
                                 content->path, line_at(converted, content->length), encoding);
}

struct utf8_survey {
    size_t first_invalid;
    size_t invalid_bytes, wide_characters;
};

static struct utf8_survey survey_utf8(const struct content *content)
{
    struct utf8_survey survey = {0};
    const utf8proc_uint8_t *bytes = (const utf8proc_uint8_t *)content->bytes;
    for (size_t offset = 0; offset < content->length; offset++) {
        if (bytes[offset] < 0x80)
            continue;
        utf8proc_int32_t character;
        utf8proc_ssize_t size =
            utf8proc_iterate(bytes + offset, (ssize_t)(content->length - offset), &character);
        if (size > 0) {
            survey.wide_characters++;
            offset += (size_t)size - 1;
        } else if (survey.invalid_bytes++ == 0) {
            survey.first_invalid = offset;
        }
    }
    return survey;
}

static bool decode_bytes(struct content *content, const char *encoding)
{
    struct utf8_survey survey = survey_utf8(content);
    if (survey.invalid_bytes == 0)
        return true;
    if (encoding)
        return convert(content, encoding);
    if (strstr(content->bytes, "encoding(iso_latin_1)"))
        return convert(content, "ISO-8859-1");
    size_t line = line_at(content->bytes, survey.first_invalid);
    unsigned byte = (unsigned char)content->bytes[survey.first_invalid];
    if (survey.wide_characters > 0)
        return report_error("%s:%zu: the byte 0x%02X is not UTF-8, though other parts of the file are: mend "
                            "the line, or name the file's encoding with --encoding",
                            content->path, line, byte);
    report_warning("%s:%zu: the byte 0x%02X is not UTF-8, so the file is read as Latin-1 (Windows-1252); "
                   "name its encoding with --encoding",
                   content->path, line, byte);
    return convert(content, "WINDOWS-1252");
}

static bool decode(struct content *content, const char *encoding)
{
    const char *format = match_signature(content, other_formats);
    if (format)
        return report_error("%s is %s", content->path, format);
    const char *unicode = match_signature(content, byte_order_marks);
    if (!unicode)
        unicode = unmarked_utf16(content);
    if (unicode && !convert(content, unicode))
        return false;
    size_t text_length = strlen(content->bytes);
    if (text_length < content->length)
        return report_error("%s:%zu: a NUL byte: this is not a text file", content->path,
                            line_at(content->bytes, text_length));
    return unicode || decode_bytes(content, encoding);
}

static void tidy(char *text)
{
    const char *from = text;
    char *to = text;
    while (strncmp(from, UTF8_MARK, strlen(UTF8_MARK)) == 0)
        from += strlen(UTF8_MARK);
    if (strncmp(from, "#!", 2) == 0)
        from += strcspn(from, "\r\n");
    for (; *from; from++) {
        if (*from != '\r')
            *to++ = *from;
        else if (from[1] != '\n')
            *to++ = '\n';
    }
    if (to > text && to[-1] == DOS_END_OF_FILE)
        to--;
    *to = '\0';
}

char *text_file_read(const char *path, const char *encoding)
{
    struct content content = {path};
    bool is_read = read_content(&content, true);
    if (!is_read)
        report_error("cannot read %s: %s", path, strerror(errno));
    if (!is_read || !decode(&content, encoding)) {
        free(content.bytes);
        return NULL;
    }
    tidy(content.bytes);
    return content.bytes;
}

char *whole_file_read(const char *path, size_t *length)
{
    struct content content = {path};
    if (read_content(&content, false)) {
        *length = content.length;
        return content.bytes;
    }
    report_error("cannot read %s: %s", path, strerror(errno));
    free(content.bytes);
    return NULL;
}

bool encoding_is_known(const char *encoding)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    return converter != NO_CONVERTER && iconv_close(converter) == 0;
}
