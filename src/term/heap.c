#include "term/heap.h"

#include "term/error.h"

#define TEXT_STRETCH 1024 /* bytes that are made into a list at a time */

void heap_grow(struct engine *engine, size_t count)
{
    if (count > engine->heap.reserved / sizeof(term))
        raise_out_of_memory(engine);
    region_grow(engine, &engine->heap,
                ((size_t)(engine->heap_top - engine->heap_base) + count) * sizeof(term));
    engine->heap_limit = (term *)(engine->heap.base + engine->heap.charged);
}

void heap_trim(struct engine *engine)
{
    region_shrink(engine, &engine->heap, (size_t)(engine->heap_top - engine->heap_base) * sizeof(term));
    engine->heap_limit = (term *)(engine->heap.base + engine->heap.charged);
    engine_request_event(engine);
}

void trail_grow(struct engine *engine)
{
    region_grow(engine, &engine->trail, (size_t)((char *)(engine->trail_top + 1) - engine->trail.base));
    engine->trail_limit = (struct trail_entry *)(engine->trail.base + engine->trail.charged);
    /* A loop of assignments may fill the trail and not the heap, and the collector tidies both. */
    engine_request_event(engine);
}

void bind_attributed(struct engine *engine, term variable, term value)
{
    engine->wakes = make_term(engine, ATOM_WAKE, cells_of(variable)[1], value, engine->wakes);
    bind_plain(engine, variable, value);
    engine_request_event(engine);
}

term make_goal(struct engine *engine, term name, size_t arity, const term *arguments)
{
    return arity == 0 ? name : make_compound(engine, name, arity, arguments);
}

term make_general(struct engine *engine, term functor)
{
    if (functor_arity(functor) == 0)
        return functor_name(functor);
    term compound = allocate_compound(engine, functor);
    for (term *cell = arguments_of(compound), *end = cell + functor_arity(functor); cell < end; cell++)
        reset_variable(cell);
    return compound;
}

term make_list(struct engine *engine, const term *items, size_t count, term tail)
{
    if (count == 0)
        return tail;
    term *cells = heap_allocate(engine, 2 * count);
    for (size_t i = 0; i < count; i++) {
        cells[2 * i] = items[i];
        cells[2 * i + 1] = tag_pointer(&cells[2 * i + 2], TAG_LIST);
    }
    cells[2 * count - 1] = tail;
    return tag_pointer(cells, TAG_LIST);
}

term make_indicator(struct engine *engine, term functor)
{
    return make_term(engine, ATOM_SLASH, functor_name(functor), make_small((int64_t)functor_arity(functor)));
}

term make_string(struct engine *engine, struct text text)
{
    size_t words = text.length / sizeof(term) + 1;
    if (words > HEADER_SIZE_MAX)
        raise_out_of_memory(engine);
    size_t padding = words * sizeof(term) - text.length;
    bool ascii = text_count_characters(text) == text.length;
    term *cells = heap_allocate(engine, words + 1);
    cells[0] = MAKE_HEADER(HEADER_STRING, words, padding * 2 + ascii);
    cells[words] = 0;
    memcpy(cells + 1, text.bytes, text.length);
    return tag_pointer(cells, TAG_BOX);
}

specialised term make_text_list(struct engine *engine, struct text text, term tail, bool as_atoms)
{
    term list = tail;
    term *link = &list;
    for (size_t offset = 0; offset < text.length;) {
        /* There is room for a pair for each byte, and what wide characters leave of it is given back. */
        size_t end = text.length - offset < TEXT_STRETCH ? text.length : offset + TEXT_STRETCH;
        term *pair = heap_allocate(engine, 2 * (end - offset));
        *link = tag_pointer(pair, TAG_LIST);
        for (; offset < end; pair += 2) {
            int32_t character = text_decode(text, &offset);
            pair[0] = as_atoms ? atom_of_character(engine, character) : make_small(character);
            pair[1] = tag_pointer(pair + 2, TAG_LIST);
        }
        link = &pair[-1];
        *link = tail;
        engine->heap_top = pair;
    }
    return list;
}

term make_code_list(struct engine *engine, struct text text, term tail)
{
    return make_text_list(engine, text, tail, false);
}

term make_character_list(struct engine *engine, struct text text, term tail)
{
    return make_text_list(engine, text, tail, true);
}
