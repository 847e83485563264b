/*
 * Rebuilds a component from its image. Each number is checked before it is used, and each reference at the
 * end.
 */
#include "chr/chr.h"
#include "table/answer_batch.h"
#include "table/call.h"
#include "table/checkpoint/image.h"
#include "table/doubt.h"
#include "table/inputs.h"
#include "table/stored/state.h"
#include "table/watch.h"

/* Far beyond what a session counts to, and far from overflowing. */
#define SERIAL_MAX ((size_t)1 << 56)

static void take_outline(struct stream_reader *stream, struct tabled_predicate *tabled)
{
    term outline = take_cell(stream);
    if (tabled)
        outline_add(stream->engine, tabled, outline);
}

/* The list may name predicates that the component never reaches and this session lacks. Those are skipped. */
static void take_sharing(struct stream_reader *stream)
{
    while (take_flag(stream)) {
        const struct predicate *predicate = take_predicate(stream);
        struct tabled_predicate *tabled = predicate ? tabled_of(predicate) : NULL;
        bool is_shared = take_flag(stream), widening_lost = take_flag(stream);
        if (tabled) {
            tabled->is_shared |= is_shared;
            tabled->widening_lost = widening_lost;
        }
        for (size_t count = take_count(stream); count > 0; count--)
            take_outline(stream, tabled);
    }
}

static void take_surroundings(struct image_reader *reader)
{
    struct stream_reader *stream = &reader->stream;
    struct engine *engine = stream->engine;
    reader->effects = (unsigned)take_below(stream, UINT8_MAX + 1);
    expect(stream, !(reader->effects & (EFFECT_IMPURE | EFFECT_GROWN)));
    top_component(engine->tabling)->has_committed = take_flag(stream);
    if (take_flag(stream))
        database_rewrite_bodies(engine, watched_body);
    if (take_flag(stream))
        engine->copied_module = ATOM_NIL;
    /*
     * Integer propagators are stamped with serial numbers, so this session must not give out the saved ones.
     */
    size_t serial = take_below(stream, SERIAL_MAX);
    if (engine->memory.next_serial < serial)
        engine->memory.next_serial = serial;
    chr_reserve_identifiers(engine, take_below(stream, SERIAL_MAX));
    reader->doubts = take_cell(stream);
    expect(stream, is_doubt_list(engine, reader->doubts));
    take_sharing(stream);
}

static bool is_constraint_list(term constraints)
{
    for (; is_pair(constraints); constraints = cells_of(constraints)[1])
        if (!has_functor(cells_of(constraints)[0], FUNCTOR(ATOM_MINUS, 2)))
            return false;
    return constraints == ATOM_NIL;
}

/* The call is built and interned again, which shows that it is a key, and counts its columns. */
static void take_new_table(struct stream_reader *stream)
{
    struct engine *engine = stream->engine;
    const struct predicate *predicate = take_predicate(stream);
    struct tabled_predicate *tabled = predicate ? tabled_of(predicate) : NULL;
    expect(stream, tabled);
    term *heap_top = engine->heap_top;
    term *key = heap_allocate(engine, tabled->arity + 1), *arguments = heap_allocate(engine, tabled->arity);
    take_cells(stream, key, tabled->arity + 1);
    key_instantiate(engine, tabled, key, arguments, &engine->tabling->variables, NULL);
    struct call call = call_make(engine, tabled, arguments, ATOM_NIL);
    expect(stream, cells_equal(engine->tabling->cells.items, key, tabled->arity) &&
                       is_constraint_list(key[tabled->arity]));
    engine->tabling->cells.items[tabled->arity] = key[tabled->arity];
    engine->heap_top = heap_top;
    if (!call_join_component(engine, call))
        stream_unfit(stream);
}

static uint32_t take_atom(struct image_reader *reader)
{
    size_t count = reader->stream.engine->tabling->atoms.count - reader->first_atom;
    return (uint32_t)(reader->first_atom + take_below(&reader->stream, count));
}

