/*
 * Reading the store out as goals, and putting it back.
 *
 * An encoded history is a list. An integer in it is the position, among the goals, of a fixed suspension; any
 * other item is an entry with positions for its identifiers. See history.h.
 */
#include "chr/activation.h"
#include "chr/history.h"
#include "chr/ordering.h"
#include "term/order.h"
#include "term/require.h"
#include "term/walk.h"

/* A row of cells on the heap, which is quicker to get than scratch memory. */
struct row {
    term *items;
    size_t count;
};

static struct row live_suspensions(struct engine *engine)
{
    store_prepare(engine);
    struct row row = {engine->heap_top, 0};
    for (size_t number = 0, count = store_shelf_count(engine); number < count; number++) {
        term *shelf = store_shelf(engine, number);
        for (term list = shelf ? shelf[SHELF_ALL] : ATOM_NIL; list != ATOM_NIL; list = cells_of(list)[1]) {
            if (suspension_is_alive(cells_of(list)[0])) {
                *heap_allocate(engine, 1) = cells_of(list)[0];
                row.count++;
            }
        }
    }
    return row;
}

/* Each item is [Goal|Suspension]. */
static struct row ordered_store(struct engine *engine, term variables)
{
    struct row row = live_suspensions(engine);
    for (size_t i = 0; i < row.count; i++)
        row.items[i] = make_pair(engine, suspension_goal(engine, row.items[i]), row.items[i]);
    order_canonically(engine, variables, row.items, row.count);
    return row;
}

/* Chains the pairs into the list of their goals. */
static term link_goals(struct row row)
{
    term list = ATOM_NIL;
    for (size_t i = row.count; i-- > 0;) {
        cells_of(row.items[i])[1] = list;
        list = row.items[i];
    }
    return list;
}

term chr_goals(struct engine *engine, term variables)
{
    return link_goals(ordered_store(engine, variables));
}

term chr_order(struct engine *engine, term variables, term goals)
{
    size_t count = require_list(engine, deref(goals));
    struct row row = {heap_allocate(engine, count), count};
    for (size_t i = 0; i < count; i++, goals = argument_of(deref(goals), 1))
        row.items[i] = make_pair(engine, argument_of(deref(goals), 0), ATOM_NIL);
    order_canonically(engine, variables, row.items, count);
    return link_goals(row);
}

/* NO_TERM if one of its suspensions has gone. */
static term encode_entry(struct engine *engine, term entry, const struct word_map *positions)
{
    term encoded = make_compound(engine, ATOM_TUPLE, arity_of(entry), arguments_of(entry));
    for (size_t i = 1; i < arity_of(entry); i++) {
        const uint64_t *position = word_map_find(positions, arguments_of(entry)[i]);
        if (!position)
            return NO_TERM;
        arguments_of(encoded)[i] = *position;
    }
    return encoded;
}

/* Sorted, since the order of a hash set depends on identifiers. */
static term encode_entries(struct engine *engine, struct row row, term tail)
{
    struct word_map positions = {0};
    term_vector entries = {0};
    for (size_t i = 0; i < row.count; i++)
        *word_map_insert(engine, &positions,
                         suspension_cells(cells_of(row.items[i])[1])[SUSPENSION_IDENTIFIER]) =
            make_small((int64_t)i);
    for (size_t i = 0; i < row.count; i++) {
        term set = suspension_cells(cells_of(row.items[i])[1])[SUSPENSION_HISTORY];
        for (size_t slot = HISTORY_SLOTS; slot < arity_of(set); slot++) {
            term entry = arguments_of(set)[slot];
            term encoded = entry == ATOM_NIL ? NO_TERM : encode_entry(engine, entry, &positions);
            if (encoded != NO_TERM)
                scratch_push(engine, &entries, encoded);
        }
    }
    terms_sort(engine, entries.items, entries.count, NULL, NULL);
    term list = make_list(engine, entries.items, entries.count, tail);
    word_map_free(engine, &positions);
    scratch_free(engine, entries.items);
    return list;
}

term chr_encode(struct engine *engine, term variables, term *history)
{
    struct row row = ordered_store(engine, variables);
    bool has_entries = false;
    *history = ATOM_NIL;
    for (size_t i = row.count; i-- > 0;) {
        term suspension = cells_of(row.items[i])[1];
        has_entries |= suspension_cells(suspension)[SUSPENSION_HISTORY] != ATOM_NIL;
        if (is_small(suspension_cells(suspension)[SUSPENSION_STATE]) &&
            suspension_constraint(engine, suspension)->propagates)
            *history = make_pair(engine, make_small((int64_t)i), *history);
    }
    if (has_entries)
        *history = encode_entries(engine, row, *history);
    return link_goals(row);
}

static term suspension_at(struct engine *engine, struct row row, term position)
{
    if (!is_small(position) || (uint64_t)small_value(position) >= row.count)
        raise_domain(engine, "chr_history", position);
    return row.items[small_value(position)];
}

static void restore_entry(struct engine *engine, struct row row, term entry)
{
    size_t size = arity_of(entry);
    if (size < 2 || !is_small(argument_of(entry, 0)))
        raise_domain(engine, "chr_history", entry);
    term *firing = heap_allocate(engine, size);
    firing[0] = argument_of(entry, 0);
    for (size_t i = 1; i < size; i++)
        firing[i] = suspension_at(engine, row, argument_of(entry, i));
    history_add(engine, firing, size);
}

