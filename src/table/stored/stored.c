/* Attaches a shelf to an engine, and keeps each scope's fingerprints in step with the program. */
#include "table/checkpoint/checkpoint.h"
#include "table/stored/record.h"

struct scope_state *scope_state_create(struct stored *stored)
{
    struct engine *engine = stored->engine;
    vector_reserve(engine, &stored->scopes, 1);
    struct scope_state *state = memory_allocate_zeroed(engine, sizeof *state);
    for (enum reach reach = 0; reach < REACH_COUNT; reach++)
        state->indexes[reach].engine = engine;
    state->records.engine = engine;
    vector_push(engine, &stored->scopes, state);
    return state;
}

static void set_fingerprint(struct stored *stored, struct scope_state *state, enum reach reach,
                            struct fingerprint fingerprint)
{
    struct call_index *index = &state->indexes[reach];
    state->known_at[reach] = program_generation(stored->engine) + 1;
    if (memcmp(&index->fingerprint, &fingerprint, sizeof fingerprint) == 0)
        return;
    index->fingerprint = fingerprint;
    call_index_clear(index);
    state->changes += !(reach & REACH_HOST);
    if (reach == REACH_SCOPE)
        state->is_signpost_sought = false;
}

void scope_state_update(struct stored *stored, const struct scope *scope, struct scope_state *state,
                        enum reach reach)
{
    const struct scope_state *own = scope->store_state;
    if (state != own)
        state->digest.clauses = own->digest.clauses;
    else if (reach == REACH_SCOPE)
        state->digest = digest_scope(&stored->fingerprinter, scope);
    set_fingerprint(stored, state, reach, fingerprint_of(&stored->fingerprinter, state->digest, reach));
}

struct scope_state *scope_state_for_call(struct stored *stored, const struct table *table)
{
    struct scope_state *state = table->scope->store_state;
    struct parts parts = parts_of_call(&stored->fingerprinter.finder, state->digest.parts, table->key,
                                       table_owner(table)->arity);
    for (; !parts_equal(&state->digest.parts, &parts); state = state->next) {
        if (!state->next) {
            state->next = scope_state_create(stored);
            state->next->digest.parts = parts;
        }
    }
    if (!scope_state_is_current(stored, state, REACH_SCOPE))
        scope_state_update(stored, table->scope, state, REACH_SCOPE);
    return state;
}

static const char *why_unstored(void *context, const struct tabled_predicate *tabled)
{
    const struct stored *stored = context;
    const struct predicate_state *state = tabled->store_state;
    if (tabled->unsaved > 0 && !stored->writable)
        return "the session only reads the store";
    if (state && state->trouble)
        return state->trouble;
    return tabled->unsaved > 0 ? "the store was busy; it will be stored after the next query" : NULL;
}

static void invalidated(void *context, struct engine *engine, struct tabled_predicate *tabled)
{
    (void)context;
    (void)engine;
    struct predicate_state *state = tabled->store_state;
    if (state && tabled->kinds_held == 0)
        state->trouble = NULL;
}

static void mark(void *context, struct marker *marker)
{
    struct stored *stored = context;
    call_hasher_clear(&stored->hasher);
    record_caches_clear(stored);
    proposals_mark(stored, marker);
    vector_each (version, &stored->versions)
        marker_mark(marker, version->name);
    vector_each (segment, &stored->segments)
        if ((*segment)->reader)
            segment_reader_mark((*segment)->reader, marker);
}

static void reclaim(struct engine *engine, const address_set *in_use, bool under_pressure)
{
    (void)in_use;
    if (under_pressure && engine->tabling->store)
        reuse_close_segments(stored_of(engine));
}

static const struct extension stored_extension = {.reclaim = reclaim, .attend = keeping_attend};

void stored_attach(struct engine *engine, struct shelf *shelf, const struct part_version *versions,
                   bool writable)
{
    struct stored *stored = memory_allocate(engine, sizeof *stored);
    *stored = (struct stored){
        .callbacks = {stored, reuse_table, reuse_read_more, reuse_forget, proposal_make, proposal_pursue,
                      proposal_withdraw, reuse_may_have_record, .invalidated = invalidated,
                      .why_unstored = why_unstored, .mark = mark, .has_checkpoint = checkpoint_exists,
                      .resume = checkpoint_resume, .pause = checkpoint_pause, .ended = checkpoints_end},
        .engine = engine,
        .shelf = shelf,
        .writable = writable,
        .fingerprinter = {{engine}, {engine, versions, .library.lasting = true}},
        .hasher = {engine},
        .segments_by_name = {.lasting = true},
        .version_numbers = {.lasting = true},
        .pattern_places = {.lasting = true},
        .comparisons = {.lasting = true},
    };
    machine_extend(engine, &stored_extension);
    tables_attach_store(engine, &stored->callbacks);
}

static void finish_reading(struct stored *stored)
{
    while (stored->partial_tables.count > 0)
        reuse_read_more(stored, stored->engine, stored->partial_tables.items[0].table);
    reuse_close_segments(stored);
}

void stored_prepare_to_share(struct engine *engine)
{
    struct stored *stored = stored_of(engine);
    tables_refresh(engine);
    finish_reading(stored);
    for (size_t i = 0; i < tabled_count(engine); i++) {
        struct tabled_predicate *tabled = tabled_at(engine, i);
        if (tabled->declaration == NO_TERM)
            continue;
        predicate_traits(engine, tabled); /* which traces its plain scope */
        struct scope_state *state = scope_state_of(stored, tabled->plain_scope);
        if (!scope_state_is_current(stored, state, REACH_SCOPE))
            scope_state_update(stored, tabled->plain_scope, state, REACH_SCOPE);
    }
}

void stored_restrict(struct engine *engine, bool reads)
{
    stored_of(engine)->writable = false;
    if (reads)
        return;
    finish_reading(stored_of(engine));
    tables_attach_store(engine, NULL);
}

void stored_refresh(struct engine *engine)
{
    struct stored *stored = stored_of(engine);
    stored->refreshes++;
    stored->has_claimed = false;
}