static void take_atoms(struct image_reader *reader)
{
    struct stream_reader *stream = &reader->stream;
    struct engine *engine = stream->engine;
    struct tabling *tabling = engine->tabling;
    /* Atoms without a table or a rule take the place of those that outer components had. */
    while (tabling->atoms.count < reader->first_atom)
        residual_atom_new(engine, NULL, NO_POSITION);
    for (size_t count = take_count(stream); count > 0; count--) {
        size_t position = take_below(stream, member_count(engine) + 1);
        uint32_t row = (uint32_t)take_count(stream) - 1;
        residual_atom_new(engine, position > 0 ? member_at(engine, position - 1)->table : NULL, row);
    }
    while (take_flag(stream))
        tabling->atoms.items[take_atom(reader)].is_true = true;
}

/* The rules of a table that was discarded are still there, and are never asked for their bodies. */
static void take_rule(struct image_reader *reader)
{
    struct stream_reader *stream = &reader->stream;
    struct tabling *tabling = stream->engine->tabling;
    uint32_t head = take_atom(reader);
    bool is_dead = !tabling->atoms.items[head].table;
    term delays = take_cell(stream);
    expect(stream, is_dead || are_delays_sound(reader, delays, SIZE_MAX));
    vector_push(stream->engine, &tabling->rules, {head, tabling->literals.count, delays});
    for (size_t count = take_count(stream); count > 0; count--) {
        term literal = take_cell(stream);
        expect(stream, is_dead || (is_literal_sound(reader, literal) && delayed_literal(literal) == literal));
        if (!is_dead)
            vector_push(stream->engine, &tabling->literals, literal);
    }
}

static void make_room(struct engine *engine, struct table *table, size_t notes)
{
    size_t capacity =
        table->count < table->capacity ? table->capacity : table->capacity + table->capacity / 4 + 4;
    if (capacity != table->capacity || notes != table->notes)
        table_reshape(engine, table, capacity, notes);
}

static void check_columns(struct stream_reader *stream, const struct table *table, const term *cells)
{
    for (size_t i = 0; !(table->flags & TABLE_HAS_PATTERNS) && i < table->width; i++)
        expect(stream, !is_pattern(stream->engine, cells[i]));
}

static void take_row(struct stream_reader *stream, struct table *table, size_t row, term *cells)
{
    take_cells(stream, cells, table_stride(table));
    check_columns(stream, table, cells);
    term constraints = row_note(table, cells, NOTE_CONSTRAINTS);
    expect(stream, is_constraint_list(constraints) || constraints == ROW_PROVISIONAL);
    bool is_new = row == table->count;
    if (is_new)
        make_room(stream->engine, table, table->notes);
    table_write(stream->engine, table, row, cells, table_stride(table));
    table->count += is_new;
    stream->engine->tabling->counts.answers += is_new;
}

static void take_rows(struct stream_reader *stream, struct table *table)
{
    struct engine *engine = stream->engine;
    size_t notes = take_below(stream, NOTE_COUNT + 1), first = take_below(stream, table->count + 1);
    size_t end = first + take_below(stream, table->width + notes > 0 ? TABLE_ROWS_MAX : 2 - first);
    expect(stream, notes >= table->notes && end >= table->count);
    if (notes > table->notes)
        make_room(engine, table, notes);
    vector_reserve(engine, &engine->tabling->cells, table_stride(table));
    for (size_t row = first; row < end; row++)
        take_row(stream, table, row, engine->tabling->cells.items);
    while (take_flag(stream)) {
        size_t row = take_below(stream, notes > 0 ? first : 0);
        table_set_note(engine, table, row, NOTE_CONDITIONS, take_cell(stream));
    }
}

static void take_batch(struct stream_reader *stream, struct evaluation *evaluation)
{
    if (evaluation->batch)
        evaluation->batch->count = 0;
    size_t count = take_below(stream, evaluation->table->count > UNBATCHED_ROWS_MAX ? BATCH_ROWS : 1);
    for (; count > 0; count--) {
        term *cells = batch_next_row(stream->engine, evaluation);
        take_cells(stream, cells, evaluation->table->width);
        check_columns(stream, evaluation->table, cells);
        evaluation->batch->count++;
    }
}

