/* Tells the user, on standard error, what a query's `stats` say of its tables. */
#ifndef SLG_COMMAND_WORK_DONE_H
#define SLG_COMMAND_WORK_DONE_H

#include "wire/bytes.h"

struct work_done {
    double milliseconds;
    double computed, reused, resumed, stored, checkpoints;
    double checked, kept, recomputed;
};

/* All zero if the stats are absent. */
struct work_done work_done_of(struct span stats);
/* The end of a summary line: "3 tables computed, 0 reused". */
void print_work_done(const struct work_done *work);
/* For a query that was stopped. It prints nothing if nothing was resumed or saved. */
void print_work_saved(const struct work_done *work);

#endif
