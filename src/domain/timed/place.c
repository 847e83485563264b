/*
 * A place is a state with the atom '$clock' for each of its clocks: the discrete part.
 *
 * Every variable is a clock. So is a number from 0 up that stands where some state has had a variable, such
 * as the 0 of a clock that was just reset. Where something stands, its position, is a hash of the path down
 * to it. A wrong guess does no harm, since the step is then run for all values of that number.
 */
#include "domain/rational/journal.h"
#include "domain/timed/edge.h"
#include "term/atom.h"
#include "term/hash.h"
#include "term/intern.h"
#include "term/require.h"

/* This also ends the walk through a cyclic state. */
#define STATE_CELLS_MAX ((size_t)1 << 20)

/* A copy being made from left to right. Cells that still hold the original wait on the work stack. */
struct copying {
    struct engine *engine;
    size_t base;
    term *root;
    term position; /* of the last leaf */
};

static struct copying copying_begin(struct engine *engine, term original)
{
    struct copying copying = {engine, engine->work.count, heap_allocate(engine, 1)};
    *copying.root = original;
    vector_push(engine, &engine->work, ZERO);
    vector_push(engine, &engine->work, (term)copying.root);
    return copying;
}

/* The next cell of the copy that is not compound, dereferenced; or NULL. */
static term *next_leaf(struct copying *copying)
{
    struct engine *engine = copying->engine;
    while (engine->work.count > copying->base) {
        term *cell = (term *)vector_pop(&engine->work), value = deref(*cell);
        copying->position = vector_pop(&engine->work);
        if (!is_compound(value)) {
            *cell = value;
            return cell;
        }
        if ((size_t)(engine->heap_top - copying->root) > STATE_CELLS_MAX)
            journal_refuse(engine);
        *cell = make_compound(engine, name_of(value), arity_of(value), arguments_of(value));
        uint64_t path = hash_mix(copying->position, atom_entry(engine, name_of(value))->hash);
        for (size_t i = arity_of(value); i-- > 0;) {
            vector_push(engine, &engine->work, make_small((int64_t)(hash_mix(path, i) >> 8)));
            vector_push(engine, &engine->work, (term)&arguments_of(*cell)[i]);
        }
    }
    return NULL;
}

static bool is_listed(term list, term item)
{
    while (is_pair(list) && argument_of(list, 0) != item)
        list = argument_of(list, 1);
    return is_pair(list);
}

static bool may_be_clock(term leaf)
{
    return is_variable(leaf) || (is_rational(leaf) && !fraction_is_negative(leaf));
}

/* '$state_place'(+State, +Positions, -Place, -Clocks, -NewPositions) */
static enum status find_place(struct engine *engine, term *arguments)
{
    term mark = atom_named(engine, "$clock"), *end = &arguments[3];
    require_list(engine, arguments[1]);
    arguments[3] = arguments[4] = ATOM_NIL;
    struct copying copying = copying_begin(engine, arguments[0]);
    for (term *leaf; (leaf = next_leaf(&copying));) {
        if (*leaf == mark)
            journal_refuse(engine);
        bool is_known = may_be_clock(*leaf) && is_listed(arguments[1], copying.position);
        if (!is_known && !is_variable(*leaf))
            continue;
        if (!is_known)
            arguments[4] = make_pair(engine, copying.position, arguments[4]);
        end = append_item(engine, end, *leaf);
        *leaf = mark;
    }
    arguments[2] = intern_alone(engine, *copying.root);
    return STATUS_SUCCESS;
}

/* '$place_state'(+Place, -State, -Clocks): with a new variable for each clock. */
static enum status open_place(struct engine *engine, term *arguments)
{
    term mark = atom_named(engine, "$clock"), *end = &arguments[2];
    arguments[2] = ATOM_NIL;
    struct copying copying = copying_begin(engine, arguments[0]);
    for (term *leaf; (leaf = next_leaf(&copying));)
        if (*leaf == mark)
            end = append_item(engine, end, *leaf = make_variable(engine));
    arguments[1] = *copying.root;
    return STATUS_SUCCESS;
}

const struct builtin place_builtins[] = {
    {"$state_place", 5, find_place, BUILTIN_TEST, .results = 3},
    {"$place_state", 3, open_place, BUILTIN_TEST, .results = 2},
    {0},
};
