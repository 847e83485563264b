/*
 * How a running query learns that it is time to save its work, or to stop. It reads no clock. The host sends
 * it a pulse at short intervals, and it looks up from its work at the next event, and at the next moment when
 * a component could be checkpointed.
 *
 * A stop does not cut short the saving of work. It also waits a few pulses for such a moment, if some
 * component is worth a checkpoint. Otherwise it is an interrupt at once.
 */
#ifndef SLGD_TABLE_PULSE_H
#define SLGD_TABLE_PULSE_H

#include "term/engine.h"

#define PULSE_SECONDS 0.02
#define STOP_WAITS_PULSES 6

struct pulse {
    volatile uint32_t count;
    volatile uint32_t stopped_at;
    volatile sig_atomic_t stop; /* an enum interrupt */
    volatile sig_atomic_t is_saving, expects_checkpoint;
};

/* These two are safe in a signal handler. */
void pulse_beat(struct engine *engine);
/* Pulses must follow, if any has come before. */
void pulse_stop(struct engine *engine, enum interrupt reason);
/* Ends a stop, and its interrupt. */
void pulse_forget_stop(struct engine *engine);

/* Counts from 1, and is 0 unless a stop has been asked for. */
uint32_t pulses_since_stop(const struct engine *engine);
/* Turns a stop into its interrupt now. Does nothing if there is none. */
void pulse_deliver_stop(struct engine *engine);

/* Between these two a stop interrupts nothing, even one that had already done so. */
void pulse_hold_stop(struct engine *engine);
void pulse_release_stop(struct engine *engine);
void pulse_expect_checkpoint(struct engine *engine, bool expects);

#endif
