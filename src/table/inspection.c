/* Looking at tables and abolishing them, for programs and for the host. */
#include "compile/module.h"
#include "table/call.h"
#include "table/known_calls.h"
#include "term/require.h"
#include "term/unify.h"

size_t tabled_count(const struct engine *engine)
{
    return engine->tabling->predicates.count;
}

struct tabled_predicate *tabled_at(const struct engine *engine, size_t number)
{
    return engine->tabling->predicates.items[number];
}

struct table_counts tabling_counts(const struct engine *engine)
{
    return engine->tabling->counts;
}

struct table_summary tabled_summarise(const struct engine *engine, const struct tabled_predicate *tabled)
{
    const struct table_store *store = engine->tabling->store;
    struct table_summary summary = {tabled->predicate, .computed = tabled->computed,
                                    .reused = tabled->reused};
    summary.bytes = tabled->set.capacity * sizeof *tabled->set.slots;
    vector_each (table, &tabled->set.tables) {
        bool is_stale = (*table)->flags & TABLE_STALE;
        summary.tables += !is_stale;
        summary.answers += is_stale ? 0 : (*table)->count;
        summary.bytes += table_bytes(*table);
    }
    if (tabled->effects & EFFECT_IMPURE)
        summary.unstored = "its evaluation ran an impure built-in, or read a table that did";
    else if (store && (tabled->effects & EFFECT_GROWN))
        summary.unstored = "it has been extended as a monotonic table, or read one that had";
    else if (!store)
        summary.unstored = "the session does not use the store";
    else if (store->why_unstored)
        summary.unstored = store->why_unstored(store->context, tabled);
    return summary;
}

table_summaries tabling_summarise(struct engine *engine)
{
    table_summaries summaries = {0};
    tables_refresh(engine);
    vector_each (tabled, &engine->tabling->predicates) {
        struct table_summary summary = tabled_summarise(engine, *tabled);
        if (summary.tables > 0)
            scratch_push(engine, &summaries, summary);
    }
    return summaries;
}

static struct tabled_predicate *tabled_named(const struct engine *engine, term functor, term module)
{
    const struct predicate *predicate = predicate_resolve(engine, functor, module);
    return predicate ? tabled_of(predicate) : NULL;
}

bool tabling_abolish(struct engine *engine, term functor, term module)
{
    struct tabled_predicate *named = functor == NO_TERM ? NULL : tabled_named(engine, functor, module);
    vector_each (tabled, &engine->tabling->predicates) {
        if (functor != NO_TERM && *tabled != named)
            continue;
        tables_drop(engine, *tabled, NULL, NULL);
        known_calls_forget(engine, *tabled, NO_TERM);
    }
    return named || functor == NO_TERM;
}

static enum status abolish_all(struct engine *engine, term *arguments)
{
    (void)arguments;
    return status_of(tabling_abolish(engine, NO_TERM, ATOM_USER));
}

static bool is_tainted(const struct table *table, const void *context)
{
    (void)context;
    return table->effects & EFFECT_IMPURE;
}

static enum status abolish_tainted(struct engine *engine, term *arguments)
{
    (void)arguments;
    vector_each (tabled, &engine->tabling->predicates)
        if ((*tabled)->effects & EFFECT_IMPURE)
            tables_drop(engine, *tabled, is_tainted, NULL);
    return STATUS_SUCCESS;
}

struct tabled_predicate *tabled_called(struct engine *engine, term *goal)
{
    term module = ATOM_USER;
    *goal = require_callable(engine, strip_modules(engine, *goal, &module));
    return tabled_named(engine, functor_of(*goal), module);
}

static bool is_listed(const struct table *table, const void *context)
{
    return word_map_find(context, (uintptr_t)table) != NULL;
}

