/* Hands the shelf the complete tables that it does not have. */
#include <endian.h>
#include <stdlib.h>

#include "compile/module.h"
#include "syntax/writer.h"
#include "table/doubt.h"
#include "table/stored/record.h"

/* After so many tables that could not be written, the rest wait for the next time. */
#define SETBACKS_MAX 4

struct deferred_table {
    struct call_index *index;
    size_t place;
};

struct saving {
    struct stored *stored;
    struct segment_writer *writer;
    struct call_index *index; /* whose fingerprint is being written */
    struct text predicate;
    VECTOR(struct table *) unfinished; /* marked as saved, but in a segment that has not ended */
    struct table *culprit;             /* the one being written */
};

static struct predicate_state *predicate_state_of(struct engine *engine, struct tabled_predicate *tabled)
{
    if (!tabled->store_state)
        tabled->store_state = memory_allocate_zeroed(engine, sizeof(struct predicate_state));
    return tabled->store_state;
}

static inline enum reach reach_of(const struct table *table)
{
    return reach_of_effects(table->effects);
}

static inline struct call_index *index_for(struct stored *stored, const struct table *table)
{
    struct scope_state *state = scope_state_of_table(stored, table);
    if (unlikely(!scope_state_is_current(stored, state, reach_of(table))))
        scope_state_update(stored, table->scope, state, reach_of(table));
    return &state->indexes[reach_of(table)];
}

static void finish_segment(struct saving *saving)
{
    segment_writer_finish(saving->writer);
    saving->unfinished.count = 0;
    saving->index = NULL;
}

void signpost_put_up(struct shelf *shelf, const struct fingerprint *fingerprint, struct text predicate,
                     struct text hashes)
{
    shelf->begin(shelf, fingerprint, predicate);
    shelf->add_block(shelf, text_of(""));
    shelf->end(shelf, 0, 0, hashes);
}

static void put_up_signpost(const struct saving *saving, const struct table *table, uint32_t signpost)
{
    const struct scope_state *state = scope_state_of_table(saving->stored, table);
    uint32_t hash = htole32(signpost);
    signpost_put_up(saving->stored->shelf, &state->indexes[REACH_SCOPE].fingerprint, saving->predicate,
                    (struct text){(const char *)&hash, sizeof hash});
}

static void start_on(struct saving *saving, struct call_index *index, const struct table *table)
{
    finish_segment(saving);
    if (reach_of(table) != REACH_SCOPE)
        put_up_signpost(saving, table, SIGNPOST_HASH);
    if (reach_of(table) & REACH_HOST)
        put_up_signpost(saving, table, HOST_SIGNPOST_HASH);
    segment_writer_start(saving->writer, &index->fingerprint, saving->predicate, SEGMENT_OF_TABLES);
    saving->index = index;
}

static inline struct table_heading heading_of(struct engine *engine, const struct table *table)
{
    struct table_heading heading = {table->key, table_key_size(table), table->notes, table_stride(table),
                                    table->count};
    if (table->flags & TABLE_COMMITTED)
        heading.traits |= TRAIT_COMMITTED;
    if (table->notes > 0 && heading.width * heading.row_count >= LAZY_CELLS_MIN)
        heading.traits |= TRAIT_CURRENT_BODIES;
    if (unlikely(table->flags & TABLE_DOUBTFUL)) {
        heading.remark = doubts_of(engine, table);
        heading.traits |= TRAIT_DOUBTS;
    }
    return heading;
}

static inline void save_table(struct saving *saving, struct call_index *index, struct table *table)
{
    if (unlikely(index != saving->index))
        start_on(saving, index, table);
    struct table_heading heading = heading_of(saving->stored->engine, table);
    saving->culprit = table;
    if (segment_writer_add_table(saving->writer, &heading) == 0)
        saving->unfinished.count = 0;
    segment_writer_add_table_rows(saving->writer, table, 0, table->count);
    vector_push(saving->stored->engine, &saving->unfinished, table);
    table->version = version_of_index(saving->stored, index);
    table_note_saved(table);
}

static int compare_deferred(const void *left_item, const void *right_item)
{
    const struct deferred_table *left = left_item;
    const struct deferred_table *right = right_item;
    int order = memcmp(&left->index->fingerprint, &right->index->fingerprint, sizeof(struct fingerprint));
    return order ? order : (left->place < right->place) - (left->place > right->place);
}

