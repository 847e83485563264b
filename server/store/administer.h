/*
 * Looking after a store: what `slg store` and the store.* methods do. Each gives a new JSON object, or NULL
 * with the reason in the back end's sentence.
 */
#ifndef SLGD_STORE_ADMINISTER_H
#define SLGD_STORE_ADMINISTER_H

#include <jansson.h>

#include "store/removal.h"

/* NULL stands for all. */
struct selection {
    const char *namespace, *predicate;
};

/* Call it within backend_transact. See service.h for its result. */
json_t *administer_list(struct backend *backend, struct selection selection);

/*
 * How far a drop has come. It starts as zeros, and passes over segments that are added after its first step.
 */
struct dropping {
    int64_t id, last_id;
    struct totals totals;
    bool is_done;
};

/* Call it within backend_transact, with ACCESS_REMOVE. What it gives holds once that has succeeded. */
struct dropping administer_drop_step(struct backend *backend, struct selection selection,
                                     struct dropping before);
/* Makes a transaction for each step. */
json_t *administer_drop(struct backend *backend, struct selection selection);
json_t *json_of_totals(struct totals totals);

/*
 * These two make their own transactions, one segment at a time, so daemons work on meanwhile. Both give
 * {"segments", "tables", "answers", "bytes"} for the sound segments, and "damaged": [{"namespace",
 * "predicate", "segment"}] for the others. Unless a predicate is selected, they go on to the published
 * programs and the jobs, as program_upkeep.h and job_upkeep.h say.
 */
json_t *administer_check(struct backend *backend, struct selection selection, bool drop_damaged);
json_t *administer_copy(struct backend *from, struct selection selection, struct backend *to);

#endif
