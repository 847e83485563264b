/* A consumer in a stream: producer, owner, cursor, its block, and its return addresses. */
#include "chr/chr.h"
#include "table/checkpoint/block.h"
#include "table/checkpoint/image.h"
#include "term/error.h"

/* A consumer's block starts with its root, and the functor of the tuple that holds all the rest. */
#define FIRST_SAVED_CELL 2

static size_t first_root(const struct engine *engine, const struct consumer *consumer)
{
    return FIRST_SAVED_CELL + evaluation_at(engine->tabling, consumer->producer)->table->width;
}

/* A consumer keeps its roots only up to the last that is in use. */
struct saved_roots {
    size_t count;
    term all[ROOT_TABLED_COUNT];
};

static struct saved_roots roots_of(const struct engine *engine, const struct consumer *consumer, size_t count)
{
    struct saved_roots roots = {count};
    for (size_t root = 0; root < ROOT_TABLED_COUNT; root++)
        roots.all[root] = root < count ? consumer->cells[first_root(engine, consumer) + root] : ATOM_NIL;
    return roots;
}

static size_t end_of_slots(const struct consumer *consumer)
{
    return FIRST_SAVED_CELL + arity_of(consumer->cells[0]);
}

static size_t root_count(const struct engine *engine, const struct consumer *consumer)
{
    size_t count = end_of_slots(consumer) - first_root(engine, consumer);
    for (size_t i = 0; i < consumer->frame_count; i++)
        count -= map_at(consumer_addresses(consumer)[i])->count;
    return count;
}

static bool is_wake_site(struct engine *engine, const code *address)
{
    return address == return_address(&machine_of(engine)->after_wake);
}

/* The frame under woken goals holds the address of the predicate that is to be called after them, or NULL. */
static void put_woken_call(struct stream_writer *stream, const struct predicate *predicate)
{
    bool is_routine =
        predicate && predicate->selection_code && predicate->selection_code->predicate != predicate;
    if (!predicate || is_routine)
        stream_refuse(stream);
    put_predicate(stream, predicate);
}

void put_consumer(struct stream_writer *stream, struct written_sites *sites, struct image *image,
                  const struct consumer *consumer)
{
    struct engine *engine = stream->engine;
    uint32_t leader = top_component(engine->tabling)->leader;
    struct saved_roots roots = roots_of(engine, consumer, root_count(engine, consumer));
    if (consumer->owner < leader || consumer->producer < leader || roots.all[ROOT_GUARD] != ATOM_NIL)
        stream_refuse(stream);
    image->premises |= roots.all[ROOT_CHR] != ATOM_NIL ? PREMISE_CONSTRAINT_NUMBERS : 0;
    put_number(stream, consumer->producer - leader);
    put_number(stream, consumer->owner - leader);
    put_number(stream, consumer->cursor);
    put_number(stream, consumer->frame_count);
    put_number(stream, consumer->size);
    put_block(stream, consumer->cells, consumer->size);
    put_number(stream, roots.count);
    const term *slots = consumer->cells + first_root(engine, consumer) + roots.count;
    for (size_t i = 0; i < consumer->frame_count; i++) {
        const code *address = consumer_addresses(consumer)[i];
        put_site(stream, sites, address);
        if (is_wake_site(engine, address))
            put_woken_call(stream, address_value(slots[WAKE_PREDICATE]));
        slots += map_at(address)->count;
    }
}

bool is_literal_sound(const struct image_reader *reader, term literal)
{
    const struct tabling *tabling = reader->stream.engine->tabling;
    size_t atom = (uint64_t)small_value(literal) / 2;
    return !is_small(literal) ||
           (atom >= reader->first_atom && atom < tabling->atoms.count && tabling->atoms.items[atom].table);
}

bool are_delays_sound(const struct image_reader *reader, term delays, size_t size)
{
    for (; is_pair(delays) && size > 0; delays = argument_of(delays, 1), size--)
        if (!is_literal_sound(reader, delayed_literal(argument_of(delays, 0))))
            return false;
    return delays == ATOM_NIL;
}

static bool is_goal_of(term goal, size_t arity)
{
    return goal == ATOM_TUPLE ? arity == 0 : has_functor(goal, FUNCTOR(ATOM_TUPLE, arity));
}

