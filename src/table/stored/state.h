/* What the files that join the stored form to the table layer share. */
#ifndef SLGD_TABLE_STORED_STATE_H
#define SLGD_TABLE_STORED_STATE_H

#include "table/evaluation.h"
#include "table/stored/call_hash.h"
#include "table/stored/call_index.h"
#include "table/stored/fingerprint.h"
#include "table/stored/segment_reader.h"
#include "table/stored/stored.h"
#include "term/host.h"

/*
 * A table is kept under the fingerprint of its scope or, if it went beyond that, under one that adds the
 * whole program or the host. Those wider fingerprints are costly, so they are tried only if the scope's has
 * a signpost: an empty segment that lists SIGNPOST_HASH. One that adds the host also needs a signpost with
 * HOST_SIGNPOST_HASH.
 */
#define SIGNPOST_HASH 0x74736f70U
#define HOST_SIGNPOST_HASH 0x74736f68U
/* See checkpoint/chain.h. */
#define CHECKPOINT_SIGNPOST_HASH 0x74736f63U

static inline enum reach reach_of_effects(unsigned effects)
{
    return (effects & (EFFECT_READS_PROGRAM | EFFECT_LEFT_SCOPE) ? REACH_PROGRAM : 0) |
           (effects & EFFECT_USES_LIBM ? REACH_LIBM : 0) |
           (effects & EFFECT_USES_UNICODE ? REACH_UNICODE : 0);
}

static inline unsigned effects_of_reach(enum reach reach)
{
    return (reach & REACH_PROGRAM ? EFFECT_READS_PROGRAM : 0) | (reach & REACH_LIBM ? EFFECT_USES_LIBM : 0) |
           (reach & REACH_UNICODE ? EFFECT_USES_UNICODE : 0);
}

/* The traits in a table's heading. */
#define TRAIT_NOTES 3 /* how many each row has */
#define TRAIT_COMMITTED 4
#define TRAIT_DOUBTS 8          /* its remark is its doubts: see table/doubt.h */
#define TRAIT_CURRENT_BODIES 16 /* it is long, and has no outdated body: see reuse.c */
#define TRAITS_KNOWN 31

/* With fewer cells left than this, a table is read to its end at once. */
#define LAZY_CELLS_MIN 8192

/*
 * The store_state of a scope. A call whose arguments lead to further parts (see parts.h) has another
 * fingerprint, and so a state of its own, chained through `next`.
 */
struct scope_state {
    struct scope_state *next;
    struct reach_digest digest;
    struct call_index indexes[REACH_COUNT];
    uint64_t known_at[REACH_COUNT]; /* the program's generation plus 1, when each fingerprint was taken */
    uint64_t refresh;               /* the value of stored.refreshes when the next three fields were reset */
    unsigned changes;               /* to its fingerprints */
    bool is_signpost_sought;
    enum reach signposted;
    bool has_checkpoints;

    /* See record.h. */
    struct reach_digest rules;
    struct call_index records;
    term holding_member;          /* the last member item that was found to fit; only compared, never read */
    struct fingerprint all_rules; /* see summary.h */
    uint64_t rules_known_at, member_known_at, all_rules_known_at;
};

/* The store_state of a tabled predicate. */
struct predicate_state {
    const char *trouble; /* why some table was left out */
    bool is_unconfirmed;
};

struct open_segment {
    struct segment_reader *reader;
    struct fingerprint fingerprint;
    uint64_t name;
    bool is_whole;
    bool is_in_use; /* for the length of a sweep */
};

struct partial_table {
    struct table *table;
    struct open_segment *segment;
    struct row_cursor cursor;
};

/* A fingerprint that rows are stored under. */
struct version {
    term name;
    struct call_index index; /* for looking back; that of a current fingerprint is in a scope_state */
    uint64_t refresh;
};

struct stored {
    struct table_store callbacks;
    struct engine *engine;
    struct shelf *shelf;
    bool writable;
    struct fingerprinter fingerprinter;
    struct call_hasher hasher;
    uint64_t refreshes;
    bool has_claimed; /* since the last refresh */

    /* See keeping.c. Times are in seconds. */
    double interval;
    double began_at, save_at; /* of the request: 0 until its first pulse */
    double saving_seconds;    /* that it has spent on saving its work early */
    double cell_seconds;      /* as the last large checkpoint took, or 0 */
    uint32_t pulses_seen;
    const char *trouble; /* the first since the last stored_keep */
    struct checkpoint *checkpoints, *finished_checkpoints;

