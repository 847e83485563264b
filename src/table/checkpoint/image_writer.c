#include "chr/chr.h"
#include "table/answer_batch.h"
#include "table/checkpoint/image.h"
#include "table/doubt.h"

/* What a new table costs beside its key and its rows, in cells. */
#define TABLE_CELLS 16

/* A conditional row keeps its atom, so this is all that can change of a row that a consumer has seen. */
enum row_kind {
    ROW_TRUE,
    ROW_CONDITIONAL,
    ROW_REMOVED,
};

struct image_writer {
    struct engine *engine;
    struct stream_writer *stream;
    struct image *image;
    const struct component *component;
    struct written_sites sites;
};

static enum row_kind kind_of_row(const struct table *table, size_t row)
{
    term state = row_state(table, row);
    return state == ATOM_NIL ? ROW_TRUE : is_small(state) ? ROW_CONDITIONAL : ROW_REMOVED;
}

static uint32_t traits_of(const struct evaluation *evaluation)
{
    return (evaluation->table->flags & IMAGE_TABLE_FLAGS) |
           (evaluation->has_constrained ? TRAIT_HAS_CONSTRAINED : 0) |
           (evaluation->has_true_answer ? TRAIT_HAS_TRUE_ANSWER : 0) |
           (evaluation->is_proved ? TRAIT_IS_PROVED : 0) |
           (evaluation->is_cut_short ? TRAIT_IS_CUT_SHORT : 0);
}

static const struct table_shadow *shadow_at(const struct image *image, size_t position)
{
    static const struct table_shadow none = {.atom = NO_POSITION, .traits = UINT32_MAX};
    return position < image->tables.count ? &image->tables.items[position] : &none;
}

/* A moded table overwrites the rows that no consumer has seen. */
static size_t first_new_row(const struct evaluation *evaluation, const struct table_shadow *shadow)
{
    return evaluation->flags & TABLED_MODED ? shadow->fed : shadow->count;
}

/* The first row from `row` on, and before `end`, whose state has changed; or else `end`. */
static size_t next_changed_row(const struct table *table, const struct table_shadow *shadow, size_t row,
                               size_t end)
{
    while (table->notes > 0 && row < end &&
           kind_of_row(table, row) == (row < shadow->states.count ? shadow->states.items[row] : ROW_TRUE))
        row++;
    return table->notes > 0 ? row : end;
}

/* A component that has merged into this one may have numbered its consumers for an image of its own. */
static bool is_in_image(const struct engine *engine, const struct image *image,
                        const struct consumer *consumer)
{
    return consumer->number != 0 &&
           consumer->owner - top_component(engine->tabling)->leader < image->tables.count;
}

struct growth_count {
    const struct engine *engine;
    const struct image *image;
    size_t cells;
};

static void count_consumer(void *context, const struct consumer *consumer)
{
    struct growth_count *count = context;
    if (consumer->owner >= top_component(count->engine->tabling)->leader &&
        !is_in_image(count->engine, count->image, consumer))
        count->cells += consumer->size + consumer->frame_count;
}

size_t image_growth(struct engine *engine, const struct image *image)
{
    struct growth_count count = {engine, image, (member_count(engine) - image->tables.count) * TABLE_CELLS};
    for (size_t position = 0; position < member_count(engine); position++) {
        const struct evaluation *evaluation = member_at(engine, position);
        count.cells += (evaluation->table->count - first_new_row(evaluation, shadow_at(image, position))) *
                       table_stride(evaluation->table);
    }
    consumers_visit(engine, count_consumer, &count);
    return count.cells;
}

static void put_sharing(const struct image_writer *writer)
{
    vector_each (place, &writer->engine->tabling->predicates) {
        const struct tabled_predicate *tabled = *place;
        if (!tabled->is_shared && !tabled->widening_lost && tabled->outlines.count == 0)
            continue;
        put_number(writer->stream, true);
        put_predicate(writer->stream, tabled->predicate);
        put_number(writer->stream, tabled->is_shared);
        put_number(writer->stream, tabled->widening_lost);
        put_number(writer->stream, tabled->outlines.count);
        put_cells(writer->stream, tabled->outlines.items, tabled->outlines.count);
    }
    put_number(writer->stream, false);
}

