#include "domain/domains.h"

#include "compile/database.h"
#include "domain/integer/integers.h"
#include "domain/rational/rational.h"

void domains_open(struct engine *engine)
{
    builtins_define(engine, rational_builtins);
    integers_open(engine);
}
