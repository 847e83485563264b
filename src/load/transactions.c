#include "load/transactions.h"

#include <stdlib.h>

#include "load/clauses.h"
#include "load/loader.h"
#include "term/require.h"
#include "vm/machine.h"

struct earlier_predicate {
    struct predicate *predicate;
    unsigned definition;
    struct clause_set *clauses;
    struct clause_progress progress;
};

struct open_transaction {
    const struct choice *choice; /* the newest when it began */
    uint64_t generation;
    size_t first_earlier;
};

struct transactions {
    VECTOR(struct open_transaction) open;
    /* For each open transaction, the predicates that were dynamic when it began, in the database's order. */
    VECTOR(struct earlier_predicate) earlier;
};

/* The library's dynamic predicates hold records and tries, which are not undone. */
static bool takes_part(const struct predicate *predicate)
{
    return (predicate->flags & (PREDICATE_DYNAMIC | PREDICATE_LIBRARY)) == PREDICATE_DYNAMIC;
}

static void forget_innermost(struct transactions *state)
{
    state->earlier.count = vector_pop(&state->open).first_earlier;
}

/* '$transaction_begin'(-Depth) */
static enum status begin(struct engine *engine, term *arguments)
{
    struct transactions *state = engine->loader->transactions;
    vector_reserve(engine, &state->earlier, engine->database->predicates.count);
    vector_push(engine, &state->open,
                {machine_of(engine)->choice, engine->database->generation, state->earlier.count});
    vector_each (item, &engine->database->predicates)
        if (takes_part(*item))
            vector_push(engine, &state->earlier,
                        {*item, (*item)->flags, (*item)->clauses, clause_set_progress((*item)->clauses)});
    arguments[0] = make_small((int64_t)state->open.count);
    return STATUS_SUCCESS;
}

static bool has_lost_clauses(const struct earlier_predicate *earlier)
{
    const struct clause_set *set = earlier->clauses;
    if (!set || set != earlier->predicate->clauses)
        return set != NULL;
    size_t live_before = earlier->progress.members - earlier->progress.erased;
    for (size_t i = earlier->progress.members; i < set->members.count; i++)
        live_before += !clause_is_erased(set->members.items[i]);
    return set->live < live_before;
}

/* If clauses were only added, they are erased one by one, which is cheap and keeps the indexes. */
static void undo_predicate(struct engine *engine, const struct earlier_predicate *earlier,
                           uint64_t generation)
{
    struct predicate *predicate = earlier->predicate;
    const struct clause_set *set = predicate->clauses;
    if (has_lost_clauses(earlier))
        predicate_restore_clauses(engine, predicate, earlier->clauses, generation);
    else
        for (size_t i = earlier->progress.members; set && i < set->members.count; i++)
            predicate_erase_clause(engine, predicate, set->members.items[i]);
    if (!(predicate->flags & PREDICATE_DYNAMIC))
        predicate_set_flags(engine, predicate, earlier->definition);
}

static void undo_innermost(struct engine *engine)
{
    struct transactions *state = engine->loader->transactions;
    const struct open_transaction *transaction = vector_top(&state->open);
    /* Undoing must not fail, and the transaction may be ending for lack of memory. */
    bool was_unlimited = engine->memory.unlimited;
    engine->memory.unlimited = true;
    size_t next = transaction->first_earlier;
    for (size_t i = 0; i < engine->database->predicates.count; i++) {
        struct predicate *predicate = engine->database->predicates.items[i];
        if (next < state->earlier.count && state->earlier.items[next].predicate == predicate)
            undo_predicate(engine, &state->earlier.items[next++], transaction->generation);
        else if (takes_part(predicate))
            predicate_erase_clauses(engine, predicate, NO_TERM);
    }
    engine->memory.unlimited = was_unlimited;
    forget_innermost(state);
}

/*
 * '$transaction_end'(+Depth, +Keeps) commits if Keeps is true, and otherwise undoes. Any transaction still
 * open inside it was abandoned by shift/1, and is undone.
 */
static enum status end(struct engine *engine, term *arguments)
{
    struct transactions *state = engine->loader->transactions;
    size_t depth = require_size(engine, arguments[0]);
    if (depth == 0 || depth > state->open.count)
        raise_existence(engine, "transaction", arguments[0]);
    while (state->open.count > (arguments[1] == ATOM_TRUE ? depth : depth - 1))
        undo_innermost(engine);
    if (state->open.count == depth)
        forget_innermost(state);
    return STATUS_SUCCESS;
}

static term make_update(struct engine *engine, const char *kind, uint64_t generation, term reference)
{
    return make_term(engine, ATOM_MINUS, make_small((int64_t)generation),
                     make_named(engine, kind, reference));
}

static void list_added(struct engine *engine, const struct predicate *predicate, uint64_t since,
                       term *updates)
{
    vector_each (member, &predicate->clauses->members) {
        const struct clause *clause = *member;
        if (!clause_is_erased(clause) && !clause_is_visible(clause, since))
            *updates = make_pair(engine,
                                 make_update(engine, clause->order < 0 ? "asserta" : "assertz",
                                             (uint64_t)llabs(clause->order),
                                             make_reference(engine, predicate, clause)),
                                 *updates);
    }
}

static void list_erased(struct engine *engine, const struct earlier_predicate *earlier, uint64_t since,
                        term *updates)
{
    vector_each (member, &earlier->clauses->members)
        if (clause_is_erased(*member) && clause_is_visible(*member, since))
            *updates = make_pair(engine,
                                 make_update(engine, "erased", (*member)->erased,
                                             make_reference(engine, earlier->predicate, *member)),
                                 *updates);
}

/* '$transaction_updates'(-Updates): Generation-Update for each change that the innermost would undo. */
static enum status list_updates(struct engine *engine, term *arguments)
{
    const struct transactions *state = engine->loader->transactions;
    arguments[0] = ATOM_NIL;
    if (state->open.count == 0)
        return STATUS_SUCCESS;
    const struct open_transaction *transaction = vector_top(&state->open);
    for (size_t i = transaction->first_earlier; i < state->earlier.count; i++)
        if (state->earlier.items[i].clauses)
            list_erased(engine, &state->earlier.items[i], transaction->generation, &arguments[0]);
    vector_each (predicate, &engine->database->predicates)
        if (takes_part(*predicate) && (*predicate)->clauses)
            list_added(engine, *predicate, transaction->generation, &arguments[0]);
    return STATUS_SUCCESS;
}

static void unwind(struct engine *engine, const struct choice *kept)
{
    const struct transactions *state = engine->loader->transactions;
    while (state->open.count > 0 && vector_top(&state->open)->choice <= kept)
        undo_innermost(engine);
}

static void list_sets(struct engine *engine, address_set *in_use)
{
    vector_each (earlier, &engine->loader->transactions->earlier)
        address_set_add(engine, in_use, earlier->clauses);
}

void transactions_open(struct engine *engine)
{
    static const struct extension extension = {.list_code = list_sets, .unwind = unwind};
    static const struct builtin builtins[] = {
        {"$transaction_begin", 1, begin, BUILTIN_IMPURE, .results = 1},
        {"$transaction_updates", 1, list_updates, BUILTIN_IMPURE, .results = 1},
        {"$transaction_end", 2, end, BUILTIN_IMPURE},
        {0},
    };
    engine->loader->transactions = memory_allocate_zeroed(engine, sizeof(struct transactions));
    machine_extend(engine, &extension);
    builtins_define(engine, builtins);
}
