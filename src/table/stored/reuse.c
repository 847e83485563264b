/*
 * Fills a new table from the shelf. A hash only finds candidates: a table is taken only if its key is equal.
 */
#include "table/doubt.h"
#include "table/stored/record.h"

/*
 * After a query has changed a scope's fingerprint this often, the shelf is no longer searched for it. A
 * query that keeps changing the program would otherwise ask the shelf after each change.
 */
#define CHANGES_MAX 8

void reuse_close_segments(struct stored *stored)
{
    vector_each (partial, &stored->partial_tables)
        partial->segment->is_in_use = true;
    size_t kept = 0;
    vector_each (place, &stored->segments) {
        struct open_segment *segment = *place;
        if (segment->is_in_use) {
            segment->is_in_use = false;
            stored->segments.items[kept++] = segment;
        } else {
            segment_reader_free(segment->reader);
            memory_free(stored->engine, segment, sizeof *segment);
        }
    }
    stored->segments.count = kept;
    word_map_free(stored->engine, &stored->segments_by_name);
    stored->segments_by_name = (struct word_map){.lasting = true};
}

/* Every block is fetched now, so that a table cannot vanish from the store while it is being read. */
struct open_segment *reuse_open_segment(struct stored *stored, const struct fingerprint *fingerprint,
                                        uint64_t name)
{
    struct engine *engine = stored->engine;
    uint64_t *place = word_map_insert(engine, &stored->segments_by_name, name | 1);
    struct open_segment *segment = *place ? stored->segments.items[*place - 1] : NULL;
    if (segment && segment->is_whole && segment->name == name &&
        memcmp(&segment->fingerprint, fingerprint, sizeof *fingerprint) == 0)
        return segment;
    vector_reserve(engine, &stored->segments, 1);
    segment = memory_allocate(engine, sizeof *segment);
    *segment = (struct open_segment){.fingerprint = *fingerprint, .name = name};
    vector_push(engine, &stored->segments, segment);
    *place = stored->segments.count;
    segment->reader = segment_reader_create(engine);
    segment->is_whole =
        stored->shelf->fetch(stored->shelf, fingerprint, name, segment_reader_add_block, segment->reader);
    return segment->is_whole ? segment : NULL;
}

void reuse_condemn(struct stored *stored, struct open_segment *segment)
{
    segment->is_whole = false;
    stored->shelf->condemn(stored->shelf, &segment->fingerprint, segment->name);
}

static bool are_conditions_sound(const struct table *table, size_t first, size_t count)
{
    for (size_t row = first; table->notes > NOTE_CONDITIONS && row < first + count; row++) {
        term conditions = table_note(table, row, NOTE_CONDITIONS);
        if (conditions != ATOM_NIL && !is_pair(conditions))
            return false;
    }
    return true;
}

/* The cursor moves only if all goes well. */
static bool read_some_rows(struct engine *engine, struct partial_table *partial)
{
    struct table *table = partial->table;
    struct row_cursor cursor = partial->cursor;
    size_t first = table->count - cursor.rows_left;
    const term *rows = NULL;
    size_t count = 0;
    if (!segment_reader_read_rows(partial->segment->reader, &cursor, &rows, &count))
        return false;
    table_fill_rows(engine, table, first, rows, count);
    if (!are_conditions_sound(table, first, count))
        return false;
    table->flags |= cursor.has_patterns ? TABLE_HAS_PATTERNS : 0;
    partial->cursor = cursor;
    return true;
}

static bool has_shape_of(const struct table *table, const struct table_heading *heading)
{
    return heading->traits <= TRAITS_KNOWN &&
           heading->width == table->width + (heading->traits & TRAIT_NOTES) &&
           heading->row_count <= (heading->width > 0 ? TABLE_ROWS_MAX : 1);
}

static bool may_have_outdated_body(const struct table_heading *heading)
{
    return (heading->traits & TRAIT_NOTES) > NOTE_CONDITIONS && !(heading->traits & TRAIT_CURRENT_BODIES);
}

/* The first release kept a body with variables as a plain list, which shares none with its head. */
static bool has_outdated_body(const struct engine *engine, const struct table *table)
{
    for (size_t row = 0; row < table->count; row++)
        for (term bodies = row_state(table, row); is_pair(bodies) && is_pattern(engine, bodies);
             bodies = cells_of(bodies)[1])
            if (is_pair(cells_of(bodies)[0]) && is_pattern(engine, cells_of(bodies)[0]))
                return true;
    return false;
}

static void empty_table(struct engine *engine, struct table *table)
{
    table->flags &= (uint16_t) ~(TABLE_HAS_PATTERNS | TABLE_COMMITTED);
    table_prepare_rows(engine, table, 0, 0);
}

