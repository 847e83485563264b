#include "builtin/text_cursor.h"

#include "builtin/builtins.h"
#include "builtin/text_argument.h"
#include "vm/machine.h"

#define REMEMBERED_LENGTH_MIN 128

static size_t count_characters(const struct engine *engine, term holder)
{
    if (is_atom(holder))
        return atom_entry(engine, holder)->characters;
    return string_is_ascii(holder) ? string_text(holder).length : text_count_characters(string_text(holder));
}

static bool is_worth_remembering(const struct engine *engine, term holder, struct text text)
{
    if (text.length < REMEMBERED_LENGTH_MIN)
        return false;
    if (is_atom(holder))
        return atom_entry(engine, holder)->characters != text.length;
    return !string_is_ascii(holder) && (is_on_heap(engine, holder) || is_interned(&engine->ground, holder));
}

struct text_cursor *text_cursor_open(struct engine *engine, term holder, struct text_cursor *spare)
{
    struct text text = holder_text(engine, holder);
    struct text_cursors *cursors = &engine->builtins->cursors;
    if (is_worth_remembering(engine, holder, text)) {
        if (cursors->collections != machine_of(engine)->collections)
            *cursors = (struct text_cursors){.collections = machine_of(engine)->collections};
        for (size_t i = 0; i < TEXT_CURSORS_KEPT; i++)
            if (cursors->kept[i].holder == holder)
                return &cursors->kept[i];
        /* A cursor knows its string by address, so backtracking must not free it and put another there. */
        if (is_string(holder) && is_on_heap(engine, holder) && cells_of(holder) >= engine->heap_floor)
            heap_freeze(engine);
        spare = &cursors->kept[cursors->oldest++ % TEXT_CURSORS_KEPT];
    }
    *spare = (struct text_cursor){holder, text, count_characters(engine, holder)};
    return spare;
}

static size_t step(struct text text, size_t offset, size_t direction)
{
    do
        offset += direction;
    while (offset > 0 && offset < text.length && (text.bytes[offset] & 0xC0) == 0x80);
    return offset;
}

struct text text_cursor_slice(struct text_cursor *cursor, size_t start, size_t count)
{
    if (cursor->characters == cursor->text.length)
        return (struct text){cursor->text.bytes + start, count};
    if (start < cursor->index / 2)
        cursor->index = cursor->offset = 0;
    for (; cursor->index < start; cursor->index++)
        cursor->offset = step(cursor->text, cursor->offset, 1);
    for (; cursor->index > start && cursor->offset > 0; cursor->index--)
        cursor->offset = step(cursor->text, cursor->offset, SIZE_MAX);
    size_t end = cursor->offset;
    for (; count > 0 && end < cursor->text.length; count--)
        end = step(cursor->text, end, 1);
    return (struct text){cursor->text.bytes + cursor->offset, end - cursor->offset};
}

size_t holder_length(struct engine *engine, term holder)
{
    struct text_cursor spare;
    return is_atom(holder) ? atom_entry(engine, holder)->characters
                           : text_cursor_open(engine, holder, &spare)->characters;
}
