/* The checks that watched code makes as it runs. */
#include "table/watch.h"

#include "chr/chr.h"
#include "term/error.h"
#include "term/walk.h"

static bool visit_cell(struct engine *engine, struct word_map *cells, const term *cell)
{
    if ((*word_map_insert(engine, cells, (uintptr_t)cell))++ > 0)
        return false;
    vector_push(engine, &engine->work, *cell);
    return true;
}

/* The heap cells that the watched variables lead to, as the keys of a map in scratch memory. */
static struct word_map watched_cells(struct engine *engine)
{
    struct word_map cells = {0};
    size_t base = engine->work.count;
    vector_push(engine, &engine->work, root_get(engine, ROOT_WATCHED));
    while (engine->work.count > base) {
        term value = vector_pop(&engine->work);
        if (!is_pointer(value) || !is_on_heap(engine, value))
            continue;
        for (size_t i = 0; i < arity_of(value); i++)
            visit_cell(engine, &cells, &arguments_of(value)[i]);
        if (is_variable(value) && visit_cell(engine, &cells, cells_of(value)) && is_attributed(value) &&
            *cells_of(value) == value)
            visit_cell(engine, &cells, cells_of(value) + 1);
    }
    return cells;
}

static bool holds_watched_variable(struct engine *engine, term value)
{
    term_vector variables = {0};
    term_variables(engine, value, &variables);
    if (variables.count == 0)
        return false;
    struct word_map cells = watched_cells(engine);
    bool holds = false;
    vector_each (variable, &variables)
        holds |= word_map_find(&cells, (uintptr_t)cells_of(*variable)) != NULL;
    word_map_free(engine, &cells);
    scratch_free(engine, variables.items);
    return holds;
}

/*
 * Whether any change on the trail from `first` on is to a watched cell. Binding a variable hides the
 * attributes that it led to, so the changes are undone for the search, and then redone.
 */
static bool changes_watched_cell(struct engine *engine, const struct trail_entry *first)
{
    size_t forwarded = engine->forwarded.count;
    for (const struct trail_entry *entry = engine->trail_top; entry-- > first;)
        forward_cell(engine, entry->cell, entry->old);
    struct word_map cells = watched_cells(engine);
    forwarding_undo(engine, forwarded);
    bool changes = false;
    for (const struct trail_entry *entry = first; entry < engine->trail_top && !changes; entry++)
        changes = word_map_find(&cells, (uintptr_t)entry->cell) != NULL;
    word_map_free(engine, &cells);
    return changes;
}

static bool watches_numbers(const struct engine *engine)
{
    return is_structure(root_get(engine, ROOT_WATCHED));
}

/*
 * Whether a check is needed now. None is inside a CHR guard, which binds nothing and is tried again when its
 * variables are bound.
 */
static bool may_find_commitment(const struct engine *engine)
{
    return is_watching(engine) &&
           (watches_numbers(engine) || !top_component(engine->tabling)->has_committed) &&
           root_get(engine, ROOT_GUARD) == ATOM_NIL;
}

static void note_commitment(struct engine *engine)
{
    if (watches_numbers(engine))
        raise_ball(engine, atom_named(engine, "$commitment"));
    top_component(engine->tabling)->has_committed = true;
}

static void check_terms(struct engine *engine, const term *terms, size_t count)
{
    if (count > 0 && may_find_commitment(engine) &&
        holds_watched_variable(engine, make_compound(engine, ATOM_TUPLE, count, terms)))
        note_commitment(engine);
}

static void check_changes(struct engine *engine, const struct trail_entry *first)
{
    if (first < engine->trail_top && may_find_commitment(engine) && changes_watched_cell(engine, first))
        note_commitment(engine);
}

/*
 * Calling a CHR constraint counts as a commitment, since a rule that fires is never undone for another. A
 * table_chr table is exempt: it declares that its rules are a solver, which loses no solution.
 */
static void check_constraint(struct engine *engine, const term *arguments, size_t arity)
{
    if (watches_numbers(engine) ||
        (is_watching(engine) &&
         !(evaluation_at(engine->tabling, engine->tabling->current)->flags & TABLED_CHR)))
        check_terms(engine, arguments, arity);
}

static bool is_no_number(term value)
{
    return !is_variable(value) && !is_number(value);
}

/* Whether a call of the library does the same for a variable as for any number in its place. */
static bool treats_numbers_alike(const struct engine *engine, term name, const term *arguments, size_t arity)
{
    static const char *const names[] = {"atom",    "compound",     "callable",     "string",
                                        "is_list", "clocks_delay", "clocks_reset", "clocks_extrapolate"};
    if (arity == 2 && (is_atom_named(engine, name, "==") || is_atom_named(engine, name, "\\=="))) {
        term left = deref(arguments[0]), right = deref(arguments[1]);
        return (is_variable(left) && is_no_number(right)) || (is_no_number(left) && is_variable(right));
    }
    for (size_t i = 0; i < count_of(names); i++)
        if (is_atom_named(engine, name, names[i]))
            return true;
    return false;
}

