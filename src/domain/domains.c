#include "domain/domains.h"

#include "compile/database.h"
#include "domain/boolean/booleans.h"
#include "domain/integer/integers.h"
#include "domain/rational/journal.h"
#include "domain/rational/rational.h"
#include "domain/timed/edge.h"
#include "domain/timed/transition.h"

void domains_open(struct engine *engine)
{
    builtins_define(engine, rational_builtins);
    builtins_define(engine, journal_builtins);
    builtins_define(engine, transition_builtins);
    builtins_define(engine, edge_builtins);
    builtins_define(engine, edge_reading_builtins);
    builtins_define(engine, place_builtins);
    integers_open(engine);
    builtins_define(engine, boolean_builtins);
}

static bool is_among(const struct builtin *builtin, const struct builtin *topic)
{
    while (topic->name && topic != builtin)
        topic++;
    return topic->name != NULL;
}

const char *domain_of_builtin(const struct builtin *builtin)
{
    if (is_among(builtin, fd_posting_builtins) || is_among(builtin, fd_comparison_builtins) ||
        is_among(builtin, fd_reflection_builtins))
        return "clpfd";
    if (is_among(builtin, boolean_builtins))
        return "clpb";
    return is_among(builtin, rational_builtins) ? "clpq" : NULL;
}

bool domain_rules_out(enum domain_question question, term goals, term others)
{
    return rational_rules_out(question, goals, others);
}
