/* Turns what stopped an operation into its error reply. */
#ifndef SLGD_WORKER_EXCEPTION_H
#define SLGD_WORKER_EXCEPTION_H

#include "terms/decode.h"
#include "worker/worker.h"

/* The ball is NO_TERM for an interrupt or a lack of memory. Never raises. */
void report_exception(struct worker *worker, term ball);
/* For a parameter in which decode_term has found a fault. */
void report_bad_term(struct worker *worker, const char *parameter, const struct decoder *decoder);

#endif
