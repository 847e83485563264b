#include "table/checkpoint/checkpoint.h"

#include <math.h>

#include "arithmetic/impure.h"
#include "builtin/stream.h"
#include "table/checkpoint/chain.h"
#include "table/checkpoint/executable.h"
#include "table/checkpoint/image.h"

/* The shares of a request's time that saving may take, including the waits for commits in keeping.c. */
#define CHECKPOINT_SHARE 0.08
#define LONG_FEEDING_SHARE 0.02
#define LONG_FEEDING_PULSES (STOP_WAITS_PULSES / 2)
/* What a piece is taken to cost until one has been timed. */
#define PIECE_SECONDS 0.002
#define CELL_SECONDS 20e-9
#define TIMED_CELLS_MIN 100000

/* What is known of the checkpoint of one leader. */
struct checkpoint {
    struct checkpoint *next; /* of an older component, or the next that is finished */
    size_t leader;
    bool is_merged;  /* into the component of that leader, so it only waits to be removed */
    bool is_refused; /* nothing more is written */
    bool has_place;  /* there may be something on the shelf */
    struct chain_place place;
    struct piece_label last; /* zeroed if there is none */
    struct image image;
    double saved_at, due_at, rests_till;
    size_t interned_bytes; /* when it was last saved */
};

static double now(void)
{
    return clock_seconds(CLOCK_MONOTONIC);
}

static void start_afresh(struct engine *engine, struct checkpoint *checkpoint)
{
    image_clear(engine, &checkpoint->image);
    checkpoint->last = (struct piece_label){.microseconds = checkpoint->last.microseconds};
}

static void note_checkpoints_changed(struct stored *stored)
{
    const struct checkpoint *wanted = stored->checkpoints;
    stored->engine->tabling->checkpoints_below = wanted ? wanted->leader + 1 : 0;
    while (wanted && (wanted->is_merged || wanted->is_refused))
        wanted = wanted->next;
    pulse_expect_checkpoint(stored->engine, wanted && stored->writable);
}

/*
 * Finds or makes the top component's checkpoint. Any newer ones belong to components that have since merged
 * into it, and are marked as merged.
 */
static struct checkpoint *checkpoint_of_top(struct stored *stored)
{
    struct engine *engine = stored->engine;
    const struct component *component = top_component(engine->tabling);
    struct checkpoint **link = &stored->checkpoints;
    for (; *link && (*link)->leader >= component->leader; link = &(*link)->next) {
        if ((*link)->leader == component->leader && !(*link)->is_merged)
            return *link;
        image_clear(engine, &(*link)->image);
        (*link)->leader = component->leader;
        (*link)->is_merged = true;
    }
    struct checkpoint *checkpoint = memory_allocate(engine, sizeof *checkpoint);
    double began_at = now() - PULSE_SECONDS * (engine->tabling->pulse.count - component->pulse);
    *checkpoint = (struct checkpoint){*link, component->leader, .saved_at = began_at,
                                      .due_at = began_at + stored->interval};
    *link = checkpoint;
    note_checkpoints_changed(stored);
    return checkpoint;
}

static void find_place(struct stored *stored, struct checkpoint *checkpoint)
{
    if (!checkpoint->has_place)
        checkpoint->place = chain_place_of(stored, member_at(stored->engine, 0)->table);
    checkpoint->has_place = true;
}

void checkpoints_end(void *context, size_t first, bool is_complete)
{
    struct stored *stored = context;
    for (struct checkpoint *ended; (ended = stored->checkpoints) && ended->leader >= first;) {
        stored->checkpoints = ended->next;
        image_clear(stored->engine, &ended->image);
        if (is_complete && ended->has_place && stored->writable) {
            ended->next = stored->finished_checkpoints;
            stored->finished_checkpoints = ended;
        } else {
            memory_free(stored->engine, ended, sizeof *ended);
        }
    }
    note_checkpoints_changed(stored);
}

