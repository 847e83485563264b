/*
 * Saving and restoring a computation that waits for answers: the frames from the call up to the generator
 * that it works for, and the roots, which hold its constraints.
 */
#include "table/evaluation.h"
#include "term/error.h"

static size_t consumer_bytes(size_t size, size_t frame_count)
{
    return sizeof(struct consumer) + (size + frame_count) * sizeof(term);
}

struct consumer *consumer_create(struct engine *engine, size_t size, size_t frame_count)
{
    struct consumer *consumer = memory_allocate(engine, consumer_bytes(size, frame_count));
    *consumer = (struct consumer){
        .owner = engine->tabling->current, .frame_count = (uint32_t)frame_count, .size = size};
    return consumer;
}

static term unfinished_error(struct engine *engine, const struct table *table, const char *message)
{
    term formal = make_named(engine, "permission_error", atom_named(engine, "wait_for"),
                             atom_named(engine, "incomplete_table"), table_goal(engine, table, NULL));
    return make_term(engine, ATOM_ERROR, formal,
                     make_term(engine, ATOM_CONTEXT, make_variable(engine), atom_named(engine, message)));
}

static _Noreturn void refuse_to_wait(struct engine *engine, const struct table *table, enum barrier barrier)
{
    static const char *const messages[] = {
        [BARRIER_CUT] = "the table depends on this very call, so a cut or once/1 after it would lose answers",
        [BARRIER_CONDITION] =
            "the table depends on this very call, so it cannot be the condition of an if-then-else",
        [BARRIER_NEGATION] =
            "the table depends on this very call, so \\+, forall/2 or a count cannot decide it; use tnot/1",
        [BARRIER_FINDALL] =
            "the table depends on this very call, so findall/3 or an aggregate would miss answers",
    };
    control_forget_builtin(engine);
    raise_ball(engine, unfinished_error(engine, table, messages[barrier]));
}

/* Most computations have no constraints and no delays, and then no root is saved. */
static size_t roots_in_use(const struct engine *engine)
{
    size_t count = ROOT_TABLED_COUNT;
    while (count > 0 && root_get(engine, (enum root)(count - 1)) == ATOM_NIL)
        count--;
    return count;
}

struct consumer *consumer_save(struct engine *engine, size_t width, enum barrier *barrier)
{
    size_t roots = roots_in_use(engine);
    term *saved = heap_allocate(engine, 1 + width + roots);
    cells_copy(saved + 1, control_registers(engine), width);
    cells_copy(saved + 1 + width, engine->heap_base, roots);
    struct frame_span span =
        frames_save_slots(engine, &engine->tabling->new_answer, &engine->tabling->after_answer);
    *barrier = span.barrier;
    if (span.count == 0) {
        engine->heap_top = saved;
        return NULL;
    }
    size_t frame_count = span.count;
    saved[0] = FUNCTOR(ATOM_TUPLE, engine->heap_top - saved - 1);
    const term *block = copy_to_block(engine, tag_pointer(saved, TAG_STRUCTURE), COPY_EVERYTHING, NULL);
    size_t size = (size_t)(engine->heap_top - block);

    struct consumer *consumer = consumer_create(engine, size, frame_count);
    block_relocate(consumer->cells, block, size, block);
    frames_save_addresses(engine, consumer_addresses(consumer), frame_count);
    engine->heap_top = saved;
    return consumer;
}

struct consumer *consumer_capture(struct engine *engine, const struct table *table, bool is_negative)
{
    enum barrier barrier;
    struct consumer *consumer = consumer_save(engine, table->width, &barrier);
    if (!consumer)
        refuse_to_wait(engine, table, barrier);
    consumer->producer = (uint32_t)table->position;
    consumer->is_negative = is_negative;
    return consumer;
}

/*
 * The recovery goal for a catch/3 inside a resumed consumer. Catching should undo all since the catch/3
 * began, and discard its other answers, but that is no longer possible. So a ball that it would catch is
 * turned into an error.
 */
static term recover_by_raising(struct engine *engine, const void *table)
{
    term error =
        unfinished_error(engine, table,
                         "an exception was raised after waiting for the table, inside a catch/3 that the "
                         "table depends on; move the catch/3 inside or outside the recursion");
    return make_named(engine, "throw", error);
}

void consumer_resume(struct engine *engine, const struct consumer *consumer, size_t width,
                     const struct table *blamed)
{
    term saved = block_instantiate(engine, consumer->cells, consumer->size, consumer->cells);
    const term *values = frames_restore(engine, consumer_addresses(consumer), consumer->frame_count,
                                        arguments_of(saved) + arity_of(saved), recover_by_raising, blamed);
    roots_set_aside(engine);
    const term *roots = arguments_of(saved) + width;
    for (enum root root = 0; roots + root < values; root++)
        if (roots[root] != ATOM_NIL)
            root_set(engine, root, roots[root]);
    cells_copy(control_registers(engine), arguments_of(saved), width);
    engine->tabling->current = consumer->owner;
}

void consumer_restore(struct engine *engine, const struct consumer *consumer)
{
    const struct table *table = evaluation_at(engine->tabling, consumer->producer)->table;
    consumer_resume(engine, consumer, table->width, table);
}

void consumer_free(struct engine *engine, struct consumer *consumer)
{
    memory_free(engine, consumer, consumer_bytes(consumer->size, consumer->frame_count));
}

void consumer_list_code(struct engine *engine, const struct consumer *consumer, address_set *in_use)
{
    for (size_t i = 0; i < consumer->frame_count; i++)
        address_set_add(engine, in_use, consumer_addresses(consumer)[i]);
}
