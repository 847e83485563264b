#include "wire/framing.h"

bool line_reader_add(struct line_reader *reader, struct span input)
{
    return bytes_add(&reader->input, input);
}

static bool is_blank(struct span line)
{
    for (size_t i = 0; i < line.length; i++)
        if (line.start[i] != ' ' && line.start[i] != '\t' && line.start[i] != '\r')
            return false;
    return true;
}

static enum line_result await_input(struct line_reader *reader, size_t limit)
{
    size_t unfinished = reader->input.length - reader->taken;
    bool is_too_long = !reader->is_skipping && unfinished > limit;
    reader->is_skipping |= is_too_long;
    bytes_drop(&reader->input, reader->is_skipping ? reader->input.length : reader->taken);
    reader->taken = 0;
    reader->searched = reader->input.length;
    return is_too_long ? LINE_TOO_LONG : LINE_NONE;
}

enum line_result line_reader_next(struct line_reader *reader, size_t limit, struct span *line)
{
    for (;;) {
        const char *start = bytes_span(&reader->input).start + reader->taken;
        size_t unsearched = reader->input.length - reader->taken - reader->searched;
        const char *end = memchr(start + reader->searched, '\n', unsearched);
        if (!end)
            return await_input(reader, limit);
        *line = (struct span){start, (size_t)(end - start)};
        reader->taken += line->length + 1;
        reader->searched = 0;
        if (reader->is_skipping)
            reader->is_skipping = false;
        else if (line->length > limit)
            return LINE_TOO_LONG;
        else if (!is_blank(*line))
            return LINE_READY;
    }
}

struct bytes line_reader_detach(struct line_reader *reader)
{
    struct bytes detached = reader->input;
    struct span rest = {detached.start + reader->taken, detached.length - reader->taken};
    *reader = (struct line_reader){0};
    bytes_add(&reader->input, rest);
    return detached;
}

void line_reader_free(struct line_reader *reader)
{
    bytes_free(&reader->input);
    *reader = (struct line_reader){0};
}
