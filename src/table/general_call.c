/*
 * The built-ins with which library/tabling/sharing.pl and calls.pl let a call read the table of a more
 * general one. They name a predicate by its number, and a table by that number, its arguments as a list, and
 * its constraints.
 */
#include <stdlib.h>

#include "table/call.h"
#include "table/watch.h"
#include "term/require.h"
#include "term/unify.h"
#include "term/walk.h"

static struct tabled_predicate *numbered_predicate(struct engine *engine, term number)
{
    size_t index = require_size(engine, deref(number));
    if (index >= tabled_count(engine) || tabled_at(engine, index)->declaration == NO_TERM)
        raise_existence(engine, "table", number);
    return tabled_at(engine, index);
}

static struct call named_call(struct engine *engine, term number, term arguments, term constraints)
{
    struct tabled_predicate *tabled = numbered_predicate(engine, number);
    if (require_list(engine, deref(arguments)) != tabled->arity)
        raise_existence(engine, "table", number);
    return call_make(engine, tabled, list_to_cells(arguments, heap_allocate(engine, tabled->arity)),
                     deref(constraints));
}

/*
 * Makes a call from Number, Arguments, Constraints and Columns in the registers. Answers will bind Columns.
 */
static struct call call_with_columns(struct engine *engine)
{
    const term *arguments = control_registers(engine);
    struct call call = named_call(engine, arguments[0], arguments[1], arguments[2]);
    if (require_list(engine, deref(arguments[3])) != call.width)
        raise_domain(engine, "columns", arguments[3]);
    list_to_cells(arguments[3], call_columns(engine, call));
    return call;
}

static const code *call_table(struct engine *engine, void *data)
{
    (void)data;
    return call_enter(engine, call_with_columns(engine));
}

static const code *derive_table(struct engine *engine, void *data)
{
    (void)data;
    return call_derive(engine, call_with_columns(engine));
}

/* Waits until an incomplete table's component commits, and then succeeds. Fails if that never happens. */
static const code *await_commitment(struct engine *engine, void *data)
{
    (void)data;
    struct call call = call_with_columns(engine);
    const struct table *table = call_find(engine, call);
    cells_copy(control_registers(engine), call_columns(engine, call), call.width);
    if (table && !(table->flags & TABLE_COMPLETE))
        fallback_suspend(engine, table);
    return control_fail(engine);
}

/*
 * '$attempt_table'(Number, Arguments, Constraints, Budget, Kind): Budget may be unlimited. Kind is own or
 * wider.
 */
static const code *attempt_table(struct engine *engine, void *data)
{
    (void)data;
    const term *arguments = control_registers(engine);
    uint64_t budget = is_atom(deref(arguments[3])) ? SMALL_MAX : require_size(engine, deref(arguments[3]));
    bool is_wider = is_atom_named(engine, deref(arguments[4]), "wider");
    struct call call = named_call(engine, arguments[0], arguments[1], arguments[2]);
    struct attempt attempt = {engine->tabling->work + budget, is_wider ? NULL : call.tabled, is_wider};
    return call_attempt(engine, call, attempt);
}

static enum status check_attempt(struct engine *engine, term *arguments)
{
    (void)arguments;
    attempt_spend(engine, 0);
    return STATUS_SUCCESS;
}

static enum status has_call(struct engine *engine, term *arguments)
{
    return status_of(call_find(engine, named_call(engine, arguments[0], arguments[1], arguments[2])) != NULL);
}

static enum status has_committed(struct engine *engine, term *arguments)
{
    (void)arguments;
    return status_of(engine->tabling->components.count > 0 && top_component(engine->tabling)->has_committed);
}

/* The library's own clauses get no checks for commitment (see watch.h), so its tables are never shared. */
static bool shares_tables(const struct tabled_predicate *tabled)
{
    return !(tabled->predicate->flags & PREDICATE_LIBRARY);
}

static enum status needs_watch(struct engine *engine, term *arguments)
{
    struct tabled_predicate *tabled = numbered_predicate(engine, arguments[0]);
    return status_of(shares_tables(tabled) && (predicate_traits(engine, tabled) & MAY_COMMIT));
}

