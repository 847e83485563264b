/*
 * How a running query learns that it is time to save its work, or to stop. It reads no clock. The host sends
 * it a pulse at short intervals, and the query checks for one at the next event, and at the next moment when
 * a component could be checkpointed.
 *
 * A request to stop never interrupts the saving of work. If some component is worth a checkpoint, the stop
 * also waits a few pulses for a moment when one can be taken. Otherwise it interrupts at once.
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
/* Asks the query to stop. The stop may wait for further pulses, so a host that sends them must go on. */
void pulse_stop(struct engine *engine, enum interrupt reason);
/* Ends a stop, and its interrupt. */
void pulse_forget_stop(struct engine *engine);

/* The pulses since a stop was asked for, counting the stop itself as one. 0 if there is no stop. */
uint32_t pulses_since_stop(const struct engine *engine);
/* Turns a stop into its interrupt now. Does nothing if there is none. */
void pulse_deliver_stop(struct engine *engine);

/* Between these two calls a stop does not interrupt. An interrupt that it has already set is put off too. */
void pulse_hold_stop(struct engine *engine);
void pulse_release_stop(struct engine *engine);
void pulse_expect_checkpoint(struct engine *engine, bool expects);

#endif
