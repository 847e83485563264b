#include "domain/domains.h"

#include "compile/database.h"
#include "domain/integer/integers.h"
#include "domain/rational/rational.h"

void domains_open(struct engine *engine)
{
    builtins_define(engine, rational_builtins);
    integers_open(engine);
}

bool domain_rules_out(struct engine *engine, enum domain_question question, term goals, term others)
{
    return rational_rules_out(engine, question, goals, others);
}