static void take_changed_table(struct image_reader *reader)
{
    struct stream_reader *stream = &reader->stream;
    size_t position = take_below(stream, member_count(stream->engine));
    struct evaluation *evaluation = member_at(stream->engine, position);
    struct table *table = evaluation->table;
    size_t traits = take_count(stream);
    table->flags |= traits & (TABLE_HAS_PATTERNS | TABLE_NARROWED);
    table->flags |= position > 0 && (traits & TABLE_DERIVED) ? TABLE_DERIVED | TABLE_SAVED : 0;
    evaluation->has_constrained = traits & TRAIT_HAS_CONSTRAINED;
    evaluation->has_true_answer = traits & TRAIT_HAS_TRUE_ANSWER;
    evaluation->is_proved = traits & TRAIT_IS_PROVED;
    evaluation->is_cut_short = traits & TRAIT_IS_CUT_SHORT;
    take_rows(stream, table);
    evaluation->fed = (uint32_t)take_below(stream, table->count + 1);
    evaluation->judged = (uint32_t)take_below(stream, table->count + 1);
    evaluation->atom = take_flag(stream) ? take_atom(reader) : NO_POSITION;
    term first_conditional = take_cell(stream);
    evaluation->first_conditional = first_conditional == ATOM_NIL ? NO_TERM : first_conditional;
    take_batch(stream, evaluation);
}

static void take_positive_consumers(struct image_reader *reader, site_vector *sites)
{
    struct stream_reader *stream = &reader->stream;
    struct tabling *tabling = stream->engine->tabling;
    for (size_t number; (number = take_below(stream, reader->consumers.count + 2)) > 0;) {
        if (number <= reader->consumers.count) {
            struct consumer *moved = reader->consumers.items[number - 1];
            moved->cursor =
                (uint32_t)take_below(stream, evaluation_at(tabling, moved->producer)->table->count + 1);
            continue;
        }
        struct consumer *consumer = take_consumer(reader, sites);
        consumer->number = (uint32_t)number;
        vector_push(stream->engine, &reader->consumers, consumer);
        consumer_attach(tabling, consumer);
        reader->unlinked = NULL;
    }
}

static void take_waiting(struct image_reader *reader, site_vector *sites, struct consumer_queue *queue,
                         size_t *count)
{
    struct engine *engine = reader->stream.engine;
    for (size_t left = take_below(&reader->stream, *count + 1); *count > left; --*count)
        consumer_free(engine, queue_take(queue));
    for (; take_flag(&reader->stream); ++*count) {
        struct consumer *consumer = take_consumer(reader, sites);
        consumer->number = UINT32_MAX;
        consumer->is_negative = queue == &top_component(engine->tabling)->negations;
        queue_add(queue, consumer);
        reader->unlinked = NULL;
    }
}

/* A consumer that is in the queue has another after it, or is the last. */
static void take_ready(struct image_reader *reader, struct consumer_queue *ready)
{
    for (struct consumer *consumer; (consumer = queue_take(ready));)
        consumer->next_ready = NULL;
    ready->last = NULL;
    for (size_t number; (number = take_below(&reader->stream, reader->consumers.count + 1)) > 0;) {
        struct consumer *consumer = reader->consumers.items[number - 1];
        expect(&reader->stream, !consumer->next_ready && consumer != ready->last);
        queue_add(ready, consumer);
    }
}

static void take_changed(struct stream_reader *stream, struct component *component)
{
    struct tabling *tabling = stream->engine->tabling;
    for (; component->first_changed != NO_POSITION;
         component->first_changed = evaluation_at(tabling, component->first_changed)->next_changed)
        evaluation_at(tabling, component->first_changed)->is_changed = false;
    for (size_t number; (number = take_below(stream, member_count(stream->engine) + 1)) > 0;) {
        expect(stream, !member_at(stream->engine, number - 1)->is_changed);
        note_first_change(tabling, member_at(stream->engine, number - 1));
    }
}

static void forget_fed(struct image_reader *reader)
{
    if (reader->fed_now)
        consumer_free(reader->stream.engine, reader->fed_now);
    reader->fed = reader->fed_now = NULL;
}