static void put_surroundings(const struct image_writer *writer)
{
    struct engine *engine = writer->engine;
    put_number(writer->stream, engine->effects);
    put_number(writer->stream, writer->component->has_committed);
    put_number(writer->stream, engine->database->rewrite_body != NULL);
    put_number(writer->stream, engine->copied_module != NO_TERM);
    put_number(writer->stream, engine->memory.next_serial);
    put_number(writer->stream, chr_identifiers_used(engine));
    put_cell(writer->stream, doubts_of_component(engine));
    put_sharing(writer);
}

/* The leader is left out, since its call is the one by which the checkpoint is found. */
static void put_new_tables(const struct image_writer *writer)
{
    size_t first = writer->image->tables.count > 0 ? writer->image->tables.count : 1;
    put_number(writer->stream, member_count(writer->engine) - first);
    for (size_t position = first; position < member_count(writer->engine); position++) {
        const struct table *table = member_at(writer->engine, position)->table;
        put_predicate(writer->stream, table_owner(table)->predicate);
        put_cells(writer->stream, table->key, table_key_size(table));
    }
}

static void put_atoms(const struct image_writer *writer)
{
    const struct tabling *tabling = writer->engine->tabling;
    struct image *image = writer->image;
    size_t count = tabling->atoms.count - image->first_atom;
    image->premises |= count > 0 ? PREMISE_FIRST_ATOM : 0;
    put_number(writer->stream, count - image->atoms.count);
    for (size_t i = image->atoms.count; i < count; i++) {
        struct residual_atom atom = tabling->atoms.items[image->first_atom + i];
        put_number(writer->stream, atom.table ? 1 + atom.table->position - writer->component->leader : 0);
        put_number(writer->stream, (uint32_t)(atom.row + 1));
    }
    for (size_t i = 0; i < count; i++) {
        if (tabling->atoms.items[image->first_atom + i].is_true &&
            !(i < image->atoms.count && image->atoms.items[i])) {
            put_number(writer->stream, true);
            put_number(writer->stream, i);
        }
    }
    put_number(writer->stream, false);
}

static void put_rules(const struct image_writer *writer)
{
    const struct tabling *tabling = writer->engine->tabling;
    size_t first = writer->component->first_rule + writer->image->rules;
    put_number(writer->stream, tabling->rules.count - first);
    for (size_t i = first; i < tabling->rules.count; i++) {
        const struct residual_rule *rule = &tabling->rules.items[i];
        size_t end = i + 1 < tabling->rules.count ? rule[1].first_literal : tabling->literals.count;
        if (rule->head < writer->image->first_atom)
            stream_refuse(writer->stream);
        put_number(writer->stream, rule->head - writer->image->first_atom);
        put_cell(writer->stream, rule->delays);
        put_number(writer->stream, end - rule->first_literal);
        for (size_t literal = rule->first_literal; literal < end; literal++)
            put_cell(writer->stream, tabling->literals.items[literal]);
    }
}

static bool has_changed(const struct evaluation *evaluation, const struct table_shadow *shadow)
{
    const struct table *table = evaluation->table;
    return first_new_row(evaluation, shadow) < table->count || shadow->fed != evaluation->fed ||
           shadow->atom != evaluation->atom || shadow->judged != evaluation->judged ||
           shadow->traits != traits_of(evaluation) || shadow->has_batch || has_batched_answers(evaluation) ||
           next_changed_row(table, shadow, 0, table->count) < table->count;
}

