/* Decides when a query's complete tables go to the shelf, and sees them committed. */
#include <math.h>

#include "arithmetic/impure.h"
#include "table/checkpoint/checkpoint.h"

/*
 * To save its work, a session may exceed its memory limit by this much plus an eighth of the limit. It may
 * be saving precisely because memory is short.
 */
#define SAVING_BYTES_MIN ((size_t)4 << 20)
#define SAVING_SHARE 8
/* The most of a request's time that may go in waiting for its complete tables to be committed early. */
#define WAITING_SHARE 0.04

struct interlude interlude_begin(struct engine *engine)
{
    struct interlude interlude = {engine->memory.limit, engine->effects};
    pulse_hold_stop(engine);
    engine->memory.limit += SAVING_BYTES_MIN + engine->memory.limit / SAVING_SHARE;
    return interlude;
}

void interlude_end(struct engine *engine, struct interlude interlude)
{
    engine->memory.limit = interlude.memory_limit;
    engine->effects = interlude.effects;
    pulse_release_stop(engine);
}

static enum status commit(struct engine *engine, void *data)
{
    struct shelf *shelf = data;
    poll_interrupt(engine);
    bool all_kept = shelf->commit(shelf);
    stored_confirm(engine, all_kept);
    return status_of(all_kept);
}

bool keeping_commit(struct stored *stored)
{
    return engine_protect(stored->engine, commit, stored->shelf) == STATUS_SUCCESS;
}

static enum status remove_checkpoints(struct engine *engine, void *stored)
{
    poll_interrupt(engine);
    checkpoints_remove_finished(stored);
    return STATUS_SUCCESS;
}

static void save_tables(struct stored *stored)
{
    const char *trouble = stored_save(stored->engine);
    stored->trouble = stored->trouble ? stored->trouble : trouble;
    if (stored->finished_checkpoints)
        engine_protect(stored->engine, remove_checkpoints, stored);
}

const char *stored_keep(struct engine *engine)
{
    struct stored *stored = stored_of(engine);
    struct interlude interlude = interlude_begin(engine);
    save_tables(stored);
    keeping_commit(stored);
    interlude_end(engine, interlude);
    const char *trouble = stored->trouble;
    stored->trouble = NULL;
    stored->began_at = stored->saving_seconds = 0;
    stored->pulses_seen = engine->tabling->pulse.count;
    return trouble;
}

void keeping_note_pulse(struct stored *stored)
{
    if (stored->began_at > 0)
        return;
    stored->began_at = clock_seconds(CLOCK_MONOTONIC) - PULSE_SECONDS;
    stored->save_at = stored->began_at + stored->interval;
}

static bool is_time_to_save(struct stored *stored)
{
    uint32_t pulses = stored->engine->tabling->pulse.count;
    if (likely(pulses == stored->pulses_seen))
        return false;
    stored->pulses_seen = pulses;
    keeping_note_pulse(stored);
    return clock_seconds(CLOCK_MONOTONIC) >= stored->save_at;
}

/* Tables must be encoded sooner or later, so only the wait for the commit counts as a cost. */
void keeping_attend(struct engine *engine)
{
    if (!engine->tabling->store || !stored_of(engine)->writable)
        return;
    struct stored *stored = stored_of(engine);
    if (!is_time_to_save(stored) && !is_about_to_evict(engine))
        return;
    struct interlude interlude = interlude_begin(engine);
    save_tables(stored);
    double saved_at = clock_seconds(CLOCK_MONOTONIC);
    keeping_commit(stored);
    double now = clock_seconds(CLOCK_MONOTONIC);
    stored->save_at = now + fmax(stored->interval, (now - saved_at) / WAITING_SHARE);
    stored->saving_seconds += now - saved_at;
    interlude_end(engine, interlude);
}

void stored_set_interval(struct engine *engine, double seconds)
{
    stored_of(engine)->interval = seconds;
}
