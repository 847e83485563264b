#include "debug/stack.h"

#include "table/evaluation.h"

struct walk {
    struct engine *engine;
    step_visitor *visit;
    void *context;
    const struct choice *choice; /* those that are newer have been passed */
    uint32_t position;           /* of the table that the current frame works for */
};

/*
 * The position of a generator's evaluation, or NO_POSITION if the choice point is not a generator's. Also
 * NO_POSITION if the evaluation has not begun or has ended, since a raise may come at those times too.
 */
static uint32_t generator_position(const struct tabling *tabling, const struct choice *choice)
{
    if (choice->alternative != tabling->schedule)
        return NO_POSITION;
    const struct table *table =
        ((const struct generator_state *)choice_state((struct choice *)choice))->table;
    bool is_evaluated = table->position < tabling->evaluations.count &&
                        evaluation_at(tabling, table->position)->table == table;
    return is_evaluated ? (uint32_t)table->position : NO_POSITION;
}

/* The position of the generator under a frame. */
static uint32_t find_generator(struct walk *walk, const struct frame *frame)
{
    const struct tabling *tabling = walk->engine->tabling;
    for (; walk->choice; walk->choice = walk->choice->previous) {
        uint32_t position = generator_position(tabling, walk->choice);
        if (position == NO_POSITION)
            continue;
        if ((const char *)walk->choice > (const char *)frame)
            return position;
        walk->position = evaluation_at(tabling, position)->caller;
    }
    return NO_POSITION;
}

/* Visits the frames of a table's first caller, which are no longer on the stack but saved in a consumer. */
static bool visit_waiting_caller(struct walk *walk, const struct evaluation *evaluation)
{
    const struct consumer *consumer = evaluation->consumers;
    while (consumer && consumer->owner != evaluation->caller)
        consumer = consumer->next;
    address_set addresses = {0};
    if (consumer)
        consumer_list_code(walk->engine, consumer, &addresses);
    bool goes_on = true;
    for (size_t i = 0; goes_on && i + 1 < addresses.count; i++)
        goes_on = walk->visit(walk->context, (struct stack_step){(const code *)addresses.items[i] - 1});
    scratch_free(walk->engine, addresses.items);
    return goes_on;
}

static bool visit_tables(struct walk *walk, const struct frame *answer_frame)
{
    const struct tabling *tabling = walk->engine->tabling;
    uint32_t generator = find_generator(walk, answer_frame);
    if (generator == NO_POSITION)
        return true;
    for (uint32_t position = walk->position; position > generator && position < tabling->evaluations.count;) {
        const struct evaluation *evaluation = evaluation_at(tabling, position);
        if (!walk->visit(walk->context, (struct stack_step){.table = evaluation->table}) ||
            !visit_waiting_caller(walk, evaluation))
            return false;
        position = evaluation->caller;
    }
    return walk->visit(walk->context, (struct stack_step){.table = evaluation_at(tabling, generator)->table});
}

void stack_walk(struct engine *engine, const code *continuation, const struct frame *frame,
                step_visitor *visit, void *context)
{
    const struct machine *machine = machine_of(engine);
    const struct tabling *tabling = engine->tabling;
    const struct last_call *last = &machine->last_call;
    struct walk walk = {engine, visit, context, machine->choice, tabling->current};
    for (;; continuation = frame->continuation, frame = frame->parent) {
        if (last->frame == frame && last->continuation == continuation &&
            !visit(context, (struct stack_step){last->site, .is_last_call = true}))
            return;
        if ((const char *)frame == stack_end(machine))
            return;
        bool is_table = continuation == return_address(&tabling->new_answer) ||
                        continuation == return_address(&tabling->after_answer);
        if (!(is_table ? visit_tables(&walk, frame) : visit(context, (struct stack_step){continuation - 1})))
            return;
    }
}