void checkpoints_remove_finished(struct stored *stored)
{
    for (struct checkpoint *finished; (finished = stored->finished_checkpoints);) {
        chain_remove(stored, &finished->place);
        stored->finished_checkpoints = finished->next;
        memory_free(stored->engine, finished, sizeof *finished);
    }
}

/*
 * Two kinds of evaluation depend on state that no image holds: an attempt, on the work done so far, and a
 * second evaluation (see table/settled.c), on what the first has settled.
 */
static bool is_plain_evaluation(const struct engine *engine)
{
    return top_component(engine->tabling)->attempt.work_limit == UINT64_MAX &&
           engine->tabling->settled.count == 0;
}

/* The generation is compared because an onlooker can change the program without tainting the component. */
static bool may_be_checkpointed(const struct stored *stored)
{
    const struct engine *engine = stored->engine;
    return is_plain_evaluation(engine) && !(engine->effects & (EFFECT_IMPURE | EFFECT_GROWN)) &&
           !(member_at(engine, 0)->table->flags & TABLE_DERIVED) &&
           top_component(engine->tabling)->generation == program_generation(engine) &&
           executable_identity().length > 0;
}

struct writing {
    struct stored *stored;
    struct checkpoint *checkpoint;
    const struct consumer *fed;
    struct segment_writer *segment;
    size_t cells;
};

static struct piece_label next_label(struct stored *stored, const struct checkpoint *checkpoint)
{
    struct engine *engine = stored->engine;
    struct piece_label label = {
        .id = hash_mix(checkpoint->last.id ^ (uintptr_t)checkpoint, (uint64_t)(now() * 1e9)) | 1,
        .earlier = checkpoint->last.id,
        .microseconds = checkpoint->last.microseconds + 1 + (uint64_t)((now() - checkpoint->saved_at) * 1e6),
        .first_atom = (uint32_t)checkpoint->image.first_atom,
        .reach = (uint16_t)reach_of_effects(engine->effects),
        .premises = (uint16_t)checkpoint->image.premises,
    };
    label.surroundings = chain_surroundings(stored, member_at(engine, 0)->table, label.reach, label.premises);
    return label;
}

/* Starts a new chain if an earlier piece is missing: it may have been evicted, dropped or never committed. */
static void check_chain(struct stored *stored, struct checkpoint *checkpoint)
{
    if (checkpoint->last.id == 0)
        return;
    piece_vector chain = chain_ending_in(stored, &checkpoint->place, checkpoint->last.id);
    if (chain.count == 0)
        start_afresh(stored->engine, checkpoint);
    scratch_free(stored->engine, chain.items);
}

static enum status write_piece(struct engine *engine, void *data)
{
    struct writing *writing = data;
    struct stored *stored = writing->stored;
    struct checkpoint *checkpoint = writing->checkpoint;
    find_place(stored, checkpoint);
    check_chain(stored, checkpoint);
    struct buffer name = {0};
    struct text predicate = predicate_label(engine, &name, table_owner(member_at(engine, 0)->table));
    writing->segment = segment_writer_create(engine, stored->shelf, &stored->hasher);
    segment_writer_start(writing->segment, &checkpoint->place.pieces, predicate, SEGMENT_OF_CHECKPOINT);
    struct stream_writer *stream = scratch_allocate(engine, sizeof *stream);
    stream->engine = engine;
    stream->segment = writing->segment;
    stream->count = stream->total = 0;
    image_write(stream, &checkpoint->image, writing->fed);
    writing->cells = stream->total;
    struct piece_label label = next_label(stored, checkpoint);
    segment_writer_finish_as(writing->segment, (struct text){(const char *)&label, sizeof label});
    chain_put_up_signpost(stored, &checkpoint->place, predicate);
    checkpoint->last = label;
    scratch_free(engine, stream);
    buffer_free(engine, &name);
    return STATUS_SUCCESS;
}

static size_t interned_bytes(const struct engine *engine)
{
    return engine->ground.bytes + engine->patterns.bytes;
}