/* Checks a call that may inspect its first `count` arguments. */
static void check_call(struct engine *engine, term name, const term *arguments, size_t count)
{
    if (count > 0 && !(watches_numbers(engine) && treats_numbers_alike(engine, name, arguments, count)))
        check_terms(engine, arguments, count);
}

void watch_meta_call(struct engine *engine, const struct predicate *callee)
{
    if (chr_is_constraint(engine, callee))
        check_constraint(engine, control_registers(engine), functor_arity(callee->functor));
    else
        check_call(engine, functor_name(callee->functor), control_registers(engine),
                   arguments_inspected(engine, callee));
}

bool table_is_logical(struct engine *engine, const struct table *table)
{
    if (table_owner(table)->flags & TABLED_RESTRAINED)
        return false;
    return (table_is_watched(table) && !(table->flags & TABLE_COMMITTED)) ||
           !(scope_traits(engine, table->scope) & MAY_COMMIT);
}

/* The abstracted columns come last. They do not enter the call, so its clauses cannot commit to them. */
void watch_table_read(struct engine *engine, const struct table *table)
{
    table_owner(table)->is_shared = true;
    if (!table_is_logical(engine, table)) {
        const struct tabled_predicate *tabled = table_owner(table);
        bool enter = tabled->flags & TABLED_ABSTRACTS_CALLS;
        check_terms(engine, control_registers(engine), table->width - (enter ? 0 : tabled->abstracted_count));
    }
}

/* '$watch'(Variables): the last constraint of a watched call. */
static enum status watch(struct engine *engine, term *arguments)
{
    require_evaluation(engine);
    database_rewrite_bodies(engine, watched_body);
    root_set(engine, ROOT_WATCHED, arguments[0]);
    return STATUS_SUCCESS;
}

/* '$watch_numbers'(Variables): until backtracking. All the variables belong to the rational solver. */
static enum status watch_numbers(struct engine *engine, term *arguments)
{
    database_rewrite_bodies(engine, watched_body);
    root_set(engine, ROOT_WATCHED, make_term(engine, ATOM_TUPLE, arguments[0]));
    return STATUS_SUCCESS;
}

/* '$unwatch': until backtracking. */
static enum status unwatch(struct engine *engine, term *arguments)
{
    (void)arguments;
    root_set(engine, ROOT_WATCHED, ATOM_NIL);
    return STATUS_SUCCESS;
}

static enum status is_watched(struct engine *engine, term *arguments)
{
    return status_of(is_watching(engine) && holds_watched_variable(engine, arguments[0]));
}

/* The checks that watched_code.c puts into clauses. They always succeed. */

static enum status before_inspection(struct engine *engine, term *arguments)
{
    if (is_watching(engine) && is_compound(arguments[0]))
        check_call(engine, name_of(arguments[0]), arguments_of(arguments[0]), arity_of(arguments[0]));
    return STATUS_SUCCESS;
}

static enum status before_type_test(struct engine *engine, term *arguments)
{
    if (is_watching(engine) && is_compound(arguments[0]) && is_variable(argument_of(arguments[0], 0)))
        check_call(engine, name_of(arguments[0]), arguments_of(arguments[0]), 1);
    return STATUS_SUCCESS;
}

static enum status before_constraint(struct engine *engine, term *arguments)
{
    check_constraint(engine, arguments, 1);
    return STATUS_SUCCESS;
}

static enum status before_cut(struct engine *engine, term *arguments)
{
    if (is_watching(engine) && is_header(arguments[0], HEADER_MARK))
        check_changes(engine, trail_of_cut(engine, arguments[0]));
    return STATUS_SUCCESS;
}

static enum status after_condition(struct engine *engine, term *arguments)
{
    if (is_header(arguments[0], HEADER_MARK))
        check_changes(engine, trail_since_mark(arguments[0]));
    return STATUS_SUCCESS;
}

const struct builtin watch_builtins[] = {
    {"$watch", 1, watch},
    {"$watch_numbers", 1, watch_numbers},
    {"$unwatch", 0, unwatch},
    {"$is_watched", 1, is_watched, BUILTIN_TEST},
    {"$before_inspection", 1, before_inspection, BUILTIN_TEST},
    {"$before_type_test", 1, before_type_test, BUILTIN_TEST},
    {"$before_constraint", 1, before_constraint, BUILTIN_TEST},
    {"$before_cut", 1, before_cut, BUILTIN_TEST},
    /*
     * Not BUILTIN_TEST: a condition made only of tests gets no choice point, and this reads the trail since
     * that choice point.
     */
    {"$after_condition", 1, after_condition},
    {0},
};