static bool read_table(struct stored *stored, struct partial_table partial,
                       const struct table_heading *heading)
{
    struct table *table = partial.table;
    if (!has_shape_of(table, heading))
        return false;
    vector_reserve(stored->engine, &stored->partial_tables, 1);
    table_prepare_rows(stored->engine, table, heading->row_count, heading->traits & TRAIT_NOTES);
    partial.cursor.apart = table->width + NOTE_CONDITIONS;
    while (partial.cursor.rows_left > 0) {
        if (!read_some_rows(stored->engine, &partial)) {
            empty_table(stored->engine, table);
            return false;
        }
        if (partial.cursor.rows_left * heading->width >= LAZY_CELLS_MIN && !may_have_outdated_body(heading)) {
            table->flags |= TABLE_PARTLY_READ;
            table->capacity = (uint32_t)(table->count - partial.cursor.rows_left);
            vector_push(stored->engine, &stored->partial_tables, partial);
            break;
        }
    }
    table->flags |= heading->traits & TRAIT_COMMITTED ? TABLE_COMMITTED : 0;
    return true;
}

static struct partial_table *find_partial(const struct stored *stored, const struct table *table)
{
    struct partial_table *partial = vector_top(&stored->partial_tables);
    while (partial->table != table)
        partial--;
    return partial;
}

void reuse_forget(void *context, struct engine *engine, struct table *table)
{
    (void)engine;
    struct stored *stored = context;
    struct partial_table *partial = find_partial(stored, table);
    *partial = vector_pop(&stored->partial_tables);
}

static bool is_same_table(const struct table *table, const void *other)
{
    return table == other;
}

void reuse_read_more(void *context, struct engine *engine, struct table *table)
{
    struct partial_table *partial = find_partial(context, table);
    /* The checksums were right, so this fails only if the bytes were already wrong when they were stored. */
    if (!read_some_rows(engine, partial)) {
        reuse_condemn(context, partial->segment);
        tables_drop(engine, table_owner(table), is_same_table, table);
        raise_explained(engine, atom_named(engine, "system_error"),
                        "a stored table is damaged, and has been dropped; ask again");
    }
    table->capacity = (uint32_t)(table->count - partial->cursor.rows_left);
    if (partial->cursor.rows_left == 0) {
        table->flags &= (uint16_t)~TABLE_PARTLY_READ;
        reuse_forget(context, engine, table);
    }
}

struct lookup {
    struct stored *stored;
    struct table *table;
    const struct call_index *index;
};

/*
 * Accepts or refuses a table that has been read. A refused one is outdated but not damaged, so its segment
 * is not condemned.
 */
static bool accept_table(struct engine *engine, struct table *table, const struct table_heading *heading,
                         term doubts)
{
    if (may_have_outdated_body(heading) && has_outdated_body(engine, table)) {
        empty_table(engine, table);
        return false;
    }
    if (doubts != ATOM_NIL)
        doubts_attach(engine, table, doubts);
    return true;
}

static bool try_candidate(void *context, struct listed_segment *listed, size_t number)
{
    const struct lookup *lookup = context;
    struct table *table = lookup->table;
    struct partial_table partial = {
        table, reuse_open_segment(lookup->stored, &lookup->index->fingerprint, listed->name)};
    struct table_heading heading;
    if (partial.segment &&
        segment_reader_open_table(partial.segment->reader, number, &heading, &partial.cursor)) {
        bool has_doubts = heading.traits & TRAIT_DOUBTS;
        if (heading.key_size != table_key_size(table) + has_doubts ||
            !cells_equal(heading.key, table->key, table_key_size(table)))
            return false;
        term doubts = has_doubts ? heading.key[table_key_size(table)] : ATOM_NIL;
        if (is_doubt_list(lookup->stored->engine, doubts) && read_table(lookup->stored, partial, &heading))
            return accept_table(lookup->stored->engine, table, &heading, doubts);
    }
    listed->is_gone = true;
    if (partial.segment)
        reuse_condemn(lookup->stored, partial.segment);
    return false;
}

static inline bool search_index(struct stored *stored, struct table *table, struct call_index *index)
{
    if (unlikely(!index->is_current))
        call_index_refresh(index, stored->shelf);
    if (call_index_is_empty(index))
        return false;
    struct lookup lookup = {stored, table, index};
    uint32_t hash = call_hash(&stored->hasher, table->key, table_key_size(table));
    return call_index_search(index, stored->shelf, hash, try_candidate, &lookup);
}

