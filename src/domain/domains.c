#include "domain/domains.h"

void domains_open(struct engine *engine)
{
    (void)engine;
}
