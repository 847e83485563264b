#include "term/intern.h"

#include "term/error.h"
#include "term/walk.h"

/* When the work stack has grown by this many cells, the term is checked for cycles. */
#define UNCHECKED_WORK ((size_t)1 << 14)
/* Once a walk has been through this many cells, it remembers each subterm that took REMEMBERED_COST more, so
 * that sharing cannot make it exponential. */
#define UNREMEMBERED_CELLS ((size_t)1 << 14)
#define REMEMBERED_COST 256
/* A term is interned by plain recursion if it has at most these many cells in each compound, and in all. */
#define SMALL_SIZE_MAX 16
#define SMALL_CELLS_MAX 256

static inline term intern_cells(struct engine *engine, enum tag tag, const term *cells, size_t size)
{
    bool ground = true;
    for (size_t i = tag == TAG_STRUCTURE; i < size; i++)
        ground &= !is_pattern(engine, cells[i]);
    return intern_pool_add(engine, ground ? &engine->ground : &engine->patterns, tag, cells, size);
}

term intern_compound(struct engine *engine, term functor, const term *arguments)
{
    if (functor == FUNCTOR_LIST)
        return intern_cells(engine, TAG_LIST, arguments, 2);
    size_t size = 1 + functor_arity(functor);
    vector_reserve(engine, &engine->work, size);
    term *cells = engine->work.items + engine->work.count;
    cells[0] = functor;
    memcpy(cells + 1, arguments, (size - 1) * sizeof(term));
    return intern_cells(engine, TAG_STRUCTURE, cells, size);
}

static inline bool needs_descent(const struct engine *engine, term value)
{
    return is_compound(value) && !is_interned(&engine->ground, value);
}

static inline term intern_leaf(struct engine *engine, struct numbering *numbering, term value)
{
    if (is_variable(value)) {
        term numbered = make_numbered(numbering_count(engine, numbering));
        numbering->met_attributed |= is_attributed(value);
        forward_cell(engine, cells_of(value), numbered);
        return numbered;
    }
    if (is_box(value) && !is_interned(&engine->ground, value))
        return intern_pool_add(engine, &engine->ground, TAG_BOX, cells_of(value), box_size(value));
    return value;
}

/*
 * Each compound term under way has a frame on the work stack: where its parent's frame starts, the term
 * itself, the cost of the walk before it, then the cells of its interned form as far as they are known.
 */
enum {
    FRAME_PARENT,
    FRAME_TERM,
    FRAME_COST,
    FRAME_CELLS,
};

static inline size_t open_frame(struct engine *engine, size_t parent, term compound, size_t cost)
{
    vector_reserve(engine, &engine->work, FRAME_CELLS + 1 + arity_of(compound));
    size_t frame = engine->work.count;
    term *cells = engine->work.items + frame;
    cells[FRAME_PARENT] = parent;
    cells[FRAME_TERM] = compound;
    cells[FRAME_COST] = cost;
    cells[FRAME_CELLS] = *cells_of(compound);
    engine->work.count += FRAME_CELLS + is_structure(compound);
    return frame;
}

/* For a compound term of any size. */
static term intern_large(struct engine *engine, struct numbering *numbering, term value)
{
    size_t base = engine->work.count;
    size_t check_at = base + UNCHECKED_WORK;
    size_t cells_walked = 0;
    size_t cost = 0; /* the same, less those in remembered subterms */
    struct word_map remembered = {0};
    size_t frame = open_frame(engine, 0, value, cost);
    for (;;) {
        term compound = engine->work.items[frame + FRAME_TERM];
        size_t size = arity_of(compound) + is_structure(compound);
        size_t done = engine->work.count - frame - FRAME_CELLS;
        term child = NO_TERM;
        for (; done < size && !needs_descent(engine, child = deref(cells_of(compound)[done])); done++)
            engine->work.items[engine->work.count++] = intern_leaf(engine, numbering, child);
        if (done < size) {
            if (unlikely(engine->work.count > check_at)) {
                check_at = SIZE_MAX;
                if (!term_is_acyclic(engine, value))
                    raise_type(engine, "acyclic_term", value);
            }
            const uint64_t *known = unlikely(remembered.entries) ? word_map_find(&remembered, child) : NULL;
            if (known)
                engine->work.items[engine->work.count++] = *known;
            else
                frame = open_frame(engine, frame, child, cost);
            continue;
        }
        poll_interrupt(engine);
        term interned =
            intern_cells(engine, tag_of(compound), engine->work.items + frame + FRAME_CELLS, size);
        engine->work.count = frame;
        if (frame == base) {
            if (unlikely(remembered.entries))
                word_map_free(engine, &remembered);
            return interned;
        }
        cost += size;
        cells_walked += size;
        size_t cost_before = engine->work.items[frame + FRAME_COST];
        if (unlikely(cells_walked > UNREMEMBERED_CELLS) && cost - cost_before >= REMEMBERED_COST) {
            *word_map_insert(engine, &remembered, compound) = interned;
            cost = cost_before;
        }
        frame = engine->work.items[frame + FRAME_PARENT];
        engine->work.items[engine->work.count++] = interned;
    }
}

