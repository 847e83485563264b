#include "table/known_calls.h"

#include "compile/module.h"
#include "table/row_index.h"
#include "term/unify.h"

/*
 * The keys of tables are copied here only when a program asks for its calls, so that making a table costs
 * nothing extra.
 */
struct known_calls {
    term_vector cells;         /* the keys of the tables, end to end */
    struct word_map entered;   /* each key, interned as a tuple */
    size_t tables_entered;     /* a place in the predicate's set */
    VECTOR(size_t) unexplored; /* rows of the listing: see '$unexplored_tables'/1 */
    struct table *listing;     /* has the keys for rows, so that row_index.h can search them */
};

static struct known_calls *calls_of(struct engine *engine, struct tabled_predicate *tabled)
{
    if (!tabled->known_calls) {
        struct table *listing = memory_allocate_zeroed(engine, sizeof *listing);
        listing->width = (uint32_t)tabled->arity + 1;
        tabled->known_calls = memory_allocate(engine, sizeof *tabled->known_calls);
        *tabled->known_calls = (struct known_calls){.entered.lasting = true, .listing = listing};
    }
    return tabled->known_calls;
}

/* Adds a call's key, and says whether it is new. */
static bool enter_key(struct engine *engine, struct known_calls *calls, const term *key)
{
    size_t size = calls->listing->width;
    term tuple = intern_compound(engine, FUNCTOR(ATOM_TUPLE, size), key);
    vector_reserve(engine, &calls->cells, size);
    if ((*word_map_insert(engine, &calls->entered, tuple))++ > 0)
        return false;
    cells_copy(calls->cells.items + calls->cells.count, arguments_of(tuple), size);
    calls->cells.count += size;
    calls->listing->count++;
    return true;
}

static struct known_calls *enter_tables(struct engine *engine, struct tabled_predicate *tabled)
{
    struct known_calls *calls = calls_of(engine, tabled);
    for (; calls->tables_entered < tabled->set.tables.count; calls->tables_entered++) {
        const struct table *table = tabled->set.tables.items[calls->tables_entered];
        if (!(table->flags & (TABLE_DERIVED | TABLE_PLACEHOLDER)) && enter_key(engine, calls, table->key) &&
            tabled->reused > 0 && table->notes > 0)
            vector_push(engine, &calls->unexplored, calls->listing->count - 1);
    }
    return calls;
}

void known_calls_rescan(struct tabled_predicate *tabled)
{
    if (tabled->known_calls)
        tabled->known_calls->tables_entered = 0;
}

/* '$table'(Call), or '$table'(Call, Constraints) if the call has any. */
static term handle_of(struct engine *engine, const struct tabled_predicate *tabled, const term *key)
{
    term functor = tabled->predicate->functor;
    term goal = tabled->arity > 0 ? allocate_compound(engine, functor) : functor_name(functor);
    term constraints;
    key_instantiate(engine, tabled, key, tabled->arity > 0 ? arguments_of(goal) : NULL,
                    &engine->tabling->variables, &constraints);
    goal = qualify_if_named(engine, tabled->predicate->module, goal);
    return constraints == ATOM_NIL ? make_named(engine, "$table", goal)
                                   : make_named(engine, "$table", goal, constraints);
}

void known_calls_forget(struct engine *engine, struct tabled_predicate *tabled, term goal)
{
    struct known_calls *calls = tabled->known_calls;
    if (!calls)
        return;
    size_t count = goal == NO_TERM ? 0 : calls->listing->count;
    calls->cells.count = calls->tables_entered = calls->listing->count = 0;
    word_map_free(engine, &calls->entered);
    vector_free(engine, &calls->unexplored);
    row_indexes_free(engine, calls->listing);
    term *heap_top = engine->heap_top;
    for (size_t row = 0; row < count; row++, engine->heap_top = heap_top) {
        const term *key = calls->cells.items + row * calls->listing->width;
        if (!can_unify(engine, goal, argument_of(handle_of(engine, tabled, key), 0)))
            enter_key(engine, calls, key);
    }
    if (calls->cells.count == 0)
        vector_free(engine, &calls->cells);
}

void known_calls_mark(struct marker *marker, const struct tabled_predicate *tabled)
{
    const struct known_calls *calls = tabled->known_calls;
    for (size_t i = 0; calls && i < calls->entered.capacity; i++)
        if (calls->entered.entries[i].key)
            marker_mark(marker, calls->entered.entries[i].key);
}

/* Adds a handle for each known call that may unify with the goal, which may be a variable. */
static void list_calls(struct engine *engine, struct tabled_predicate *tabled, term goal,
                       term_vector *handles)
{
    struct table *listing = enter_tables(engine, tabled)->listing;
    term any = make_variable(engine);
    term *wanted = heap_allocate(engine, listing->width);
    for (size_t i = 0; i < listing->width; i++)
        wanted[i] = is_compound(goal) && i < tabled->arity && tabled->kinds[i] == ARGUMENT_INDEX
                        ? arguments_of(goal)[i]
                        : any;
    listing->wide_rows = tabled->known_calls->cells.items;
    for (size_t row = 0; (row = row_index_seek(engine, listing, wanted, row)) < listing->count; row++)
        scratch_push(engine, handles, handle_of(engine, tabled, table_wide_row(listing, row)));
}

static enum status give_handles(struct engine *engine, term *result, term_vector *handles)
{
    *result = make_list(engine, handles->items, handles->count, ATOM_NIL);
    scratch_free(engine, handles->items);
    return STATUS_SUCCESS;
}

/* '$known_calls'(Goal, Tables): handles for all the calls that unify with Goal, and maybe some more. */
static enum status known_calls(struct engine *engine, term *arguments)
{
    tables_refresh(engine);
    term goal = arguments[0];
    term_vector handles = {0};
    struct tabled_predicate *named = is_callable(goal) ? tabled_called(engine, &goal) : NULL;
    if (named)
        list_calls(engine, named, goal, &handles);
    for (size_t number = 0; is_variable(goal) && number < tabled_count(engine); number++)
        list_calls(engine, tabled_at(engine, number), goal, &handles);
    return give_handles(engine, &arguments[1], &handles);
}

/* '$unexplored_tables'(Tables): those that may be from the store, and have conditions. Each is given once. */
static enum status unexplored_tables(struct engine *engine, term *arguments)
{
    tables_refresh(engine);
    term_vector handles = {0};
    vector_each (tabled, &engine->tabling->predicates) {
        if ((*tabled)->reused == 0)
            continue;
        struct known_calls *calls = enter_tables(engine, *tabled);
        vector_each (row, &calls->unexplored)
            scratch_push(engine, &handles,
                         handle_of(engine, *tabled, calls->cells.items + *row * calls->listing->width));
        calls->unexplored.count = 0;
    }
    return give_handles(engine, &arguments[0], &handles);
}

const struct builtin known_calls_builtins[] = {
    {"$known_calls", 2, known_calls, BUILTIN_IMPURE, .results = 1},
    {"$unexplored_tables", 1, unexplored_tables, BUILTIN_IMPURE, .results = 1},
    {0},
};
