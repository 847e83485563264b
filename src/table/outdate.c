/*
 * Follows a change from what was read to its readers. The index for that is brought up to date only when a
 * change comes, so a session without changes never builds it. All that can raise comes before any marking.
 */
#include "table/inputs.h"
#include "term/error.h"

/* A source's map leads from a key to a chain of these. Both numbers are places, from 1. */
struct reader_link {
    uint32_t inputs, next;
};

struct marking {
    struct engine *engine;
    enum origin origin;
    uint32_t pending; /* a chain of the inputs that are now stale, and whose readers are yet to be reached */
};

static void index_inputs(struct engine *engine, size_t place)
{
    struct changes *changes = &engine->tabling->changes;
    const struct inputs *inputs = changes->inputs.items[place];
    if (inputs->state == INPUTS_FORGOTTEN)
        return;
    if (changes->links.count + inputs->count >= UINT32_MAX)
        raise_out_of_memory(engine);
    vector_reserve(engine, &changes->links, inputs->count);
    for (const struct input *input = inputs->items; input < inputs->items + inputs->count; input++) {
        uint64_t *first = word_map_insert(engine, &input->source->readers, input->key);
        changes->links.items[changes->links.count++] =
            (struct reader_link){(uint32_t)place + 1, (uint32_t)*first};
        *first = changes->links.count;
    }
}

static struct marking marking_begin(struct engine *engine, enum origin origin)
{
    struct changes *changes = &engine->tabling->changes;
    if (changes->has_retired)
        inputs_sweep(engine);
    for (; changes->indexed < changes->inputs.count; changes->indexed++)
        index_inputs(engine, changes->indexed);
    return (struct marking){engine, origin};
}

void readers_free(struct engine *engine)
{
    struct changes *changes = &engine->tabling->changes;
    vector_each (source, &changes->sources)
        word_map_free(engine, &(*source)->readers);
    vector_free(engine, &changes->links);
    changes->indexed = 0;
}

static void reach(struct marking *marking, uint32_t place, bool is_changed)
{
    struct inputs *inputs = marking->engine->tabling->changes.inputs.items[place - 1];
    if (inputs->base && inputs->base->state != INPUTS_FORGOTTEN) {
        inputs = inputs->base;
        place = members_of(inputs)[0]->inputs;
    }
    if (inputs->base || inputs->state == INPUTS_FORGOTTEN)
        return;
    if (inputs->is_tainted && marking->origin == FROM_INSIDE) {
        /*
         * A tainted table ignores changes made inside evaluation. But no later change would reach it through
         * the input that is now stale, so it must become coarse.
         */
        if (!is_changed)
            inputs_forget(marking->engine, inputs);
        return;
    }
    if (inputs->state == INPUTS_FRESH) {
        for (size_t i = 0; i < inputs->member_count; i++)
            table_make_stale(members_of(inputs)[i]);
        inputs->state = INPUTS_SUSPECT;
        inputs->next_marked = marking->pending;
        marking->pending = place;
    }
    if (is_changed || inputs->has_grown || inputs->state == INPUTS_CHECKING)
        inputs_forget(marking->engine, inputs);
}

/* Drops the links of forgotten inputs on its way. */
static void reach_chain(struct marking *marking, uint64_t *first, bool is_changed)
{
    struct changes *changes = &marking->engine->tabling->changes;
    uint32_t head = first ? (uint32_t)*first : 0;
    for (uint32_t *place = &head; *place != 0;) {
        struct reader_link *link = &changes->links.items[*place - 1];
        reach(marking, link->inputs, is_changed);
        if (changes->inputs.items[link->inputs - 1]->state == INPUTS_FORGOTTEN)
            *place = link->next;
        else
            place = &link->next;
    }
    if (first)
        *first = head;
}

static void reach_readers_of(struct marking *marking, const struct table *stale)
{
    struct changes *changes = &marking->engine->tabling->changes;
    for (struct input_source *source = changes->tables; source < changes->tables + count_of(changes->tables);
         source++)
        reach_chain(marking, word_map_find(&source->readers, make_address(stale)), false);
}

static void marking_finish(struct marking *marking)
{
    while (marking->pending != 0) {
        struct inputs *inputs = marking->engine->tabling->changes.inputs.items[marking->pending - 1];
        marking->pending = inputs->next_marked;
        for (size_t i = 0; i < inputs->member_count; i++)
            reach_readers_of(marking, members_of(inputs)[i]);
    }
}

void outdate_readers(struct engine *engine, struct input_source *source, term key, enum origin origin)
{
    struct marking marking = marking_begin(engine, origin);
    if (key != NO_TERM)
        reach_chain(&marking, word_map_find(&source->readers, key), true);
    for (size_t i = 0; key == NO_TERM && i < source->readers.capacity; i++)
        reach_chain(&marking, &source->readers.entries[i].value, true);
    marking_finish(&marking);
}

void outdate_table(struct engine *engine, struct table *table, enum origin origin)
{
    if (!(table->flags & TABLE_COMPLETE) || (origin == FROM_INSIDE && (table->effects & EFFECT_IMPURE)))
        return;
    struct marking marking = marking_begin(engine, origin);
    if (table->inputs) {
        reach(&marking, table->inputs, true);
    } else if (!(table->flags & TABLE_STALE)) {
        table_make_stale(table);
        table->flags |= TABLE_UNRECORDED;
        reach_readers_of(&marking, table);
    }
    marking_finish(&marking);
}
