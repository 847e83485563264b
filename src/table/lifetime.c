/* The life of a table once it is made: it is replaced, abolished or evicted, and at last is freed. */
#include "table/absorption.h"
#include "table/answer_batch.h"
#include "table/doubt.h"
#include "table/growth.h"
#include "table/known_calls.h"
#include "table/merge.h"
#include "table/settled.h"

void table_link(struct engine *engine, struct table *table)
{
    struct tabling *tabling = engine->tabling;
    table_set_add(&table_owner(table)->set, table, table_owner(table)->arity);
    if (tabling->unlinked == table)
        tabling->unlinked = NULL;
    if (unlikely(tabling->is_replaying))
        table->flags |= TABLE_OF_REPLAY;
    tabling->counts.tables++;
    tabling->counts.answers += table->count;
}

static void uncount(struct tabling *tabling, struct table *table)
{
    table_note_saved(table);
    tabling->counts.tables--;
    tabling->counts.answers -= table->count;
}

void table_unlink(struct engine *engine, struct table *table)
{
    table_set_remove(&table_owner(table)->set, table, table_owner(table)->arity);
    known_calls_rescan(table_owner(table));
    uncount(engine->tabling, table);
}

void note_complete(struct engine *engine, struct table *table)
{
    struct tabled_predicate *tabled = table_owner(table);
    table->flags |= TABLE_COMPLETE;
    table->last_use = ++engine->clock;
    tabled->effects |= table->effects;
    tabled->unsaved += table_is_unsaved(table);
    engine->tabling->changes.has_program_readers |= (table->effects & EFFECT_READS_PROGRAM) != 0;
}

void note_coarse(struct engine *engine, const struct table *table)
{
    table_owner(table)->kinds_held |= table_kind(table);
    engine->tabling->changes.coarse_count += (table->scope->traits & MAY_READ_INPUTS) != 0;
}

void table_make_stale(struct table *table)
{
    table_owner(table)->unsaved -= table_is_unsaved(table);
    table->flags |= TABLE_STALE;
}

void table_make_fresh(struct table *table)
{
    table->flags &= (uint16_t)~TABLE_STALE;
    table_owner(table)->unsaved += table_is_unsaved(table);
}

void table_restore(struct engine *engine, struct table *former)
{
    if (!former)
        return;
    former->flags &= (uint16_t)~TABLE_RENEWING;
    table_link(engine, former);
}

void table_retire(struct engine *engine, struct table *table)
{
    table->flags |= TABLE_RETIRED;
    engine->tabling->retired.items[engine->tabling->retired.count++] = table;
    engine_note_reclaimable(engine, table_bytes(table));
}

void table_drop(struct engine *engine, struct table *table)
{
    vector_reserve(engine, &engine->tabling->retired, 1);
    table_unlink(engine, table);
    table_retire(engine, table);
    engine->tabling->changes.has_retired = true;
}

/* The set is built again from those that stay, which is quicker than removing the others one by one. */
void tables_drop(struct engine *engine, struct tabled_predicate *tabled, table_filter *filter,
                 const void *context)
{
    struct tabling *tabling = engine->tabling;
    struct table_set *set = &tabled->set;
    size_t count = set->tables.count;
    if (count == 0)
        return;
    vector_reserve(engine, &tabling->retired, count);
    known_calls_rescan(tabled);
    set->tables.count = 0;
    memset(set->slots, 0, set->capacity * sizeof *set->slots);
    tabled->effects = 0;
    for (size_t i = 0; i < count; i++) {
        struct table *table = set->tables.items[i];
        if ((table->flags & TABLE_COMPLETE) && (!filter || filter(table, context))) {
            uncount(tabling, table);
            table_retire(engine, table);
            tabling->changes.has_retired = true;
        } else {
            tabled->effects |= table->effects;
            table_set_add(set, table, tabled->arity);
        }
    }
    if (set->tables.count == 0)
        table_set_free(engine, set);
}

static bool is_being_read(const address_set *in_use, const struct table *table)
{
    return address_set_meets(in_use, table, 1);
}

static void free_retired(struct engine *engine, const address_set *in_use)
{
    struct tabling *tabling = engine->tabling;
    size_t kept = 0;
    inputs_reclaim(engine);
    vector_each (table, &tabling->retired) {
        if (is_being_read(in_use, *table))
            tabling->retired.items[kept++] = *table;
        else
            table_free(engine, *table);
    }
    tabling->retired.count = kept;
    if (kept == 0)
        vector_free(engine, &tabling->retired);
}

struct eviction {
    const address_set *in_use;
    uint64_t used_before;
};

