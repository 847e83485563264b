/* Sessions whose programs call tick/0, so that they can be pulsed and stopped at the same steps every time.
 */
#ifndef SLGD_TESTS_TICKING_H
#define SLGD_TESTS_TICKING_H

#include "memory_shelf.h"
#include "term/engine.h"

/* In ticks from the start of a query; 0 for never. */
struct schedule {
    size_t pulse_every, stop_at;
    bool is_killed; /* it saves nothing when it stops */
};

struct attempt_outcome {
    char *text; /* as `ask` gives it, from malloc */
    size_t ticks, resumed, checkpoints;
};

/* The shelf may be NULL. The session saves its work at every pulse. `clutter` shifts its atoms' numbers. */
struct engine *ticking_open(struct memory_shelf *shelf, const char *program, size_t clutter);
struct attempt_outcome ticking_ask(struct engine *engine, const char *goal, struct schedule schedule);
/* Pieces and their signposts. */
size_t checkpoint_segments(const struct memory_shelf *shelf);
bool is_piece(const struct shelved_segment *segment);

#endif