/* A native trusts the slots of its frame, so they are checked here. */
static void take_native_slots(struct stream_reader *stream, const struct consumer *consumer,
                              const code *address, term *slots)
{
    struct engine *engine = stream->engine;
    const struct table *owner = evaluation_at(engine->tabling, consumer->owner)->table;
    if (address == return_address(&engine->tabling->new_answer)) {
        expect(stream, has_functor(slots[ANSWER_FRAME_COLUMNS], FUNCTOR(ATOM_TUPLE, owner->width)));
    } else if (address == return_address(&engine->tabling->after_call_constraints)) {
        expect(stream, is_goal_of(slots[CALL_CONSTRAINTS_GOAL], table_owner(owner)->arity));
    } else if (is_wake_site(engine, address)) {
        const struct predicate *predicate = take_predicate(stream);
        if (!predicate)
            stream_unfit(stream);
        expect(stream, is_goal_of(slots[WAKE_ARGUMENTS], functor_arity(predicate->functor)));
        slots[WAKE_PREDICATE] = make_address(predicate);
    }
}

static void take_frames(struct stream_reader *stream, site_vector *sites, struct consumer *consumer,
                        term *slots, const term *end)
{
    const code *last = return_address(&stream->engine->tabling->new_answer);
    for (size_t i = 0; i < consumer->frame_count; i++) {
        const code *address = consumer_addresses(consumer)[i] = take_site(stream, sites);
        expect(stream, (address == last) == (i + 1 == consumer->frame_count));
        expect(stream, map_at(address)->count <= (size_t)(end - slots));
        take_native_slots(stream, consumer, address, slots);
        slots += map_at(address)->count;
    }
    expect(stream, slots == end);
}

static bool is_list_within(term list, size_t size)
{
    for (; is_pair(list) && size > 0; size--)
        list = arguments_of(list)[1];
    return list == ATOM_NIL;
}

/* See attributed_variables. */
static bool is_registry(term root, size_t size)
{
    return root == ATOM_NIL ||
           (has_functor(root, FUNCTOR(ATOM_TUPLE, 2)) && is_small(arguments_of(root)[0]) &&
            is_list_within(arguments_of(root)[1], size));
}

static void adopt_roots(struct image_reader *reader, const term *roots, size_t size)
{
    expect(&reader->stream, roots[ROOT_GUARD] == ATOM_NIL && is_registry(roots[ROOT_ATTRIBUTED], size) &&
                                are_delays_sound(reader, roots[ROOT_DELAYS], size) &&
                                chr_store_adopt(reader->stream.engine, roots[ROOT_CHR]));
}

struct consumer *take_consumer(struct image_reader *reader, site_vector *sites)
{
    struct stream_reader *stream = &reader->stream;
    struct engine *engine = stream->engine;
    size_t leader = top_component(engine->tabling)->leader;
    size_t producer = leader + take_below(stream, member_count(engine));
    size_t owner = leader + take_below(stream, member_count(engine));
    size_t cursor = take_below(stream, evaluation_at(engine->tabling, producer)->table->count + 1);
    size_t frame_count = take_count(stream), size = take_count(stream);
    expect(stream, frame_count > 0 && size > FIRST_SAVED_CELL);
    struct consumer *consumer = reader->unlinked = consumer_create(engine, size, frame_count);
    consumer->producer = (uint32_t)producer;
    consumer->owner = (uint32_t)owner;
    consumer->cursor = (uint32_t)cursor;
    take_block(stream, consumer->cells, size);

    expect(stream, consumer->cells[0] == tag_pointer(consumer->cells + 1, TAG_STRUCTURE));
    size_t count = take_below(stream, ROOT_TABLED_COUNT + 1),
           first_slot = first_root(engine, consumer) + count;
    expect(stream, first_slot <= end_of_slots(consumer));
    struct saved_roots roots = roots_of(engine, consumer, count);
    adopt_roots(reader, roots.all, size);
    take_frames(stream, sites, consumer, consumer->cells + first_slot,
                consumer->cells + end_of_slots(consumer));
    return consumer;
}
