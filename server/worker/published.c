/* The operations that make a worker into the template of a published program. */
#include "builtin/builtins.h"
#include "library/sharing.h"
#include "worker/worker.h"

void operation_change(struct worker *worker)
{
    /* Reseed for each change, so that a version draws the same random numbers however it is reached. */
    builtins_start_session(worker->engine, 0);
    operation_load(worker);
    if (worker->reply.code == 0)
        operation_update_facts(worker);
}

void operation_freeze(struct worker *worker)
{
    engine_prepare_to_share(worker->engine);
}
