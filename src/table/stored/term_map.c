#include "table/stored/term_map.h"

#define PAGE_BYTES (TERM_MAP_PAGE * sizeof(uint32_t))

void term_map_clear(struct engine *engine, struct term_map *map)
{
    for (size_t space = 0; space < SPACE_COUNT; space++) {
        vector_each (page, &map->pages[space])
            memory_free(engine, *page, PAGE_BYTES);
        vector_free(engine, &map->pages[space]);
    }
}

uint32_t *term_map_add_page(struct engine *engine, struct term_map *map, size_t space, size_t page)
{
    while (map->pages[space].count <= page)
        vector_push(engine, &map->pages[space], NULL);
    return map->pages[space].items[page] = memory_allocate_zeroed(engine, PAGE_BYTES);
}

static inline void push_if_missing(struct engine *engine, struct term_map *map, term cell, uint32_t floor)
{
    if (is_mappable(cell) && *term_map_place(engine, map, cell) <= floor)
        vector_push(engine, &engine->work, cell);
}

void term_map_fill(struct engine *engine, struct term_map *map, term root, uint32_t floor,
                   term_visitor *visit, void *data)
{
    term_vector *work = &engine->work;
    size_t base = work->count;
    vector_push(engine, work, root);
    while (work->count > base) {
        size_t height = work->count;
        term value = *vector_top(work);
        uint32_t *place = term_map_place(engine, map, value);
        if (*place <= floor) {
            for (size_t i = arity_of(value); i-- > 0;)
                push_if_missing(engine, map, arguments_of(value)[i], floor);
            if (is_structure(value))
                push_if_missing(engine, map, name_of(value), floor);
            if (work->count > height)
                continue;
            poll_interrupt(engine);
            *place = visit(data, value, *place);
        }
        work->count--;
    }
}
