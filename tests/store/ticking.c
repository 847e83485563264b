#include "ticking.h"

#include <stdio.h>
#include <stdlib.h>

#include "library/startup.h"
#include "support.h"
#include "table/checkpoint/chain.h"

static struct {
    struct schedule schedule;
    size_t ticks;
} clockwork;

static enum status tick(struct engine *engine, term *arguments)
{
    (void)arguments;
    struct schedule schedule = clockwork.schedule;
    size_t ticks = ++clockwork.ticks;
    if (ticks == schedule.stop_at && schedule.is_killed)
        engine_interrupt(engine, INTERRUPT_CANCEL);
    else if (ticks == schedule.stop_at)
        pulse_stop(engine, INTERRUPT_CANCEL);
    else if (pulses_since_stop(engine) > 0 || (schedule.pulse_every && ticks % schedule.pulse_every == 0))
        pulse_beat(engine);
    return STATUS_SUCCESS;
}

struct opening {
    struct memory_shelf *shelf;
    const char *program;
    size_t clutter;
};

static enum status open_session(struct engine *engine, void *data)
{
    static const struct builtin builtins[] = {{"tick", 0, tick, BUILTIN_TEST}, {0}};
    const struct opening *opening = data;
    builtins_define(engine, builtins);
    for (size_t i = 0; i < opening->clutter; i++) {
        char name[32];
        snprintf(name, sizeof name, "clutter %zu", i);
        intern_compound(engine, FUNCTOR(atom_named(engine, name), 1), (term[]){ATOM_NIL});
    }
    if (opening->shelf)
        stored_attach(engine, &opening->shelf->shelf, part_versions, true);
    load_text(engine, opening->program);
    return STATUS_SUCCESS;
}

struct engine *ticking_open(struct memory_shelf *shelf, const char *program, size_t clutter)
{
    struct engine *engine = engine_create((size_t)1 << 30);
    ck_assert_int_eq(engine_protect(engine, open_session, &(struct opening){shelf, program, clutter}),
                     STATUS_SUCCESS);
    return engine;
}

static enum status ask_in_place(struct engine *engine, void *data)
{
    const char **text = data;
    *text = ask(engine, *text);
    return STATUS_SUCCESS;
}

struct attempt_outcome ticking_ask(struct engine *engine, const char *goal, struct schedule schedule)
{
    struct table_counts before = tabling_counts(engine);
    bool has_store = engine->tabling->store != NULL;
    clockwork.schedule = schedule;
    clockwork.ticks = 0;
    if (has_store)
        stored_refresh(engine);
    const char *text = goal;
    if (engine_protect(engine, ask_in_place, (void *)&text) != STATUS_SUCCESS)
        text = "interrupted";
    struct attempt_outcome outcome = {strdup(text), clockwork.ticks,
                                      tabling_counts(engine).resumed - before.resumed,
                                      tabling_counts(engine).checkpoints - before.checkpoints};
    if (has_store)
        stored_keep(engine);
    pulse_forget_stop(engine);
    return outcome;
}

bool is_piece(const struct shelved_segment *segment)
{
    return !segment->is_gone && segment->tables == 0 && segment->index.length == sizeof(struct piece_label);
}

size_t checkpoint_segments(const struct memory_shelf *shelf)
{
    const uint32_t signpost = CHECKPOINT_SIGNPOST_HASH;
    size_t count = 0;
    for (const struct shelved_segment *segment = shelf->segments; segment < shelf->segments + shelf->count;
         segment++)
        count += is_piece(segment) ||
                 (!segment->is_gone && memcmp(segment->index.start, &signpost, sizeof signpost) == 0);
    return count;
}
