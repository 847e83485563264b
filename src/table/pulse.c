#include "table/pulse.h"

#include "table/evaluation.h"

uint32_t pulses_since_stop(const struct engine *engine)
{
    const struct pulse *pulse = &engine->tabling->pulse;
    return pulse->stop ? pulse->count - pulse->stopped_at : 0;
}

void pulse_deliver_stop(struct engine *engine)
{
    if (engine->tabling->pulse.stop)
        engine_interrupt(engine, (enum interrupt)engine->tabling->pulse.stop);
}

static void deliver_if_due(struct engine *engine)
{
    const struct pulse *pulse = &engine->tabling->pulse;
    if (!pulse->is_saving && (!pulse->expects_checkpoint || pulses_since_stop(engine) > STOP_WAITS_PULSES))
        pulse_deliver_stop(engine);
}

void pulse_beat(struct engine *engine)
{
    engine->tabling->pulse.count++;
    engine_request_event(engine);
    deliver_if_due(engine);
}

void pulse_stop(struct engine *engine, enum interrupt reason)
{
    struct pulse *pulse = &engine->tabling->pulse;
    pulse->stopped_at = pulse->count;
    pulse->stop = reason;
    pulse_beat(engine);
}

void pulse_forget_stop(struct engine *engine)
{
    engine->tabling->pulse.stop = engine->interrupt = INTERRUPT_NONE;
}

void pulse_hold_stop(struct engine *engine)
{
    engine->tabling->pulse.is_saving = true;
    if (engine->tabling->pulse.stop)
        engine->interrupt = INTERRUPT_NONE;
}

void pulse_release_stop(struct engine *engine)
{
    engine->tabling->pulse.is_saving = false;
    deliver_if_due(engine);
}

void pulse_expect_checkpoint(struct engine *engine, bool expects)
{
    engine->tabling->pulse.expects_checkpoint = expects;
    deliver_if_due(engine);
}
