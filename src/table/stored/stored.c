/* Attaches a shelf to an engine, and keeps each scope's fingerprints in step with the program. */
#include "table/stored/state.h"

struct scope_state *scope_state_create(struct stored *stored, struct scope *scope)
{
    struct engine *engine = stored->engine;
    vector_reserve(engine, &stored->scopes, 1);
    struct scope_state *state = memory_allocate(engine, sizeof *state);
    *state = (struct scope_state){{{engine}, {engine}}};
    vector_push(engine, &stored->scopes, state);
    return scope->store_state = state;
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
    state->changes++;
    if (reach == REACH_SCOPE)
        state->is_signpost_sought = false;
}

void scope_state_update(struct stored *stored, const struct scope *scope, enum reach reach)
{
    struct scope_state *state = scope->store_state;
    struct fingerprint own = fingerprint_scope(&stored->fingerprinter, scope);
    set_fingerprint(stored, state, REACH_SCOPE, own);
    if (reach == REACH_PROGRAM)
        set_fingerprint(stored, state, reach, fingerprint_with_program(&stored->fingerprinter, &own));
}

static const char *why_unstored(void *context, const struct tabled_predicate *tabled)
{
    const struct stored *stored = context;
    const struct predicate_state *state = tabled->store_state;
    if (tabled->unsaved > 0 && !stored->writable)
        return "the session only reads the store";
    if (state && state->trouble)
        return state->trouble;
    return tabled->unsaved > 0 ? "its query was stopped; it will be stored after the next" : NULL;
}

static void invalidated(void *context, struct engine *engine, struct tabled_predicate *tabled)
{
    (void)context;
    (void)engine;
    struct predicate_state *state = tabled->store_state;
    if (state && tabled->set.tables.count == 0)
        state->trouble = NULL;
}

static void mark(void *context, struct marker *marker)
{
    struct stored *stored = context;
    call_hasher_clear(&stored->hasher);
    vector_each (segment, &stored->segments)
        if ((*segment)->reader)
            segment_reader_mark((*segment)->reader, marker);
}

static void reclaim(struct engine *engine, const address_set *in_use, bool under_pressure)
{
    (void)in_use;
    if (under_pressure)
        reuse_close_segments(stored_of(engine));
}

static const struct extension stored_extension = {.reclaim = reclaim};

void stored_attach(struct engine *engine, struct shelf *shelf, const char *semantics, bool writable)
{
    struct stored *stored = memory_allocate(engine, sizeof *stored);
    *stored = (struct stored){
        .callbacks = {stored, reuse_table, reuse_read_more, reuse_forget, .invalidated = invalidated,
                      .why_unstored = why_unstored, .mark = mark},
        .engine = engine,
        .shelf = shelf,
        .writable = writable,
        .fingerprinter = {{engine}, semantics},
        .hasher = {engine},
        .segments_by_name = {.lasting = true},
    };
    machine_extend(engine, &stored_extension);
    tables_attach_store(engine, &stored->callbacks);
}

void stored_refresh(struct engine *engine)
{
    struct stored *stored = stored_of(engine);
    stored->refreshes++;
    stored->has_claimed = false;
}
