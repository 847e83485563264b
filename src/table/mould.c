#include "table/mould.h"

/* A consumer with more cells than this is a mould for itself alone. */
#define MOULD_CELLS_MAX 64

static struct mould **recent_place(struct engine *engine, const struct consumer *consumer)
{
    struct growth *growth = &engine->tabling->growth;
    uint64_t hash = hash_mix((uintptr_t)consumer_addresses(consumer)[0], consumer->size);
    return &growth->recent_moulds[hash % count_of(growth->recent_moulds)];
}

static bool have_same_frames(const struct consumer *left, const struct consumer *right)
{
    size_t bytes = left->frame_count * sizeof(const code *);
    return left->size == right->size && left->frame_count == right->frame_count &&
           memcmp(consumer_addresses(left), consumer_addresses(right), bytes) == 0;
}

static bool points_inside(const struct consumer *consumer, term cell)
{
    return is_pointer(cell) && cell - (term)consumer->cells < consumer->size * sizeof(term);
}

/*
 * Sets a bit for each cell in which two consumers hold different constants. Gives false if they differ in
 * anything else: their structure, or a boxed number or string.
 */
static bool find_differences(const struct consumer *left, const struct consumer *right, uint64_t *differences)
{
    for (size_t i = 0; i < left->size; i++) {
        term one = left->cells[i];
        term other = right->cells[i];
        if (points_inside(left, one) || points_inside(right, other)) {
            if (one - (term)left->cells != other - (term)right->cells)
                return false;
        } else if (is_box_header(one) || is_box_header(other)) {
            if (one != other || !cells_equal(left->cells + i + 1, right->cells + i + 1, header_size(one)))
                return false;
            i += header_size(one);
        } else {
            *differences |= (uint64_t)(one != other) << i;
        }
    }
    return true;
}

struct casting casting_plan(struct engine *engine, const struct consumer *consumer,
                            const struct input_source *source)
{
    struct growth *growth = &engine->tabling->growth;
    if (!growth->spare_mould)
        growth->spare_mould = memory_allocate(engine, sizeof(struct mould));
    struct mould *recent = *recent_place(engine, consumer);
    uint64_t varying = recent ? recent->varying : 0;
    if (!recent || recent->source != source || consumer->size > MOULD_CELLS_MAX ||
        !have_same_frames(recent->consumer, consumer) ||
        !find_differences(recent->consumer, consumer, &varying))
        return (struct casting){0};
    return (struct casting){varying == recent->varying ? recent : NULL, varying};
}

struct mould *casting_finish(struct engine *engine, struct casting casting, struct consumer *consumer,
                             struct input_source *source, term *values)
{
    for (uint64_t rest = casting.varying; rest != 0; rest &= rest - 1)
        *values++ = consumer->cells[__builtin_ctzll(rest)];
    if (casting.mould) {
        consumer_free(engine, consumer);
        casting.mould->users++;
        return casting.mould;
    }
    struct mould *mould = engine->tabling->growth.spare_mould;
    engine->tabling->growth.spare_mould = NULL;
    *mould = (struct mould){consumer, source, casting.varying, 1};
    return *recent_place(engine, consumer) = mould;
}

struct consumer *mould_fill(struct mould *mould, const term *values)
{
    for (uint64_t rest = mould->varying; rest != 0; rest &= rest - 1)
        mould->consumer->cells[__builtin_ctzll(rest)] = *values++;
    return mould->consumer;
}

void mould_release(struct engine *engine, struct mould *mould)
{
    if (--mould->users > 0)
        return;
    if (*recent_place(engine, mould->consumer) == mould)
        *recent_place(engine, mould->consumer) = NULL;
    consumer_free(engine, mould->consumer);
    memory_free(engine, mould, sizeof *mould);
}
