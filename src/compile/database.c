/* Changing clauses, undoing the changes, and freeing what they replaced. */
#include "compile/database.h"

/* A set is rebuilt once its erased clauses outnumber the others by this many. */
#define ERASED_SLACK 32

void code_retire(struct engine *engine, struct code_block *block)
{
    if (!block)
        return;
    vector_push(engine, &engine->database->retired_code, block);
    engine_note_reclaimable(engine, block->size * sizeof(code));
}

void predicate_will_change(struct engine *engine, struct predicate *predicate)
{
    struct database *database = engine->database;
    vector_reserve(engine, &database->retired_code, 1);
    vector_reserve(engine, &database->retired_sets, 1);
    if (database->journaling && !(predicate->flags & PREDICATE_JOURNALED)) {
        vector_push(engine, &database->journal,
                    {predicate, predicate->flags, predicate->clauses, predicate->imported});
        predicate->flags |= PREDICATE_JOURNALED;
    }
}

static void predicate_replace_clauses(struct engine *engine, struct predicate *predicate,
                                      struct clause_set *set)
{
    if (predicate->clauses)
        vector_push(engine, &engine->database->retired_sets, predicate->clauses);
    predicate->clauses = set;
}

/*
 * Copies the clauses of a generation into a new set. The set is listed as retired while it is being filled,
 * so that it is freed if that raises.
 */
static struct clause_set *rebuild(struct engine *engine, const struct clause_set *old, uint64_t generation)
{
    struct database *database = engine->database;
    vector_reserve(engine, &database->retired_sets, 2);
    struct clause_set *set = clause_set_create(engine);
    vector_push(engine, &database->retired_sets, set);
    vector_each (member, &old->members)
        if (clause_is_visible(*member, generation))
            clause_set_add(engine, set, *member);
    database->retired_sets.count--;
    return set;
}

static void compact_if_wasteful(struct engine *engine, struct predicate *predicate)
{
    const struct clause_set *set = predicate->clauses;
    size_t erased = set->members.count - set->live;
    if (erased > set->live + ERASED_SLACK ||
        (erased > ERASED_SLACK && set->skipped > 16 * set->members.count))
        predicate_replace_clauses(engine, predicate, rebuild(engine, set, engine->database->generation));
}

static void report_clause(struct engine *engine, struct predicate *predicate, const struct clause *clause)
{
    if (!(predicate->flags & PREDICATE_WATCHED))
        return;
    if (clause->is_rule)
        engine->database->change_hooks->predicate_changed(engine, predicate);
    else
        engine->database->change_hooks->fact_changed(engine, predicate, clause);
}

struct clause *predicate_add_clause_from(struct engine *engine, struct predicate *predicate, term clause,
                                         bool at_end, const struct clause_origin *origin)
{
    struct database *database = engine->database;
    struct clause_draft draft = clause_draft(engine, clause);
    if (!(predicate->flags & PREDICATE_DEFINED))
        predicate_set_flags(engine, predicate, predicate->flags | PREDICATE_DEFINED);
    predicate_will_change(engine, predicate);
    if (!predicate->clauses)
        predicate->clauses = clause_set_create(engine);
    clause_set_reserve(engine, predicate->clauses);
    struct clause *added = clause_create(engine, draft, origin);
    database->generation++;
    added->order = at_end ? (int64_t)database->generation : -(int64_t)database->generation;
    clause_set_add(engine, predicate->clauses, added);
    predicate_changed_quietly(engine, predicate);
    report_clause(engine, predicate, added);
    return added;
}

static void erase(struct engine *engine, struct predicate *predicate, struct clause *clause)
{
    clause->erased = ++engine->database->generation;
    predicate->clauses->live--;
    engine_note_reclaimable(engine, clause_bytes(clause));
}

void predicate_erase_clause(struct engine *engine, struct predicate *predicate, struct clause *clause)
{
    if (clause_is_erased(clause))
        return;
    predicate_will_change(engine, predicate);
    erase(engine, predicate, clause);
    predicate_changed_quietly(engine, predicate);
    report_clause(engine, predicate, clause);
    compact_if_wasteful(engine, predicate);
}

void predicate_will_clear(struct engine *engine, struct predicate *predicate)
{
    if (predicate->flags & PREDICATE_WATCHED)
        engine->database->change_hooks->will_clear(engine, predicate);
}

bool predicate_has_clause_from(const struct predicate *predicate, term source)
{
    if (!predicate->clauses)
        return false;
    vector_each (member, &predicate->clauses->members)
        if ((*member)->source == source && !clause_is_erased(*member))
            return true;
    return false;
}