/*
 * A dirty table can always be evicted. Any other must be old enough, and not tainted, since a tainted one
 * might not come out the same again.
 */
static bool is_evictable(const struct table *table, const void *context)
{
    const struct eviction *eviction = context;
    if (!(table->flags & TABLE_COMPLETE) || is_being_read(eviction->in_use, table))
        return false;
    return table_kind(table) == 0 ||
           (!(table->effects & EFFECT_IMPURE) && table->last_use < eviction->used_before);
}

static size_t evictable_bytes(const struct engine *engine, const struct eviction *eviction)
{
    size_t bytes = 0;
    vector_each (tabled, &engine->tabling->predicates)
        vector_each (table, &(*tabled)->set.tables)
            bytes += is_evictable(*table, eviction) ? table_bytes(*table) : 0;
    return bytes;
}

/*
 * Evicts the least recently used tables, aiming at half the limit. It assumes that interned terms will be
 * freed in proportion to the rows. The cut-off for last_use is found by binary search, which needs no
 * memory.
 */
static void evict(struct engine *engine, const address_set *in_use)
{
    const int halvings = 12;
    struct eviction eviction = {in_use, engine->clock + 1};
    size_t all = evictable_bytes(engine, &eviction);
    if (all == 0 || engine->memory.used <= engine->memory.limit / 2)
        return;
    size_t excess = engine->memory.used - engine->memory.limit / 2;
    double wanted =
        (double)excess * (double)all / (double)(all + engine->ground.bytes + engine->patterns.bytes);
    uint64_t too_early = 0;
    for (int i = 0; i < halvings && too_early + 1 < eviction.used_before; i++) {
        struct eviction halfway = {in_use, too_early + (eviction.used_before - too_early) / 2};
        if ((double)evictable_bytes(engine, &halfway) >= wanted)
            eviction = halfway;
        else
            too_early = halfway.used_before;
    }
    vector_each (tabled, &engine->tabling->predicates)
        tables_drop(engine, *tabled, is_evictable, &eviction);
}

static void reclaim_tables(struct engine *engine, const address_set *in_use, bool under_pressure)
{
    merges_forget(engine);
    absorptions_forget(engine);
    free_retired(engine, in_use);
    if (!under_pressure)
        return;
    vector_each (tabled, &engine->tabling->predicates)
        known_calls_forget(engine, *tabled, NO_TERM);
    evict(engine, in_use);
    free_retired(engine, in_use);
}

struct code_listing {
    struct engine *engine;
    address_set *in_use;
};

static void list_consumer_code(void *context, const struct consumer *consumer)
{
    const struct code_listing *listing = context;
    consumer_list_code(listing->engine, consumer, listing->in_use);
}

static void list_code(struct engine *engine, address_set *in_use)
{
    consumers_visit(engine, list_consumer_code, &(struct code_listing){engine, in_use});
    checks_list_tables(engine, in_use);
    clearings_list_sets(engine, in_use);
}

static void mark_consumer(void *context, const struct consumer *consumer)
{
    marker_mark_cells(context, consumer->cells, consumer->size);
}

static void mark_tables(struct marker *marker)
{
    const struct tabling *tabling = marker->engine->tabling;
    vector_each (tabled, &tabling->predicates) {
        marker_mark(marker, (*tabled)->declaration);
        known_calls_mark(marker, *tabled);
        marker_mark_cells(marker, (*tabled)->outlines.items, (*tabled)->outlines.count);
        vector_each (table, &(*tabled)->set.tables)
            table_mark(marker, *table);
    }
    vector_each (table, &tabling->retired)
        table_mark(marker, *table);
    vector_each (evaluation, &tabling->evaluations) {
        if (evaluation->batch)
            batch_mark(marker, evaluation);
        if (evaluation->former)
            table_mark(marker, evaluation->former);
    }
    inputs_mark(marker);
    growth_mark(marker);
    marker_mark_cells(marker, tabling->literals.items, tabling->literals.count);
    vector_each (rule, &tabling->rules)
        marker_mark(marker, rule->delays);
    settled_mark(marker);
    doubts_mark(marker);
    consumers_visit(marker->engine, mark_consumer, marker);
    if (tabling->store && tabling->store->mark)
        tabling->store->mark(tabling->store->context, marker);
}

static void unwind_tables(struct engine *engine, const struct choice *kept)
{
    struct tabling *tabling = engine->tabling;
    evaluations_discard(engine, kept);
    table_restore(engine, tabling->former);
    tabling->former = NULL;
    table_free_unlinked(engine);
    checks_unwind(engine, kept);
    growth_unwind(engine);
}

const struct extension tabling_extension = {list_code, reclaim_tables, mark_tables, unwind_tables};
