#include "domain/domains.h"

#include "compile/database.h"
#include "domain/rational/rational.h"

void domains_open(struct engine *engine)
{
    builtins_define(engine, rational_builtins);
}
