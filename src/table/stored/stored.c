/* Not yet joined to the table layer: nothing is stored or reused. */
#include "table/stored/stored.h"

void stored_attach(struct engine *engine, struct shelf *shelf, const char *semantics, bool writable)
{
    (void)engine, (void)shelf, (void)semantics, (void)writable;
}

void stored_refresh(struct engine *engine)
{
    (void)engine;
}

const char *stored_save(struct engine *engine)
{
    (void)engine;
    return NULL;
}