/* One that could be woken when it was encoded may be ground by now, but has not yet tried its rules as such.
 */
static void restore_history(struct engine *engine, struct row row, term history)
{
    for (size_t i = 0; i < row.count; i++)
        suspension_cells(row.items[i])[SUSPENSION_STATE] = STATE_WAKEABLE;
    for (; is_pair(history); history = argument_of(history, 1)) {
        term item = argument_of(history, 0);
        if (is_compound(item)) {
            restore_entry(engine, row, item);
        } else {
            term *cells = suspension_cells(suspension_at(engine, row, item));
            cells[SUSPENSION_STATE] = make_small(suspension_identifier(row.items[0]));
        }
    }
}

/* chr_insert_all(+Goals, +History, -Suspensions) */
static enum status insert_all(struct engine *engine, term *arguments)
{
    size_t count = require_list(engine, arguments[0]);
    struct row row = {heap_allocate(engine, count), count};
    term goals = arguments[0];
    for (size_t i = 0; i < count; i++, goals = argument_of(goals, 1)) {
        term goal = require_callable(engine, argument_of(goals, 0));
        struct constraint *constraint = constraint_find(engine, functor_of(goal));
        if (!constraint)
            raise_existence(engine, "chr_constraint", make_indicator(engine, functor_of(goal)));
        activation_prepare(engine, constraint);
        row.items[i] = store_insert(engine, constraint, arguments_of(goal));
    }
    require_list(engine, arguments[1]);
    restore_history(engine, row, arguments[1]);
    arguments[2] = make_list(engine, row.items, count, ATOM_NIL);
    return STATUS_SUCCESS;
}

static enum status goals(struct engine *engine, term *arguments)
{
    arguments[1] = chr_goals(engine, arguments[0]);
    return STATUS_SUCCESS;
}

static enum status encode(struct engine *engine, term *arguments)
{
    arguments[1] = chr_encode(engine, arguments[0], &arguments[2]);
    return STATUS_SUCCESS;
}

static enum status order(struct engine *engine, term *arguments)
{
    arguments[2] = chr_order(engine, arguments[0], arguments[1]);
    return STATUS_SUCCESS;
}

static int compare_ages(struct engine *engine, term left, term right, const void *context)
{
    (void)engine;
    (void)context;
    return suspension_identifier(left) < suspension_identifier(right) ? -1 : 1;
}

static enum status oldest_first(struct engine *engine, term *arguments)
{
    struct row row = live_suspensions(engine);
    terms_sort(engine, row.items, row.count, compare_ages, NULL);
    for (size_t i = 0; i < row.count; i++)
        row.items[i] = suspension_goal(engine, row.items[i]);
    arguments[0] = make_list(engine, row.items, row.count, ATOM_NIL);
    return STATUS_SUCCESS;
}

static int compare_shelves(struct engine *engine, term left, term right, const void *context)
{
    return suspension_order(engine, cells_of(left)[0], cells_of(right)[0], context);
}

static void add_shelf_list(struct engine *engine, size_t number, struct row *row)
{
    term *shelf = store_shelf(engine, number);
    if (shelf && list_trim(engine, &shelf[SHELF_ALL]) != ATOM_NIL) {
        *heap_allocate(engine, 1) = shelf[SHELF_ALL];
        row->count++;
    }
}

/* chr_shelves(?Pattern, -Lists): the lists that may hold an instance, in the order of declaration. */
static enum status shelves(struct engine *engine, term *arguments)
{
    store_prepare(engine);
    struct row row = {engine->heap_top, 0};
    term pattern = arguments[0];
    const struct constraint *constraint =
        is_callable(pattern) ? constraint_find(engine, functor_of(pattern)) : NULL;
    if (constraint)
        add_shelf_list(engine, constraint->number, &row);
    for (size_t number = 0; is_variable(pattern) && number < store_shelf_count(engine); number++)
        add_shelf_list(engine, number, &row);
    terms_sort(engine, row.items, row.count, compare_shelves, NULL);
    arguments[1] = make_list(engine, row.items, row.count, ATOM_NIL);
    return STATUS_SUCCESS;
}

/* chr_suspension(+Suspension, -Goal, -Identifier), if it is alive. */
static enum status describe(struct engine *engine, term *arguments)
{
    if (!suspension_is_alive(arguments[0]))
        return STATUS_FAILURE;
    arguments[1] = suspension_goal(engine, arguments[0]);
    arguments[2] = make_small(suspension_identifier(arguments[0]));
    return STATUS_SUCCESS;
}

const struct builtin encoding_builtins[] = {
    {"$chr_goals", 2, goals, .results = 1},
    {"$chr_encode", 3, encode, .results = 2},
    {"$chr_order", 3, order, .results = 1},
    {"chr_insert_all", 3, insert_all, .results = 1},
    {"chr_oldest_first", 1, oldest_first, .results = 1},
    {"chr_shelves", 2, shelves, .results = 1},
    {"chr_suspension", 3, describe, .results = 2},
    {0},
};