/* Gives NO_TERM once it has been through more cells than the budget, which also bounds its recursion. */
static term intern_small(struct engine *engine, struct numbering *numbering, term compound, size_t *budget)
{
    term cells[SMALL_SIZE_MAX];
    size_t size = arity_of(compound) + is_structure(compound);
    if (size > SMALL_SIZE_MAX || size > *budget)
        return NO_TERM;
    *budget -= size;
    uint64_t mixed = HASH_SEED;
    bool is_ground = true;
    for (size_t i = 0; i < size; i++) {
        term cell = deref(cells_of(compound)[i]);
        if (is_pointer(cell) && !is_interned(&engine->ground, cell)) {
            cell = is_compound(cell) ? intern_small(engine, numbering, cell, budget)
                                     : intern_leaf(engine, numbering, cell);
            if (cell == NO_TERM)
                return NO_TERM;
            is_ground &= is_interned(&engine->ground, cell);
        }
        is_ground &= !is_numbered(cell);
        cells[i] = cell;
        mixed = hash_mix(mixed, is_pointer(cell) ? interned_hash(cell) : cell);
    }
    return intern_pool_add_hashed(engine, is_ground ? &engine->ground : &engine->patterns, tag_of(compound),
                                  cells, size, intern_hash_finish(mixed));
}

/* Tries the recursive way first. Starting again is harmless, as numbered variables keep their numbers. */
term intern_pointer(struct engine *engine, struct numbering *numbering, term value)
{
    if (!needs_descent(engine, value))
        return intern_leaf(engine, numbering, value);
    size_t budget = SMALL_CELLS_MAX;
    term interned = intern_small(engine, numbering, value, &budget);
    return interned != NO_TERM ? interned : intern_large(engine, numbering, value);
}

term intern_alone(struct engine *engine, term value)
{
    struct numbering numbering = numbering_begin(engine);
    term interned = intern(engine, &numbering, value);
    numbering_end(engine, &numbering);
    return interned;
}

/* Fills a heap cell that holds a pattern, and leaves on the work stack the cells that still do. */
static inline void instantiate_cell(struct engine *engine, term *cell, term_vector *variables)
{
    term pattern = *cell;
    if (is_numbered(pattern)) {
        while (header_size(pattern) >= variables->count)
            vector_push(engine, variables, reset_variable(cell));
        *cell = variables->items[header_size(pattern)];
        return;
    }
    size_t size = arity_of(pattern) + is_structure(pattern);
    term *copy = heap_allocate(engine, size);
    *cell = tag_pointer(copy, tag_of(pattern));
    vector_reserve(engine, &engine->work, size);
    while (size-- > 0) {
        copy[size] = cells_of(pattern)[size];
        if (is_pattern(engine, copy[size]))
            engine->work.items[engine->work.count++] = (term)&copy[size];
    }
}

term pattern_build(struct engine *engine, term pattern, term_vector *variables)
{
    size_t base = engine->work.count;
    term *root = heap_allocate(engine, 1);
    *root = pattern;
    instantiate_cell(engine, root, variables);
    while (engine->work.count > base)
        instantiate_cell(engine, cells_of(vector_pop(&engine->work)), variables);
    return *root;
}