static inline bool search(struct stored *stored, struct table *table, struct scope_state *state,
                          enum reach reach)
{
    struct call_index *index = &state->indexes[reach];
    if (unlikely(!scope_state_is_current(stored, state, reach))) {
        if (state->changes >= CHANGES_MAX)
            return false;
        scope_state_update(stored, table->scope, state, reach);
    }
    if (!search_index(stored, table, index))
        return false;
    table->version = version_of_index(stored, index);
    return true;
}

bool reuse_version(struct stored *stored, struct table *table, uint32_t version)
{
    struct version *kept = &stored->versions.items[version - 1];
    kept->index.is_current &= kept->refresh == stored->refreshes;
    kept->refresh = stored->refreshes;
    table->version = version;
    return search_index(stored, table, &kept->index);
}

/*
 * A signpost is empty. It is fetched so that the store counts it as used, and keeps it as long as the tables
 * that it points to.
 */
static bool try_signpost(void *context, struct listed_segment *listed, size_t number)
{
    (void)number;
    const struct lookup *lookup = context;
    listed->is_gone = !reuse_open_segment(lookup->stored, &lookup->index->fingerprint, listed->name);
    return !listed->is_gone;
}

bool reuse_has_signpost(struct stored *stored, struct scope_state *state, uint32_t hash)
{
    struct call_index *index = &state->indexes[REACH_SCOPE];
    return call_index_search(index, stored->shelf, hash, try_signpost, &(struct lookup){stored, NULL, index});
}

static inline enum reach signposted(struct stored *stored, struct scope_state *state)
{
    if (unlikely(!state->is_signpost_sought)) {
        state->signposted = reuse_has_signpost(stored, state, SIGNPOST_HASH) ? REACH_PROGRAM : REACH_SCOPE;
        if (state->signposted != REACH_SCOPE && reuse_has_signpost(stored, state, HOST_SIGNPOST_HASH))
            state->signposted |= REACH_HOST;
        state->has_checkpoints = reuse_has_signpost(stored, state, CHECKPOINT_SIGNPOST_HASH);
        stored->engine->tabling->may_resume |= state->has_checkpoints;
        state->is_signpost_sought = true;
    }
    return state->signposted;
}

struct scope_state *reuse_state_to_search(struct stored *stored, const struct table *table)
{
    struct scope_state *state = scope_state_refresh(stored, scope_state_of(stored, table->scope));
    if (unlikely(state->changes >= CHANGES_MAX) && !scope_state_is_current(stored, state, REACH_SCOPE))
        return NULL;
    return scope_state_refresh(stored, scope_state_of_table(stored, table));
}

bool reuse_may_have_record(void *context, struct table *table)
{
    struct stored *stored = context;
    if (!(scope_traits(stored->engine, table->scope) & MAY_READ_INPUTS) ||
        !reuse_state_to_search(stored, table))
        return false;
    struct call_index *index = record_index(stored, table);
    if (unlikely(!index->is_current))
        call_index_refresh(index, stored->shelf);
    return !call_index_is_empty(index);
}

static inline bool search_all(struct stored *stored, struct table *table)
{
    struct scope_state *state = reuse_state_to_search(stored, table);
    if (!state)
        return false;
    if (search(stored, table, state, REACH_SCOPE))
        return true;
    enum reach farthest = signposted(stored, state);
    for (enum reach reach = REACH_PROGRAM; reach <= farthest; reach++) {
        if (search(stored, table, state, reach)) {
            table->effects |= effects_of_reach(reach);
            return true;
        }
    }
    return false;
}

/*
 * Tells other sessions that this one is computing a call, or waits for one that is and searches again. Only
 * a query's first miss is claimed, since a session that waits for that then finds all the query's tables.
 */
static bool claim_and_search(struct stored *stored, struct table *table)
{
    const struct scope_state *state = reuse_state_to_search(stored, table);
    if (!state)
        return false;
    /* The outline only counts a large predicate's clauses, so by itself it would confuse sets of data. */
    struct fingerprint program = state->indexes[REACH_SCOPE].fingerprint;
    struct fingerprint outline = fingerprint_outline(&stored->fingerprinter);
    for (size_t i = 0; i < sizeof program.bytes; i++)
        program.bytes[i] ^= outline.bytes[i];
    uint32_t hash = call_hash(&stored->hasher, table->key, table_key_size(table));
    stored->has_claimed = true;
    if (!stored->shelf->claim(stored->shelf, &program, hash))
        return false;
    stored->refreshes++;
    return search_all(stored, table);
}

bool reuse_table(void *context, struct engine *engine, struct table *table)
{
    (void)engine;
    struct stored *stored = context;
    return search_all(stored, table) || (!stored->has_claimed && claim_and_search(stored, table));
}
