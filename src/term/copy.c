/*
 * A breadth-first copy, with the copy itself as the queue. A cell that has been copied is forwarded to its
 * copy until the end. A pair has no header to forward, so its first cell serves; that cell may also be a
 * variable, so the mark says whether the whole pair has been copied, or just the cell.
 */
#include "term/copy.h"

#include "term/attribute.h"
#include "term/heap.h"

#define FORWARD_WHOLE ((term)1 << 6)
#define FORWARD_SHIFT 7

struct copier {
    struct engine *engine;
    enum copy_mode mode;
    bool shared;
    term *block;
};

static inline term forward_mark(const struct copier *copier, const term *copy, term whole)
{
    return MAKE_HEADER(HEADER_FORWARD, 0, 0) | whole | (term)(copy - copier->block) << FORWARD_SHIFT;
}

static inline term *forward_target(const struct copier *copier, term mark)
{
    return copier->block + (mark >> FORWARD_SHIFT);
}

static inline bool is_in_block(const struct copier *copier, term pointer)
{
    return pointer - (term)copier->block < (term)copier->engine->heap_top - (term)copier->block;
}

/*
 * Whether a link of an attribute chain is left out of the copy. Its functor may have been overwritten by a
 * forwarding mark, so only its arguments are read.
 */
static bool is_dropped_link(const struct copier *copier, term link)
{
    return copier->mode != COPY_EVERYTHING && arguments_of(link)[0] == ATOM_CHR;
}

static void note_copied(struct engine *engine, term module)
{
    if (engine->copied_module != module)
        engine->copied_module = engine->copied_module == NO_TERM ? module : ATOM_NIL;
}

static void copy_variable(struct copier *copier, term *cell, term variable)
{
    struct engine *engine = copier->engine;
    term chain = is_attributed(variable) && copier->mode != COPY_PLAIN ? attributes_of(variable) : ATOM_NIL;
    term *home = cell;
    term *link = NULL;
    reset_variable(cell);
    for (; chain != ATOM_NIL; chain = arguments_of(chain)[2]) {
        if (is_dropped_link(copier, chain))
            continue;
        if (copier->mode != COPY_EVERYTHING)
            note_copied(engine, arguments_of(chain)[0]);
        if (!link) {
            home = heap_allocate(engine, 2);
            *cell = home[0] = tag_pointer(home, TAG_ATTRIBUTED);
            link = &home[1];
        }
        *link = make_term(engine, ATOM_ATT, arguments_of(chain)[0], arguments_of(chain)[1], ATOM_NIL);
        link = &arguments_of(*link)[2];
    }
    forward_cell(engine, cells_of(variable), forward_mark(copier, home, 0));
}

static inline term copy_compound(struct copier *copier, term compound)
{
    term *source = cells_of(compound);
    if (is_header(*source, HEADER_FORWARD) && (*source & FORWARD_WHOLE)) {
        copier->shared = true;
        return tag_pointer(forward_target(copier, *source), tag_of(compound));
    }
    size_t size = is_pair(compound) ? 2 : 1 + functor_arity(*source);
    term *copy = heap_allocate(copier->engine, size);
    cells_copy(copy, source, size);
    /* An unbound first cell is now reached through the mark, so its copy must be the variable. */
    if (copy[0] == (term)source)
        reset_variable(copy);
    /*
     * Interned terms are not forwarded. Equal ones always share an address, but each occurrence needs its
     * own duplicate, so that assigning to one leaves the others alone.
     */
    if (!is_interned(&copier->engine->ground, compound))
        forward_cell(copier->engine, source, forward_mark(copier, copy, FORWARD_WHOLE));
    return tag_pointer(copy, tag_of(compound));
}

/* Replaces a cell of the block, which still holds an original term, with that term's copy. */
static inline void copy_cell(struct copier *copier, term *cell)
{
    term value = *cell;
    while (is_variable(value) && !is_in_block(copier, value)) {
        term next = *cells_of(value);
        if (next == value) {
            copy_variable(copier, cell, value);
            return;
        }
        value = next;
    }
    if (is_header(value, HEADER_FORWARD)) {
        *cell = (term)forward_target(copier, value);
        return;
    }
    if (!is_pointer(value) || is_in_block(copier, value) ||
        (copier->mode != COPY_DUPLICATE && is_interned(&copier->engine->ground, value))) {
        *cell = value;
    } else if (is_box(value)) {
        term *copy = heap_allocate(copier->engine, box_size(value));
        memcpy(copy, cells_of(value), box_size(value) * sizeof(term));
        *cell = tag_pointer(copy, TAG_BOX);
    } else {
        *cell = copy_compound(copier, value);
    }
}

term *copy_to_block(struct engine *engine, term value, enum copy_mode mode, bool *shared)
{
    size_t forwarded = engine->forwarded.count;
    struct copier copier = {engine, mode, false, heap_allocate(engine, 1)};
    *copier.block = value;
    for (term *cell = copier.block; cell < engine->heap_top; cell++) {
        if (is_pointer(*cell) || is_header(*cell, HEADER_FORWARD))
            copy_cell(&copier, cell);
        else if (is_box_header(*cell))
            cell += header_size(*cell);
    }
    forwarding_undo(engine, forwarded);
    if (shared)
        *shared = copier.shared;
    return copier.block;
}

term term_copy(struct engine *engine, term value, enum copy_mode mode)
{
    return *copy_to_block(engine, value, mode, NULL);
}

void block_relocate(term *target, const term *source, size_t size, const term *origin)
{
    term shift = (term)target - (term)origin;
    for (size_t i = 0; i < size; i++) {
        term cell = source[i];
        target[i] = cell;
        if (cell - (term)origin < size * sizeof(term) && is_pointer(cell)) {
            target[i] = cell + shift;
        } else if (unlikely(is_box_header(cell))) {
            memcpy(target + i + 1, source + i + 1, header_size(cell) * sizeof(term));
            i += header_size(cell);
        }
    }
}

term block_instantiate(struct engine *engine, const term *source, size_t size, const term *origin)
{
    term *cells = heap_allocate(engine, size);
    block_relocate(cells, source, size, origin);
    return cells[0];
}

struct record *record_from_block(struct engine *engine, const term *block, size_t size)
{
    struct record *record = memory_allocate(engine, sizeof *record + size * sizeof(term));
    record->size = size;
    block_relocate(record->cells, block, size, block);
    return record;
}

struct record *record_create(struct engine *engine, term value, enum copy_mode mode)
{
    term *block = copy_to_block(engine, value, mode, NULL);
    struct record *record = record_from_block(engine, block, (size_t)(engine->heap_top - block));
    engine->heap_top = block;
    return record;
}

term record_instantiate(struct engine *engine, const struct record *record)
{
    return block_instantiate(engine, record->cells, record->size, record->cells);
}

void record_free(struct engine *engine, struct record *record)
{
    if (record)
        memory_free(engine, record, record_bytes(record));
}