struct text predicate_label(struct engine *engine, struct buffer *buffer,
                            const struct tabled_predicate *tabled)
{
    buffer->count = 0;
    write_term(engine, buffer,
               qualify_if_named(engine, tabled->predicate->module, functor_name(tabled->predicate->functor)),
               (struct write_options){.quoted = true});
    buffer_add_format(engine, buffer, "/%zu", tabled->arity);
    return buffer_text(buffer);
}

/*
 * Saves from the newest table back. The unsaved ones are mostly at the end of the set. Those that the query
 * itself called are the oldest, so they land in the newest segment, where a lookup starts.
 */
static void save_predicate(struct saving *saving, struct tabled_predicate *tabled)
{
    struct engine *engine = saving->stored->engine;
    struct table **tables = tabled->set.tables.items;
    struct buffer name = {0};
    VECTOR(struct deferred_table) deferred = {0};
    predicate_state_of(engine, tabled)->is_unconfirmed = true;
    saving->predicate = predicate_label(engine, &name, tabled);
    for (size_t place = tabled->set.tables.count; place-- > 0 && tabled->unsaved > deferred.count;) {
        __builtin_prefetch(tables[place > 8 ? place - 8 : 0]);
        if (!table_is_unsaved(tables[place]))
            continue;
        struct call_index *index = index_for(saving->stored, tables[place]);
        if (!saving->index || index == saving->index)
            save_table(saving, index, tables[place]);
        else
            scratch_push(engine, &deferred, {index, place});
    }
    if (deferred.count > 0)
        qsort(deferred.items, deferred.count, sizeof *deferred.items, compare_deferred);
    vector_each (table, &deferred)
        save_table(saving, table->index, tables[table->place]);
    finish_segment(saving);
    saving->culprit = NULL;
    scratch_free(engine, deferred.items);
    buffer_free(engine, &name);
}

static bool has_unsaved_tables(const struct engine *engine)
{
    for (size_t i = 0; i < tabled_count(engine); i++)
        if (tabled_at(engine, i)->unsaved > 0)
            return true;
    return false;
}

static enum status save_all(struct engine *engine, void *data)
{
    struct saving *saving = data;
    poll_interrupt(engine);
    /*
     * Refresh only if there is something to save. The program may be halfway through replacing its facts,
     * and a refresh now would outdate tables that will turn out unchanged.
     */
    if (!has_unsaved_tables(engine))
        return STATUS_SUCCESS;
    tables_refresh(engine);
    /* Tables that are waiting to grow lack answers but are not marked as stale, so save nothing yet. */
    if (engine->tabling->growth.is_due || engine->tabling->growth.wakings.count > 0)
        return STATUS_SUCCESS;
    for (size_t i = 0; i < tabled_count(engine); i++) {
        if (tabled_at(engine, i)->unsaved == 0)
            continue;
        if (!saving->writer)
            saving->writer = segment_writer_create(engine, saving->stored->shelf, &saving->stored->hasher);
        save_predicate(saving, tabled_at(engine, i));
    }
    if (saving->writer)
        records_save(saving->stored, saving->writer);
    return STATUS_SUCCESS;
}

/* Gives NULL if all went well, or if it was interrupted. */
static const char *try_saving(struct stored *stored)
{
    struct engine *engine = stored->engine;
    struct saving saving = {stored};
    const char *trouble = NULL;
    if (engine_protect(engine, save_all, &saving) != STATUS_SUCCESS && !engine->interrupt)
        trouble = engine->ball == NO_TERM ? "there was not the memory to store a table"
                                          : "a table holds a row or a term too large to store";
    vector_each (table, &saving.unfinished) {
        (*table)->flags &= (uint16_t)~TABLE_SAVED;
        (*table)->version = 0;
        table_owner(*table)->unsaved++;
    }
    if (trouble && saving.culprit) {
        predicate_state_of(engine, table_owner(saving.culprit))->trouble = trouble;
        table_note_saved(saving.culprit);
    }
    vector_free(engine, &saving.unfinished);
    segment_writer_free(saving.writer);
    return trouble;
}

const char *stored_save(struct engine *engine)
{
    struct stored *stored = stored_of(engine);
    reuse_close_segments(stored);
    const char *trouble = stored->writable ? try_saving(stored) : NULL;
    for (int setbacks = 1; trouble && setbacks < SETBACKS_MAX && try_saving(stored);)
        setbacks++;
    return trouble;
}

void stored_confirm(struct engine *engine, bool all_kept)
{
    for (size_t i = 0; i < tabled_count(engine); i++) {
        struct predicate_state *state = tabled_at(engine, i)->store_state;
        if (!state || !state->is_unconfirmed)
            continue;
        state->is_unconfirmed = false;
        if (!all_kept)
            state->trouble = "the store could not be written";
    }
}