/* '$may_widen'(Number, First): First is the kind of attempt that last served this predicate. */
static enum status may_widen(struct engine *engine, term *arguments)
{
    const struct tabled_predicate *tabled = numbered_predicate(engine, arguments[0]);
    arguments[1] = atom_named(engine, tabled->widening_lost ? "own" : "wider");
    return status_of(engine->tabling->components.count > 0 &&
                     top_component(engine->tabling)->attempt.unwidened != tabled);
}

static enum status note_winner(struct engine *engine, term *arguments)
{
    numbered_predicate(engine, arguments[0])->widening_lost = is_atom_named(engine, arguments[1], "own");
    return STATUS_SUCCESS;
}

static bool is_offered(struct engine *engine, const struct table *table)
{
    if ((table->flags & (TABLE_DERIVED | TABLE_STALE)) || !table_is_logical(engine, table))
        return false;
    return table->flags & TABLE_COMPLETE ? !hides_output(engine, table)
                                         : !top_component(engine->tabling)->has_committed;
}

/*
 * Sorts in reverse, since the list is built from its end. In the list, complete tables come before
 * incomplete ones, and newer before older.
 */
static int compare_offers(const void *left_item, const void *right_item)
{
    const struct table *left = *(struct table *const *)left_item;
    const struct table *right = *(struct table *const *)right_item;
    int completeness = (left->flags & TABLE_COMPLETE) - (right->flags & TABLE_COMPLETE);
    return completeness ? completeness
                        : (left->position > right->position) - (left->position < right->position);
}

static term describe_call(struct engine *engine, const struct table *table)
{
    term_vector *variables = &engine->tabling->variables;
    size_t arity = table_owner(table)->arity;
    term *arguments = heap_allocate(engine, arity);
    term constraints;
    table_instantiate_call(engine, table, arguments, variables, &constraints);
    return make_term(engine, ATOM_CALL, make_list(engine, arguments, arity, ATOM_NIL),
                     make_list(engine, variables->items, table->width, ATOM_NIL), constraints,
                     table->flags & TABLE_COMPLETE ? ATOM_TRUE : ATOM_FALSE);
}

/*
 * '$logical_calls'(Number, Arguments, Calls): call(Arguments, Columns, Constraints, IsComplete) for each
 * table of a variant, under any constraints, that is logical so far.
 */
static enum status list_logical_calls(struct engine *engine, term *arguments)
{
    struct tabled_predicate *tabled = named_call(engine, arguments[0], arguments[1], ATOM_NIL).tabled;
    const term *key = engine->tabling->cells.items;
    struct table_probe probe = table_probe_open(&tabled->set, key, tabled->arity);
    VECTOR(struct table *) offers = {0};
    for (struct table *table; (table = table_probe_next(&tabled->set, &probe, key, tabled->arity));)
        if (shares_tables(tabled) && is_offered(engine, table))
            scratch_push(engine, &offers, table);
    if (offers.count > 1)
        qsort(offers.items, offers.count, sizeof *offers.items, compare_offers);
    arguments[2] = ATOM_NIL;
    vector_each (table, &offers)
        arguments[2] = make_pair(engine, describe_call(engine, *table), arguments[2]);
    engine->tabling->work += offers.count;
    scratch_free(engine, offers.items);
    return STATUS_SUCCESS;
}

/* Waiting merges the components from the table's on, so each of their leaders' callers must wait too. */
static bool may_wait_for(struct engine *engine, const struct table *table)
{
    const struct tabling *tabling = engine->tabling;
    for (const struct component *component = top_component(tabling);; component--) {
        if (component->has_committed)
            return false;
        if (component->leader <= table->position)
            return true;
        if (!retry_frames_can_be_saved(engine, component->generator, &tabling->new_answer,
                                       &tabling->after_answer))
            return false;
    }
}

