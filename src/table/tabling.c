#include "table/tabling.h"

void tabling_open(struct engine *engine)
{
    (void)engine;
}
