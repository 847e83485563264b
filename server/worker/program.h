/* The operations that change a session's program, and their diagnostics. */
#ifndef SLGD_WORKER_PROGRAM_H
#define SLGD_WORKER_PROGRAM_H

#include "worker/worker.h"

/* Adds a list of diagnostics as program_load gives it. If there is an error in it, the reply becomes one. */
void report_diagnostics(struct worker *worker, term diagnostics);

#endif