    VECTOR(struct scope_state *) scopes;
    VECTOR(struct open_segment *) segments;
    struct word_map segments_by_name; /* some of them */
    VECTOR(struct partial_table) partial_tables;

    VECTOR(struct version) versions;
    struct word_map version_numbers; /* by name */
    struct proposal *proposals, *draft;
    struct table *probe;
    /* Digests of patterns, and how tables compare with old versions, for one generation of the program. */
    VECTOR(struct known_pattern) patterns;
    struct word_map pattern_places, comparisons;
    uint64_t caches_known_at;
    VECTOR(struct fact_buckets) buckets;
};

static inline struct stored *stored_of(const struct engine *engine)
{
    return engine->tabling->store->context;
}

/* stored.c */
struct scope_state *scope_state_create(struct stored *stored);
/* Takes a fingerprint anew, and forgets the index if it has changed. */
void scope_state_update(struct stored *stored, const struct scope *scope, struct scope_state *state,
                        enum reach reach);
struct scope_state *scope_state_for_call(struct stored *stored, const struct table *table);

static inline struct scope_state *scope_state_of(struct stored *stored, struct scope *scope)
{
    if (unlikely(!scope->store_state))
        scope->store_state = scope_state_create(stored);
    return scope->store_state;
}

static inline bool scope_state_is_current(const struct stored *stored, const struct scope_state *state,
                                          enum reach reach)
{
    return state->known_at[reach] == program_generation(stored->engine) + 1;
}

/* The state that a table is kept under, with a current REACH_SCOPE. */
static inline struct scope_state *scope_state_of_table(struct stored *stored, const struct table *table)
{
    struct scope_state *state = scope_state_of(stored, table->scope);
    if (unlikely(!scope_state_is_current(stored, state, REACH_SCOPE)))
        scope_state_update(stored, table->scope, state, REACH_SCOPE);
    bool call_matters =
        calls_unseen_goals(&state->digest.parts) || table->key[table_owner(table)->arity] != ATOM_NIL;
    return unlikely(call_matters) ? scope_state_for_call(stored, table) : state;
}

/* Makes its indexes look for what has been committed since, once for each request. */
static inline struct scope_state *scope_state_refresh(const struct stored *stored, struct scope_state *state)
{
    if (unlikely(state->refresh != stored->refreshes)) {
        state->refresh = stored->refreshes;
        state->changes = 0;
        state->is_signpost_sought = state->records.is_current = false;
        for (enum reach reach = 0; reach < REACH_COUNT; reach++)
            state->indexes[reach].is_current = false;
    }
    return state;
}

/* Name/Arity, in the buffer. */
struct text predicate_label(struct engine *engine, struct buffer *buffer,
                            const struct tabled_predicate *tabled);

/* save.c */
void signpost_put_up(struct shelf *shelf, const struct fingerprint *fingerprint, struct text predicate,
                     struct text hashes);
/* Says whether the shelf kept all that it has been handed since the last time. */
void stored_confirm(struct engine *engine, bool all_kept);

/* keeping.c */

/* Work is saved in an interlude, which no stop interrupts, and which the query cannot notice. */
struct interlude {
    size_t memory_limit;
    unsigned effects;
};

struct interlude interlude_begin(struct engine *engine);
void interlude_end(struct engine *engine, struct interlude interlude);
/* False unless the shelf has kept all that it was handed. Never raises. */
bool keeping_commit(struct stored *stored);
/* Starts the request's clock, unless an earlier pulse has. */
void keeping_note_pulse(struct stored *stored);
void keeping_attend(struct engine *engine);

/* reuse.c */
struct open_segment *reuse_open_segment(struct stored *stored, const struct fingerprint *fingerprint,
                                        uint64_t name);
void reuse_condemn(struct stored *stored, struct open_segment *segment);
/* Fills a table with the rows that its call has in a version, if the shelf still has them. */
bool reuse_version(struct stored *stored, struct table *table, uint32_t version);
/* The state to search for a table; NULL if the request has changed the scope's fingerprint too often. */
struct scope_state *reuse_state_to_search(struct stored *stored, const struct table *table);
bool reuse_has_signpost(struct stored *stored, struct scope_state *state, uint32_t hash);
bool reuse_may_have_record(void *context, struct table *table);
bool reuse_table(void *context, struct engine *engine, struct table *table);
void reuse_read_more(void *context, struct engine *engine, struct table *table);
void reuse_forget(void *context, struct engine *engine, struct table *table);
/* Frees the segments that no table is still being read from. */
void reuse_close_segments(struct stored *stored);

#endif
