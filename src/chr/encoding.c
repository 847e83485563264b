/*
 * Reading the store out as goals, and putting it back.
 *
 * An encoded history is a list. An integer in it is the position, among the goals, of a fixed suspension; any
 * other item is an entry with positions for its identifiers. See history.h.
 */
#include "chr/activation.h"
#include "chr/history.h"
#include "chr/inspection.h"
#include "chr/ordering.h"
#include "term/order.h"
#include "term/require.h"
#include "term/walk.h"

/* Each item is [Goal|Suspension]. */
static struct row ordered_store(struct engine *engine, term variables)
{
    struct row row = live_suspensions(engine);
    for (size_t i = 0; i < row.count; i++)
        row.items[i] = make_pair(engine, suspension_home_goal(engine, row.items[i]), row.items[i]);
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

/* Each item is [Goal|Position]. */
static struct row numbered_goals(struct engine *engine, term goals)
{
    goals = deref(goals);
    size_t count = require_list(engine, goals);
    struct row row = {heap_allocate(engine, count), count};
    for (size_t i = 0; i < count; i++, goals = argument_of(goals, 1))
        row.items[i] = make_pair(engine, argument_of(goals, 0), make_small((int64_t)i));
    return row;
}

term chr_order(struct engine *engine, term variables, term goals)
{
    struct row row = numbered_goals(engine, goals);
    order_canonically(engine, variables, row.items, row.count);
    return link_goals(row);
}

/* These two give NO_TERM if a suspension has no position. */

static term renumber(term old, const struct word_map *positions)
{
    const uint64_t *position = word_map_find(positions, old);
    return position ? *position : NO_TERM;
}

static term renumber_entry(struct engine *engine, term entry, const struct word_map *positions)
{
    term renumbered = make_compound(engine, ATOM_TUPLE, arity_of(entry), arguments_of(entry));
    for (size_t i = 1; i < arity_of(entry); i++) {
        arguments_of(renumbered)[i] = renumber(argument_of(entry, i), positions);
        if (arguments_of(renumbered)[i] == NO_TERM)
            return NO_TERM;
    }
    return renumbered;
}

/* Pairs off identical goals, each at most once, and maps their old positions to their new ones. */
static struct word_map pair_off(struct engine *engine, struct row old, struct row new)
{
    struct word_map positions = {0};
    terms_sort(engine, old.items, old.count, NULL, NULL);
    terms_sort(engine, new.items, new.count, NULL, NULL);
    for (size_t i = 0, j = 0; i < old.count && j < new.count;) {
        int order = term_compare(engine, cells_of(old.items[i])[0], cells_of(new.items[j])[0]);
        if (order == 0)
            *word_map_insert(engine, &positions, cells_of(old.items[i])[1]) = cells_of(new.items[j])[1];
        i += order <= 0;
        j += order >= 0;
    }
    return positions;
}

term chr_keep_history(struct engine *engine, term goals, term history, term new_goals)
{
    if (deref(history) == ATOM_NIL)
        return ATOM_NIL;
    struct word_map positions =
        pair_off(engine, numbered_goals(engine, goals), numbered_goals(engine, new_goals));
    term_vector items = require_items(engine, deref(history));
    size_t count = 0;
    vector_each (item, &items) {
        term kept =
            is_compound(*item) ? renumber_entry(engine, *item, &positions) : renumber(*item, &positions);
        if (kept != NO_TERM)
            items.items[count++] = kept;
    }
    term list = make_list(engine, items.items, count, ATOM_NIL);
    scratch_free(engine, items.items);
    word_map_free(engine, &positions);
    return list;
}

/*
 * The entries of the history, in front of `tail`. They are sorted, since their order in a hash set depends
 * on identifiers.
 */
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
            term encoded = entry == ATOM_NIL ? NO_TERM : renumber_entry(engine, entry, &positions);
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
    if (!is_small(position) || (uint64_t)small_value(position) >= row.count ||
        row.items[small_value(position)] == ATOM_NIL)
        raise_domain(engine, "chr_history", position);
    return row.items[small_value(position)];
}

static void restore_entry(struct engine *engine, struct row row, term entry)
{
    size_t size = arity_of(entry);
    if (size < 2 || !is_small(argument_of(entry, 0)))
        raise_domain(engine, "chr_history", entry);
    term firing = allocate_compound(engine, FUNCTOR(ATOM_TUPLE, size));
    arguments_of(firing)[0] = argument_of(entry, 0);
    for (size_t i = 1; i < size; i++)
        arguments_of(firing)[i] = suspension_at(engine, row, argument_of(entry, i));
    history_add(engine, firing);
}

/*
 * Marks as fixed only the suspensions that were fixed when they were encoded. Another may be ground by now,
 * but has not yet tried its rules with those values, so it still needs a history.
 */
static void restore_history(struct engine *engine, struct row row, term history, int64_t first_identifier)
{
    for (size_t i = 0; i < row.count; i++)
        if (row.items[i] != ATOM_NIL)
            suspension_cells(row.items[i])[SUSPENSION_STATE] = STATE_WAKEABLE;
    for (; is_pair(history); history = argument_of(history, 1)) {
        term item = argument_of(history, 0);
        if (is_compound(item)) {
            restore_entry(engine, row, item);
        } else {
            term *cells = suspension_cells(suspension_at(engine, row, item));
            cells[SUSPENSION_STATE] = make_small(first_identifier);
        }
    }
}

/*
 * chr_insert_all(+Goals, +History, -Suspensions, -Others) stores the goals without activating them. A goal
 * that is not a constraint gets [] for its suspension, and is listed in Others.
 */
static enum status insert_all(struct engine *engine, term *arguments)
{
    size_t count = require_list(engine, arguments[0]);
    struct row row = {heap_allocate(engine, count), count};
    int64_t first_identifier = engine->chr->last_identifier + 1;
    term_vector others = {0};
    term goals = arguments[0];
    for (size_t i = 0; i < count; i++, goals = argument_of(goals, 1)) {
        term goal = require_callable(engine, argument_of(goals, 0));
        struct constraint *constraint = constraint_called(engine, &goal);
        if (!constraint) {
            row.items[i] = ATOM_NIL;
            scratch_push(engine, &others, argument_of(goals, 0));
            continue;
        }
        activation_prepare(engine, constraint);
        row.items[i] = chr_store_insert(engine, constraint, arguments_of(goal));
    }
    require_list(engine, arguments[1]);
    restore_history(engine, row, arguments[1], first_identifier);
    arguments[2] = make_list(engine, row.items, count, ATOM_NIL);
    arguments[3] = make_list(engine, others.items, others.count, ATOM_NIL);
    scratch_free(engine, others.items);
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

static enum status keep_history(struct engine *engine, term *arguments)
{
    arguments[3] = chr_keep_history(engine, arguments[0], arguments[1], arguments[2]);
    return STATUS_SUCCESS;
}

const struct builtin chr_encoding_builtins[] = {
    {"$chr_keep_history", 4, keep_history, .results = 1},
    {"$chr_goals", 2, goals, .results = 1},
    {"$chr_encode", 3, encode, .results = 2},
    {"$chr_order", 3, order, .results = 1},
    {"chr_insert_all", 4, insert_all, .results = 2},
    {0},
};
