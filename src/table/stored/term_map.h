/*
 * A map from atoms and interned terms to 32-bit values, which start as 0. It is indexed by where the term
 * lies, so terms that were made together are found together, and pages are made only where they are used.
 *
 * It does not keep its terms alive: clear it when they may be reclaimed. A zeroed one is empty.
 */
#ifndef SLGD_TABLE_STORED_TERM_MAP_H
#define SLGD_TABLE_STORED_TERM_MAP_H

#include "term/error.h"
#include "term/heap.h"

#define TERM_MAP_PAGE 1024

enum {
    SPACE_ATOMS,
    SPACE_GROUND,
    SPACE_PATTERNS,
    SPACE_COUNT
};

struct term_map {
    VECTOR(uint32_t *) pages[SPACE_COUNT];
};

void term_map_clear(struct engine *engine, struct term_map *map);
uint32_t *term_map_add_page(struct engine *engine, struct term_map *map, size_t space, size_t page);

/* False of a small integer and of a numbered variable. */
static inline bool is_mappable(term cell)
{
    return (cell & 3) != 3;
}

/* Where a term's value is kept. The pointer stays valid until the map is cleared. */
static inline uint32_t *term_map_place(struct engine *engine, struct term_map *map, term cell)
{
    size_t space = is_atom(cell)                        ? SPACE_ATOMS
                   : is_interned(&engine->ground, cell) ? SPACE_GROUND
                                                        : SPACE_PATTERNS;
    size_t index =
        space == SPACE_ATOMS
            ? atom_index(cell)
            : intern_pool_offset(space == SPACE_GROUND ? &engine->ground : &engine->patterns, cell);
    size_t page = index / TERM_MAP_PAGE;
    uint32_t *values = page < map->pages[space].count ? map->pages[space].items[page] : NULL;
    if (unlikely(!values))
        values = term_map_add_page(engine, map, space, page);
    return &values[index % TERM_MAP_PAGE];
}

typedef uint32_t term_visitor(void *data, term value, uint32_t old);

/*
 * Gives a new value, above `floor`, to a term and to each of its subterms whose value is not above it yet. A
 * structure's name and arguments come before the structure. The visitor makes the new value from the term
 * and its old value.
 */
void term_map_fill(struct engine *engine, struct term_map *map, term root, uint32_t floor,
                   term_visitor *visit, void *data);

#endif