void predicate_erase_clauses(struct engine *engine, struct predicate *predicate, term source)
{
    if (!predicate->clauses)
        return;
    size_t live_before = predicate->clauses->live;
    uint64_t before = engine->database->generation;
    if (source == NO_TERM)
        predicate_will_clear(engine, predicate);
    predicate_will_change(engine, predicate);
    vector_each (member, &predicate->clauses->members)
        if (!clause_is_erased(*member) && (source == NO_TERM || (*member)->source == source))
            erase(engine, predicate, *member);
    if (predicate->clauses->live == live_before)
        return;
    predicate_changed_quietly(engine, predicate);
    vector_each (member, &predicate->clauses->members)
        if (clause_is_erased(*member) && (*member)->erased > before)
            report_clause(engine, predicate, *member);
    compact_if_wasteful(engine, predicate);
}

void database_begin(struct engine *engine)
{
    engine->database->journaling = true;
    engine->database->journal_generation = engine->database->generation;
}

void database_commit(struct engine *engine)
{
    struct database *database = engine->database;
    vector_each (entry, &database->journal)
        entry->predicate->flags &= ~(unsigned)PREDICATE_JOURNALED;
    vector_free(engine, &database->journal);
    database->journaling = false;
}

void predicate_restore_clauses(struct engine *engine, struct predicate *predicate,
                               const struct clause_set *old, uint64_t generation)
{
    struct clause_set *set = NULL;
    if (old) {
        set = rebuild(engine, old, generation);
        vector_each (member, &set->members)
            (*member)->erased = CLAUSE_LIVE;
    }
    predicate_will_change(engine, predicate);
    predicate_replace_clauses(engine, predicate, set);
    predicate_changed(engine, predicate);
}

static void restore(struct engine *engine, const struct journal_entry *entry)
{
    struct predicate *predicate = entry->predicate;
    predicate_restore_clauses(engine, predicate, entry->clauses, engine->database->journal_generation);
    predicate_set_flags(engine, predicate, entry->definition);
    predicate_set_import(engine, predicate, entry->imported);
}

void database_rollback(struct engine *engine)
{
    /* Running out of memory may be the very reason for the rollback, which must not fail in its turn. */
    engine->memory.unlimited = true;
    vector_each (entry, &engine->database->journal)
        restore(engine, entry);
    engine->memory.unlimited = false;
    database_commit(engine);
}

static bool is_running(const address_set *in_use, const struct code_block *block)
{
    return address_set_meets(in_use, block->words, (block->size + 1) * sizeof(code));
}

static void reclaim_sets(struct engine *engine, const address_set *in_use)
{
    struct database *database = engine->database;
    size_t kept = 0;
    for (size_t i = 0; i < database->retired_sets.count; i++) {
        struct clause_set *set = database->retired_sets.items[i];
        if (address_set_meets(in_use, set, 1)) {
            database->retired_sets.items[kept++] = set;
            continue;
        }
        vector_each (member, &set->members)
            clause_release(engine, *member);
        clause_set_free(engine, set);
    }
    database->retired_sets.count = kept;
}

static void reclaim_code(struct engine *engine, const address_set *in_use)
{
    struct database *database = engine->database;
    vector_each (block, &database->retired_code)
        if ((*block)->is_selection && is_running(in_use, *block))
            (*block)->predicate->flags |= PREDICATE_RUNNING;
    size_t kept = 0;
    vector_each (block, &database->retired_code) {
        const struct predicate *owner = (*block)->predicate;
        if (is_running(in_use, *block) || (owner && (owner->flags & PREDICATE_RUNNING)))
            database->retired_code.items[kept++] = *block;
        else
            code_block_free(engine, *block);
    }
    database->retired_code.count = kept;
    vector_each (block, &database->retired_code)
        if ((*block)->is_selection)
            (*block)->predicate->flags &= ~(unsigned)PREDICATE_RUNNING;
}

void database_list_journaled(struct engine *engine, address_set *in_use)
{
    vector_each (entry, &engine->database->journal)
        address_set_add(engine, in_use, entry->clauses);
}

void database_reclaim(struct engine *engine, const address_set *in_use)
{
    struct database *database = engine->database;
    /* Freeing a set retires its clauses' code, for which there must be room. */
    size_t compiled = 0;
    vector_each (set, &database->retired_sets)
        vector_each (member, &(*set)->members)
            compiled += (*member)->code != NULL;
    vector_reserve(engine, &database->retired_code, compiled);
    reclaim_sets(engine, in_use);
    reclaim_code(engine, in_use);
}

void database_mark(struct marker *marker)
{
    const struct database *database = marker->engine->database;
    vector_each (predicate, &database->predicates) {
        if (is_named_module((*predicate)->module)) {
            marker_mark(marker, (*predicate)->module);
            marker_mark(marker, functor_name((*predicate)->functor));
        }
        clause_set_mark(marker, (*predicate)->clauses);
        code_block_mark(marker, (*predicate)->selection_code);
    }
    vector_each (set, &database->retired_sets)
        clause_set_mark(marker, *set);
    vector_each (block, &database->retired_code)
        code_block_mark(marker, *block);
}