static void take_fed(struct image_reader *reader, site_vector *sites)
{
    forget_fed(reader);
    size_t number = take_below(&reader->stream, reader->consumers.count + 1);
    if (number == 0)
        return;
    reader->fed = reader->consumers.items[number - 1];
    reader->fed_now = take_consumer(reader, sites);
    reader->unlinked = NULL;
    expect(&reader->stream, reader->fed_now->producer == reader->fed->producer);
}

void image_read(struct image_reader *reader)
{
    struct stream_reader *stream = &reader->stream;
    struct engine *engine = stream->engine;
    site_vector sites = {0};
    take_surroundings(reader);
    for (size_t count = take_count(stream); count > 0; count--)
        take_new_table(stream);
    take_atoms(reader);
    for (size_t count = take_count(stream); count > 0; count--)
        take_rule(reader);
    while (take_flag(stream))
        take_changed_table(reader);
    take_positive_consumers(reader, &sites);
    struct component *component = top_component(engine->tabling);
    take_waiting(reader, &sites, &component->negations, &reader->negation_count);
    take_waiting(reader, &sites, &component->fallbacks, &reader->fallback_count);
    take_ready(reader, &component->ready);
    take_changed(stream, component);
    component->first_unjudged = component->leader + (uint32_t)take_below(stream, member_count(engine) + 1);
    take_fed(reader, &sites);
    scratch_free(engine, (void *)sites.items);
}

static bool is_atom_of(const struct tabling *tabling, uint64_t atom, const struct table *table, size_t row)
{
    return atom < tabling->atoms.count && tabling->atoms.items[atom].table == table &&
           tabling->atoms.items[atom].row == row;
}

static bool is_sound_evaluation(const struct tabling *tabling, const struct evaluation *evaluation)
{
    const struct table *table = evaluation->table;
    for (size_t row = 0; table->notes > 0 && row < table->count; row++) {
        term state = row_state(table, row);
        if (is_small(state) ? !is_atom_of(tabling, (uint64_t)small_value(state), table, row)
                            : state != ATOM_NIL && state != ANSWER_REMOVED)
            return false;
        if (table_note(table, row, NOTE_CONSTRAINTS) == ROW_PROVISIONAL &&
            evaluation->first_conditional == NO_TERM)
            return false;
    }
    return (evaluation->atom == NO_POSITION || is_atom_of(tabling, evaluation->atom, table, NO_POSITION)) &&
           (evaluation->is_changed || !has_batched_answers(evaluation));
}

void image_finish(struct image_reader *reader, struct image *image)
{
    struct engine *engine = reader->stream.engine;
    struct tabling *tabling = engine->tabling;
    for (size_t i = reader->first_atom; i < tabling->atoms.count; i++) {
        struct residual_atom atom = tabling->atoms.items[i];
        expect(&reader->stream, !atom.table || atom.row == NO_POSITION ||
                                    (atom.row < atom.table->count && atom.table->notes > 0));
    }
    for (size_t position = 0; position < member_count(engine); position++) {
        expect(&reader->stream, is_sound_evaluation(tabling, member_at(engine, position)));
        answer_set_index(engine, member_at(engine, position));
    }
    image->first_atom = reader->first_atom;
    vector_each (consumer, &reader->consumers)
        vector_push(engine, &image->cursors, (*consumer)->cursor);
    image_note(engine, image);
    doubts_share(engine, reader->doubts);
}

const code *image_enter(struct image_reader *reader)
{
    struct engine *engine = reader->stream.engine;
    struct tabling *tabling = engine->tabling;
    stop_recording(top_component(tabling));
    /* Nothing says any more where its meta-calls went, so any change to the program must reach it. */
    engine->effects = reader->effects | effects_of_reach(reach_of_effects(reader->effects));
    tabling->counts.resumed += member_count(engine);
    tabling->current = top_component(tabling)->leader;
    if (!reader->fed)
        return control_fail(engine);
    consumer_restore(engine, reader->fed_now);
    return feed_consumer(engine, reader->fed);
}

void image_reader_free(struct image_reader *reader)
{
    struct engine *engine = reader->stream.engine;
    forget_fed(reader);
    if (reader->unlinked)
        consumer_free(engine, reader->unlinked);
    vector_free(engine, &reader->consumers);
    segment_reader_free(reader->stream.segment);
}
