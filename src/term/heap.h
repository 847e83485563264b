/* Making terms on the heap, and changing them so that backtracking undoes it. Nothing here moves a term. */
#ifndef SLGD_TERM_HEAP_H
#define SLGD_TERM_HEAP_H

#include "term/engine.h"

void heap_grow(struct engine *engine, size_t count);
/* Gives back the heap above its top. */
void heap_trim(struct engine *engine);
void trail_grow(struct engine *engine);

/* The caller fills every cell that a term will reach. */
static inline term *heap_allocate(struct engine *engine, size_t count)
{
    if (unlikely(engine->heap_limit - engine->heap_top < (ptrdiff_t)count))
        heap_grow(engine, count);
    term *cells = engine->heap_top;
    engine->heap_top = cells + count;
    return cells;
}

static inline bool is_on_heap(const struct engine *engine, term pointer)
{
    return pointer - (term)engine->heap_base < engine->heap.reserved;
}

/* Keeps all that is now on the heap through backtracking, for an assignment that is not trailed. */
static inline void heap_freeze(struct engine *engine)
{
    engine->heap_floor = engine->heap_boundary = engine->heap_top;
}

/* Makes a cell an unbound variable. */
static inline term reset_variable(term *cell)
{
    return *cell = (term)cell;
}

static inline term make_variable(struct engine *engine)
{
    return reset_variable(heap_allocate(engine, 1));
}

static inline term make_pair(struct engine *engine, term head, term tail)
{
    term *cells = heap_allocate(engine, 2);
    cells[0] = head;
    cells[1] = tail;
    return tag_pointer(cells, TAG_LIST);
}

/* A compound term whose arguments the caller fills; a pair, if the functor is '[|]'/2. */
static inline term allocate_compound(struct engine *engine, term functor)
{
    if (functor == FUNCTOR_LIST)
        return tag_pointer(heap_allocate(engine, 2), TAG_LIST);
    term *cells = heap_allocate(engine, functor_arity(functor) + 1);
    cells[0] = functor;
    return tag_pointer(cells, TAG_STRUCTURE);
}

static inline term make_compound(struct engine *engine, term name, size_t arity, const term *arguments)
{
    term compound = allocate_compound(engine, FUNCTOR(name, arity));
    cells_copy(arguments_of(compound), arguments, arity);
    return compound;
}

/* make_term(engine, ATOM_MINUS, key, value), and make_named(engine, "point", x, y). */
#define make_term(engine, name, ...) \
    make_compound(engine, name, sizeof((term[]){__VA_ARGS__}) / sizeof(term), (term[]){__VA_ARGS__})
#define make_named(engine, name, ...) make_term(engine, atom_named(engine, name), __VA_ARGS__)

/* A goal of the library, whatever the program defines. */
static inline term in_library(struct engine *engine, term goal)
{
    return make_term(engine, ATOM_COLON, ATOM_SYSTEM, goal);
}

#define library_goal(engine, name, ...) in_library(engine, make_named(engine, name, __VA_ARGS__))

/* Builds a list from its front: puts an item in the cell that ends it, and gives the cell that now does. */
static inline term *append_item(struct engine *engine, term *end, term item)
{
    *end = make_pair(engine, item, ATOM_NIL);
    return &cells_of(*end)[1];
}

/* The atom, if there are no arguments. */
term make_goal(struct engine *engine, term name, size_t arity, const term *arguments);
/* The most general term of a functor; the atom, for arity 0. */
term make_general(struct engine *engine, term functor);
term make_list(struct engine *engine, const term *items, size_t count, term tail);
/* Name/Arity. */
term make_indicator(struct engine *engine, term functor);
term make_string(struct engine *engine, struct text text);
term make_code_list(struct engine *engine, struct text text, term tail);
term make_character_list(struct engine *engine, struct text text, term tail);

/* The text lies in the term, and is followed by a NUL. */
static inline struct text string_text(term string)
{
    const term *cells = cells_of(string);
    return (struct text){(const char *)(cells + 1),
                         header_size(*cells) * sizeof(term) - header_extra(*cells) / 2};
}

static inline bool string_is_ascii(term string)
{
    return header_extra(*cells_of(string)) & 1;
}

static inline size_t box_size(term box)
{
    return 1 + header_size(*cells_of(box));
}

static inline bool boxes_equal(term left, term right)
{
    return *cells_of(left) == *cells_of(right) &&
           memcmp(cells_of(left), cells_of(right), box_size(left) * sizeof(term)) == 0;
}

static inline void trail_push(struct engine *engine, term *cell)
{
    *engine->trail_top++ = (struct trail_entry){cell, *cell};
}

static inline void trail_undo(struct engine *engine, struct trail_entry *mark)
{
    struct trail_entry *entry = engine->trail_top;
    if (entry <= mark)
        return;
    do {
        entry--;
        *entry->cell = entry->old;
    } while (entry != mark);
    engine->trail_top = mark;
}

/* Binds a variable without waking it. */
static inline void bind_plain(struct engine *engine, term variable, term value)
{
    term *cell = cells_of(variable);
    if (cell < engine->heap_boundary)
        *engine->trail_top++ = (struct trail_entry){cell, variable};
    *cell = value;
}

void bind_attributed(struct engine *engine, term variable, term value);

/* Binds a dereferenced variable to a term that is not a variable. */
static inline void bind_variable(struct engine *engine, term variable, term value)
{
    if (unlikely(is_attributed(variable)))
        bind_attributed(engine, variable, value);
    else
        bind_plain(engine, variable, value);
}

/* Overwrites a heap cell until backtracking. */
static inline void assign(struct engine *engine, term *cell, term value)
{
    if (cell < engine->heap_boundary) {
        if (unlikely(engine->trail_top >= engine->trail_limit))
            trail_grow(engine);
        trail_push(engine, cell);
    }
    *cell = value;
}

static inline term root_get(const struct engine *engine, enum root root)
{
    return engine->heap_base[root];
}

static inline void root_set(struct engine *engine, enum root root, term value)
{
    assign(engine, &engine->heap_base[root], value);
}

/* Between trial_begin and trial_undo every binding is trailed from `trail` on, and wakes nothing. */
struct trial {
    struct trail_entry *trail;
    term *heap_boundary;
    term wakes;
};

static inline struct trial trial_begin(struct engine *engine)
{
    struct trial trial = {engine->trail_top, engine->heap_boundary, engine->wakes};
    engine->heap_boundary = engine->heap_top;
    return trial;
}

static inline void trial_undo(struct engine *engine, struct trial trial)
{
    trail_undo(engine, trial.trail);
    engine->heap_boundary = trial.heap_boundary;
    engine->wakes = trial.wakes;
}

/* Overwrites a cell for the length of a walk. A raise undoes it too. */
static inline void forward_cell(struct engine *engine, term *cell, term mark)
{
    vector_push(engine, &engine->forwarded, {cell, *cell});
    *cell = mark;
}

/* Restores the cells forwarded since engine->forwarded.count was `count`. */
static inline void forwarding_undo(struct engine *engine, size_t count)
{
    while (engine->forwarded.count > count) {
        struct trail_entry entry = vector_pop(&engine->forwarded);
        *entry.cell = entry.old;
    }
}

#endif