/* Estimates the cells of newly interned terms, which the next piece will have to define too. */
static size_t new_interned_cells(const struct engine *engine, const struct checkpoint *checkpoint)
{
    size_t bytes = interned_bytes(engine);
    return bytes > checkpoint->interned_bytes ? (bytes - checkpoint->interned_bytes) / sizeof(term) : 0;
}

static void save(struct stored *stored, struct checkpoint *checkpoint, const struct consumer *fed)
{
    struct engine *engine = stored->engine;
    struct interlude interlude = interlude_begin(engine);
    struct writing writing = {stored, checkpoint, fed};
    double start = now();
    if (engine_protect(engine, write_piece, &writing) != STATUS_SUCCESS) {
        checkpoint->is_refused = engine->ball != NO_TERM;
        start_afresh(engine, checkpoint);
    } else if (keeping_commit(stored)) {
        engine->tabling->counts.checkpoints++;
    }
    segment_writer_free(writing.segment);
    /* Makes lookups ask the shelf again, so that a later call in this same request finds the checkpoint. */
    stored->refreshes++;
    checkpoint->saved_at = now();
    checkpoint->due_at = checkpoint->saved_at + stored->interval;
    stored->saving_seconds += checkpoint->saved_at - start;
    size_t cells = writing.cells + new_interned_cells(engine, checkpoint);
    if (writing.cells > 0 && cells >= TIMED_CELLS_MIN)
        stored->cell_seconds = (checkpoint->saved_at - start) / (double)cells;
    checkpoint->interned_bytes = interned_bytes(engine);
    interlude_end(engine, interlude);
}

/*
 * Whether the next piece fits within this share of the request's time. Estimating its size takes time too,
 * so after each estimate there is a rest in proportion.
 */
static bool is_affordable(struct stored *stored, struct checkpoint *checkpoint, double share)
{
    double start = now();
    double allowed = share * (start - stored->began_at) - stored->saving_seconds - PIECE_SECONDS;
    if (stored->interval == 0 || allowed < 0 || start < checkpoint->rests_till)
        return stored->interval == 0;
    size_t cells =
        image_growth(stored->engine, &checkpoint->image) + new_interned_cells(stored->engine, checkpoint);
    double counting = now() - start;
    stored->saving_seconds += counting;
    checkpoint->rests_till = start + 2 * counting / LONG_FEEDING_SHARE;
    return (double)cells * (stored->cell_seconds > 0 ? stored->cell_seconds : CELL_SECONDS) <= allowed;
}

static bool is_outermost(const struct checkpoint *checkpoint)
{
    do
        checkpoint = checkpoint->next;
    while (checkpoint && (checkpoint->is_merged || checkpoint->is_refused));
    return !checkpoint;
}

static bool is_due(struct stored *stored, struct checkpoint *checkpoint)
{
    struct engine *engine = stored->engine;
    /*
     * After a stop, an inner component waits half the pulses allowed before it saves. It may complete
     * meanwhile, and let an outer one, which has more to lose, save instead.
     */
    if (pulses_since_stop(engine) > 0)
        return is_outermost(checkpoint) || pulses_since_stop(engine) > STOP_WAITS_PULSES / 2;
    if (now() >= checkpoint->due_at)
        return is_affordable(stored, checkpoint, CHECKPOINT_SHARE);
    return engine->tabling->pulse.count - top_component(engine->tabling)->pulse >= LONG_FEEDING_PULSES &&
           is_affordable(stored, checkpoint, LONG_FEEDING_SHARE);
}

static enum status open_checkpoint(struct engine *engine, void *checkpoint)
{
    *(struct checkpoint **)checkpoint = checkpoint_of_top(stored_of(engine));
    return STATUS_SUCCESS;
}

void checkpoint_pause(void *context, struct engine *engine, const struct consumer *fed)
{
    struct stored *stored = context;
    struct checkpoint *checkpoint = NULL;
    if (!stored->writable || engine_protect(engine, open_checkpoint, (void *)&checkpoint) != STATUS_SUCCESS)
        return;
    keeping_note_pulse(stored);
    checkpoint->is_refused |= !may_be_checkpointed(stored);
    if (!checkpoint->is_refused && is_due(stored, checkpoint)) {
        save(stored, checkpoint, fed);
        pulse_deliver_stop(engine);
    }
    if (checkpoint->is_refused) {
        image_clear(engine, &checkpoint->image);
        note_checkpoints_changed(stored);
    }
}