static enum status abolish_subgoals(struct engine *engine, term *arguments)
{
    term goal = arguments[0];
    struct tabled_predicate *tabled = tabled_called(engine, &goal);
    if (!tabled)
        return STATUS_SUCCESS;
    goal = qualify_if_named(engine, tabled->predicate->module, goal);
    struct word_map matching = {0};
    term *heap_top = engine->heap_top;
    vector_each (table, &tabled->set.tables) {
        if (can_unify(engine, goal, table_goal(engine, *table, NULL)))
            word_map_insert(engine, &matching, (uintptr_t)*table);
        engine->heap_top = heap_top;
    }
    tables_drop(engine, tabled, is_listed, &matching);
    word_map_free(engine, &matching);
    known_calls_forget(engine, tabled, goal);
    return STATUS_SUCCESS;
}

/* '$table_calls'(Calls): the call of every table. */
static enum status table_calls(struct engine *engine, term *arguments)
{
    tables_refresh(engine);
    arguments[0] = ATOM_NIL;
    for (size_t number = tabled_count(engine); number-- > 0;) {
        const struct table_set *set = &tabled_at(engine, number)->set;
        for (size_t i = set->tables.count; i-- > 0;)
            if (!(set->tables.items[i]->flags & (TABLE_DERIVED | TABLE_STALE)))
                arguments[0] =
                    make_pair(engine, table_goal(engine, set->tables.items[i], NULL), arguments[0]);
    }
    return STATUS_SUCCESS;
}

struct table *variant_table(struct engine *engine, term goal, term constraints)
{
    struct tabled_predicate *tabled = tabled_called(engine, &goal);
    if (tabled && constraints != ATOM_NIL)
        return call_find(engine, call_make(engine, tabled, arguments_of(goal), constraints));
    return tabled ? table_of_goal(engine, tabled, goal) : NULL;
}

static enum status has_table(struct engine *engine, term *arguments)
{
    const struct table *table = variant_table(engine, arguments[0], ATOM_NIL);
    return status_of(table && !(table->flags & TABLE_STALE));
}

/* '$is_stale'(Call, Constraints) */
static enum status is_stale(struct engine *engine, term *arguments)
{
    const struct table *table = variant_table(engine, arguments[0], deref(arguments[1]));
    return status_of(table && (table->flags & TABLE_STALE));
}

/* '$swap_delays'(New, Old): sets the delayed literals until backtracking. */
static enum status swap_delays(struct engine *engine, term *arguments)
{
    term_vector literals = require_items(engine, arguments[0]);
    vector_each (delay, &literals) {
        term literal = delayed_literal(*delay);
        if (literal != NO_TERM &&
            (!is_small(literal) || (size_t)small_value(literal) / 2 >= engine->tabling->atoms.count))
            require_callable(engine, literal);
    }
    arguments[1] = root_get(engine, ROOT_DELAYS);
    root_set(engine, ROOT_DELAYS, make_list(engine, literals.items, literals.count, ATOM_NIL));
    scratch_free(engine, literals.items);
    return STATUS_SUCCESS;
}

/* '$delayed_goals'(Goals): oldest first. */
static enum status delayed_goals(struct engine *engine, term *arguments)
{
    arguments[0] = ATOM_NIL;
    for (term delays = root_get(engine, ROOT_DELAYS); delays != ATOM_NIL; delays = argument_of(delays, 1)) {
        term delay = argument_of(delays, 0);
        if (delayed_literal(delay) != NO_TERM)
            arguments[0] = make_pair(engine, residual_goal(engine, delay), arguments[0]);
    }
    return STATUS_SUCCESS;
}

const struct builtin table_inspection_builtins[] = {
    {"abolish_all_tables", 0, abolish_all, BUILTIN_IMPURE},
    {"abolish_table_subgoals", 1, abolish_subgoals, BUILTIN_IMPURE},
    {"$abolish_tainted_tables", 0, abolish_tainted, BUILTIN_IMPURE},
    {"$table_calls", 1, table_calls, BUILTIN_IMPURE, .results = 1},
    {"$is_stale", 2, is_stale, BUILTIN_IMPURE},
    {"$has_table", 1, has_table, BUILTIN_IMPURE},
    {"$swap_delays", 2, swap_delays, .results = 1},
    {"$delayed_goals", 1, delayed_goals, BUILTIN_TEST, .results = 1},
    {0},
};