/* Answers that differ for the general call may be one and the same for a stronger one. */
static bool may_overlap(const struct table *table)
{
    return table->count > 1 &&
           (table->notes > NOTE_CONSTRAINTS || (table->flags & (TABLE_HAS_PATTERNS | TABLE_PARTLY_READ)));
}

static const char *way_of_reading(struct engine *engine, struct table *table)
{
    const struct tabling *tabling = engine->tabling;
    bool may_wait = tabling->current != NO_POSITION &&
                    frames_can_be_saved(engine, &tabling->new_answer, &tabling->after_answer);
    if (!(table->flags & TABLE_COMPLETE)) {
        if (!may_wait || !may_wait_for(engine, table))
            return "never";
        return scope_traits(engine, table->scope) & MAY_COMMIT ? "until_commitment" : "directly";
    }
    /*
     * A repeated or covered answer is harmless if the caller is a logical table, which drops what follows
     * from it. Any other might sum it twice, or look at its constraints.
     */
    bool hides_repeats =
        may_wait &&
        !(scope_traits(engine, evaluation_at(tabling, tabling->current)->table->scope) & MAY_COMMIT);
    return hides_repeats || !may_overlap(table) ? "directly" : "through_own_table";
}

/* '$way_of_reading'(Number, Arguments, Constraints, Way): how the caller may read that table. */
static const code *find_way_of_reading(struct engine *engine, void *data)
{
    (void)data;
    const term *arguments = control_registers(engine);
    struct table *table = call_find(engine, named_call(engine, arguments[0], arguments[1], arguments[2]));
    const char *way = table && is_offered(engine, table) ? way_of_reading(engine, table) : "never";
    if (table)
        table_owner(table)->is_shared = true;
    if (table && (table_owner(table)->flags & TABLED_SUBSUMPTIVE))
        table->flags |= TABLE_NARROWED;
    return unify(engine, arguments[3], atom_named(engine, way)) ? control_succeed(engine)
                                                                : control_fail(engine);
}

void outline_add(struct engine *engine, struct tabled_predicate *tabled, term outline)
{
    vector_each (known, &tabled->outlines)
        if (*known == outline)
            return;
    vector_push(engine, &tabled->outlines, outline);
}

/* '$note_outline'(Number, Outline) and '$call_outlines'(Number, Outlines): see library/tabling/sharing.pl. */
static enum status note_outline(struct engine *engine, term *arguments)
{
    outline_add(engine, numbered_predicate(engine, arguments[0]), intern_alone(engine, arguments[1]));
    return STATUS_SUCCESS;
}

static enum status list_outlines(struct engine *engine, term *arguments)
{
    const term_vector *outlines = &numbered_predicate(engine, arguments[0])->outlines;
    arguments[1] = ATOM_NIL;
    for (size_t i = outlines->count; i-- > 0;) {
        engine->tabling->variables.count = 0;
        term outline = pattern_instantiate(engine, outlines->items[i], &engine->tabling->variables);
        arguments[1] = make_pair(engine, outline, arguments[1]);
    }
    return STATUS_SUCCESS;
}

const struct builtin general_call_builtins[] = {
    {"$call_table", 4, .control = call_table},
    {"$derive_table", 4, .control = derive_table},
    {"$await_commitment", 4, .control = await_commitment},
    {"$attempt_table", 5, .control = attempt_table},
    {"$way_of_reading", 4, .control = find_way_of_reading},
    {"$check_attempt", 0, check_attempt, BUILTIN_TEST},
    {"$has_call", 3, has_call, BUILTIN_TEST},
    {"$has_committed", 0, has_committed, BUILTIN_TEST},
    {"$needs_watch", 1, needs_watch, BUILTIN_TEST},
    {"$may_widen", 2, may_widen, BUILTIN_TEST, .results = 1},
    {"$note_winner", 2, note_winner, BUILTIN_TEST},
    {"$logical_calls", 3, list_logical_calls, BUILTIN_TEST, .results = 1},
    {"$note_outline", 2, note_outline, BUILTIN_TEST},
    {"$call_outlines", 2, list_outlines, BUILTIN_TEST, .results = 1},
    {0},
};