bool checkpoint_exists(void *context, const struct table *leader)
{
    return chain_is_signposted(context, leader);
}

struct resumption {
    struct stored *stored;
    struct checkpoint *checkpoint;
    struct image_reader reader;
    const code *next;
};

static void read_piece(struct resumption *resumption, uint64_t name)
{
    struct shelf *shelf = resumption->stored->shelf;
    struct stream_reader *stream = &resumption->reader.stream;
    segment_reader_free(stream->segment);
    *stream = (struct stream_reader){stream->engine};
    stream->segment = segment_reader_create(stream->engine);
    if (!shelf->fetch(shelf, &resumption->checkpoint->place.pieces, name, segment_reader_add_block,
                      stream->segment))
        stream_unfit(stream);
    image_read(&resumption->reader);
}

static enum status read_chain(struct engine *engine, void *data)
{
    struct resumption *resumption = data;
    struct checkpoint *checkpoint = resumption->checkpoint = checkpoint_of_top(resumption->stored);
    find_place(resumption->stored, checkpoint);
    piece_vector chain = is_plain_evaluation(engine) ? chain_choose(resumption->stored, &checkpoint->place)
                                                     : (piece_vector){0};
    if (chain.count == 0)
        return STATUS_FAILURE;
    struct piece_label last = chain.items[0].label;
    resumption->reader.first_atom =
        last.premises & PREMISE_FIRST_ATOM ? last.first_atom : member_at(engine, 0)->first_atom;
    while (chain.count > 0)
        read_piece(resumption, vector_pop(&chain).name);
    scratch_free(engine, chain.items);
    expect(&resumption->reader.stream, reach_of_effects(resumption->reader.effects) == last.reach);
    /* Output that is being captured would lack what was written before the checkpoint. */
    if ((resumption->reader.effects & EFFECT_WRITES) && capture_opened_at(engine) > 0)
        return STATUS_FAILURE;
    image_finish(&resumption->reader, &checkpoint->image);
    checkpoint->image.premises = last.premises;
    checkpoint->last = last;
    return STATUS_SUCCESS;
}

static enum status enter_image(struct engine *engine, void *data)
{
    struct resumption *resumption = data;
    struct checkpoint *checkpoint = resumption->checkpoint;
    checkpoint->saved_at = now();
    checkpoint->due_at = checkpoint->saved_at + resumption->stored->interval;
    checkpoint->interned_bytes = interned_bytes(engine);
    top_component(engine->tabling)->pulse = engine->tabling->pulse.count;
    resumption->next = image_enter(&resumption->reader);
    return STATUS_SUCCESS;
}

static enum status remove_chain(struct engine *engine, void *checkpoint)
{
    chain_remove(stored_of(engine), &((const struct checkpoint *)checkpoint)->place);
    return STATUS_SUCCESS;
}

/* If reading runs out of memory, that is no error: evaluating without the checkpoint may need less. */
const code *checkpoint_resume(void *context, struct engine *engine)
{
    struct resumption resumption = {context, .reader.stream.engine = engine};
    bool is_read = engine_protect(engine, read_chain, &resumption) == STATUS_SUCCESS;
    bool has_raised = is_read && engine_protect(engine, enter_image, &resumption) != STATUS_SUCCESS;
    image_reader_free(&resumption.reader);
    if (has_raised)
        raise_ball(engine, engine->ball);
    if (is_read)
        return resumption.next;
    poll_interrupt(engine);
    if (resumption.checkpoint)
        image_clear(engine, &resumption.checkpoint->image);
    if (resumption.reader.stream.is_damaged && resumption.stored->writable)
        engine_protect(engine, remove_chain, resumption.checkpoint);
    return NULL;
}