static void put_rows(struct stream_writer *stream, const struct evaluation *evaluation,
                     const struct table_shadow *shadow)
{
    const struct table *table = evaluation->table;
    size_t first = first_new_row(evaluation, shadow);
    put_number(stream, table->notes);
    put_number(stream, first);
    put_number(stream, table->count - first);
    for (size_t row = first; row < table->count; row++)
        put_cells(stream, table_row(table, row), table_stride(table));
    for (size_t row = 0; (row = next_changed_row(table, shadow, row, first)) < first; row++) {
        put_number(stream, true);
        put_number(stream, row);
        put_cell(stream, row_state(table, row));
    }
    put_number(stream, false);
}

/* A batch is saved as a batch, since adding its answers early would change the order of feeding. */
static void put_batch(struct stream_writer *stream, struct evaluation *evaluation)
{
    put_number(stream, has_batched_answers(evaluation) ? evaluation->batch->count : 0);
    if (!has_batched_answers(evaluation))
        return;
    if (evaluation->batch->taken > 0)
        stream_refuse(stream);
    batch_intern(stream->engine, evaluation);
    put_cells(stream, evaluation->batch->cells, (size_t)evaluation->batch->count * evaluation->table->width);
}

static void put_changed_tables(const struct image_writer *writer)
{
    struct stream_writer *stream = writer->stream;
    for (size_t position = 0; position < member_count(writer->engine); position++) {
        struct evaluation *evaluation = member_at(writer->engine, position);
        const struct table_shadow *shadow = shadow_at(writer->image, position);
        if (!has_changed(evaluation, shadow))
            continue;
        put_number(stream, true);
        put_number(stream, position);
        put_number(stream, traits_of(evaluation));
        put_rows(stream, evaluation, shadow);
        put_number(stream, evaluation->fed);
        put_number(stream, evaluation->judged);
        put_number(stream, evaluation->atom != NO_POSITION);
        if (evaluation->atom != NO_POSITION)
            put_number(stream, evaluation->atom - writer->image->first_atom);
        put_cell(stream, evaluation->first_conditional == NO_TERM ? ATOM_NIL : evaluation->first_conditional);
        put_batch(stream, evaluation);
    }
    put_number(stream, false);
}

/* A consumer that is new gets the next number. One that is not has its cursor written, if that has moved. */
static void put_positive_consumer(struct image_writer *writer, struct consumer *consumer)
{
    struct image *image = writer->image;
    if (!is_in_image(writer->engine, image, consumer)) {
        vector_push(writer->engine, &image->cursors, consumer->cursor);
        consumer->number = (uint32_t)image->cursors.count;
        put_number(writer->stream, consumer->number);
        put_consumer(writer->stream, &writer->sites, image, consumer);
    } else if (image->cursors.items[consumer->number - 1] != consumer->cursor) {
        put_number(writer->stream, consumer->number);
        put_number(writer->stream, image->cursors.items[consumer->number - 1] = consumer->cursor);
    }
}

static void put_positive_consumers(struct image_writer *writer)
{
    for (size_t position = 0; position < member_count(writer->engine); position++)
        for (struct consumer *consumer = member_at(writer->engine, position)->consumers; consumer;
             consumer = consumer->next)
            put_positive_consumer(writer, consumer);
    put_number(writer->stream, 0);
}

/*
 * These queues lose consumers only at the front and gain them at the back. So a piece gives how many of the
 * old ones are left, and then the new ones.
 */
static void put_waiting(struct image_writer *writer, struct consumer *next)
{
    size_t left = 0;
    for (; next && is_in_image(writer->engine, writer->image, next); next = next->next_ready)
        left++;
    put_number(writer->stream, left);
    for (; next; next = next->next_ready) {
        next->number = UINT32_MAX;
        put_number(writer->stream, true);
        put_consumer(writer->stream, &writer->sites, writer->image, next);
    }
    put_number(writer->stream, false);
}

