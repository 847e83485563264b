#include "term/marker.h"

#include "term/bits.h"
#include "term/walk.h"

static uint64_t *allocate_bits(struct engine *engine, size_t count)
{
    return scratch_allocate_zeroed(engine, bit_words(count) * sizeof(uint64_t));
}

struct marker marker_open(struct engine *engine)
{
    struct marker marker = {.engine = engine};
    marker.atoms = allocate_bits(engine, engine->atoms.entries.count);
    marker.ground = allocate_bits(engine, engine->ground.top);
    marker.patterns = allocate_bits(engine, engine->patterns.top);
    return marker;
}

static inline bool claim(const struct intern_pool *pool, uint64_t *marks, term pointer)
{
    return is_interned(pool, pointer) && bit_claim(marks, intern_pool_offset(pool, pointer));
}

static inline void mark_one(struct marker *marker, term cell)
{
    struct engine *engine = marker->engine;
    marker->cells_seen++;
    size_t atom = is_atom(cell)                     ? atom_index(cell)
                  : is_header(cell, HEADER_FUNCTOR) ? header_extra(cell)
                                                    : SIZE_MAX;
    if (atom < engine->atoms.entries.count)
        bit_set(marker->atoms, atom);
    else if (is_pointer(cell) &&
             (claim(&engine->ground, marker->ground, cell) ||
              claim(&engine->patterns, marker->patterns, cell)) &&
             is_compound(cell))
        work_push_cells(engine, cells_of(cell), arity_of(cell) + is_structure(cell));
}

void marker_mark(struct marker *marker, term cell)
{
    term_vector *work = &marker->engine->work;
    size_t base = work->count;
    mark_one(marker, cell);
    while (work->count > base)
        mark_one(marker, vector_pop(work));
}

void marker_mark_cells(struct marker *marker, const term *cells, size_t count)
{
    marker->cells_seen += count;
    for (size_t i = 0; i < count; i++) {
        if (is_box_header(cells[i]))
            i += header_size(cells[i]);
        else if (!is_small(cells[i]))
            marker_mark(marker, cells[i]);
    }
}

void marker_mark_record(struct marker *marker, const struct record *record)
{
    if (record)
        marker_mark_cells(marker, record->cells, record->size);
}

void marker_sweep(struct marker *marker)
{
    struct engine *engine = marker->engine;
    /* Patterns go first and atoms last, so that whatever is left by a raise refers to nothing freed. */
    intern_pool_sweep(engine, &engine->patterns, marker->patterns);
    intern_pool_sweep(engine, &engine->ground, marker->ground);
    atoms_sweep(engine, marker->atoms);
    scratch_free(engine, marker->atoms);
    scratch_free(engine, marker->ground);
    scratch_free(engine, marker->patterns);
}