static void put_queues(struct image_writer *writer)
{
    const struct component *component = writer->component;
    put_waiting(writer, component->negations.first);
    put_waiting(writer, component->fallbacks.first);
    for (const struct consumer *ready = component->ready.first; ready; ready = ready->next_ready)
        put_number(writer->stream, ready->number);
    put_number(writer->stream, 0);
    for (uint32_t changed = component->first_changed; changed != NO_POSITION;
         changed = evaluation_at(writer->engine->tabling, changed)->next_changed)
        put_number(writer->stream, 1 + changed - component->leader);
    put_number(writer->stream, 0);
    put_number(writer->stream, component->first_unjudged - component->leader);
}

struct fed_writing {
    struct image_writer *writer;
    struct consumer *now;
};

static enum status put_fed_now(struct engine *engine, void *data)
{
    (void)engine;
    const struct fed_writing *writing = data;
    put_consumer(writing->writer->stream, &writing->writer->sites, writing->writer->image, writing->now);
    return STATUS_SUCCESS;
}

/* The consumer that is being fed is saved again, since nb_setarg/3 may have changed its terms meanwhile. */
static void put_fed(struct image_writer *writer, const struct consumer *fed)
{
    struct engine *engine = writer->engine;
    put_number(writer->stream, fed ? fed->number : 0);
    if (!fed)
        return;
    const struct table *table = evaluation_at(engine->tabling, fed->producer)->table;
    cells_copy(control_registers(engine), retry_arguments(engine), table->width);
    struct fed_writing writing = {writer, consumer_capture(engine, table, false)};
    writing.now->owner = fed->owner;
    enum status status = engine_protect(engine, put_fed_now, &writing);
    consumer_free(engine, writing.now);
    if (status == STATUS_EXCEPTION)
        raise_ball(engine, engine->ball);
}

void image_write(struct stream_writer *stream, struct image *image, const struct consumer *fed)
{
    struct engine *engine = stream->engine;
    struct image_writer writer = {engine, stream, image, top_component(engine->tabling), {&image->code_map}};
    if (!(image->premises & PREMISE_FIRST_ATOM))
        image->first_atom = member_at(engine, 0)->first_atom;
    put_surroundings(&writer);
    put_new_tables(&writer);
    put_atoms(&writer);
    put_rules(&writer);
    put_changed_tables(&writer);
    put_positive_consumers(&writer);
    put_queues(&writer);
    put_fed(&writer, fed);
    stream_flush(stream);
    image->premises |= writer.sites.has_library_code ? PREMISE_TABLE_NUMBERS : 0;
    word_map_free(engine, &writer.sites.numbers);
    vector_free(engine, &image->code_map.blocks);
    image->code_map.made_at = 0;
    image_note(engine, image);
}

static void note_table(struct engine *engine, struct table_shadow *shadow,
                       const struct evaluation *evaluation)
{
    const struct table *table = evaluation->table;
    *shadow =
        (struct table_shadow){table->count,       evaluation->fed,       evaluation->atom,
                              evaluation->judged, traits_of(evaluation), has_batched_answers(evaluation),
                              shadow->states};
    shadow->states.count = 0;
    for (size_t row = 0; table->notes > 0 && row < table->count; row++)
        vector_push(engine, &shadow->states, (uint8_t)kind_of_row(table, row));
}

void image_note(struct engine *engine, struct image *image)
{
    const struct tabling *tabling = engine->tabling;
    for (size_t position = 0; position < member_count(engine); position++) {
        if (position == image->tables.count)
            vector_push(engine, &image->tables, {0});
        note_table(engine, &image->tables.items[position], member_at(engine, position));
    }
    image->atoms.count = 0;
    for (size_t atom = image->first_atom; atom < tabling->atoms.count; atom++)
        vector_push(engine, &image->atoms, tabling->atoms.items[atom].is_true);
    image->rules = tabling->rules.count - top_component(tabling)->first_rule;
}

void image_clear(struct engine *engine, struct image *image)
{
    vector_each (shadow, &image->tables)
        vector_free(engine, &shadow->states);
    vector_free(engine, &image->tables);
    vector_free(engine, &image->cursors);
    vector_free(engine, &image->atoms);
    vector_free(engine, &image->code_map.blocks);
    *image = (struct image){0};
}
