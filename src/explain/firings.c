/* Where library/explain/firings.pl keeps its log of the CHR rules that fire. */
#include "builtin/globals.h"
#include "chr/program.h"
#include "explain/explainer.h"

/* '$set_firing_log'(+Log) holds until backtracking. [] stands for no log. Fails if the program has no CHR. */
static enum status set_log(struct engine *engine, term *arguments)
{
    if (engine->chr->constraints.count == 0)
        return STATUS_FAILURE;
    global_assign(engine, GLOBAL_INTERNAL, explainer_of(engine)->firing_log, arguments[0]);
    return STATUS_SUCCESS;
}

/* '$firing_log'(-Log) fails if there is none, and within a table, whose answers have proofs of their own. */
static enum status get_log(struct engine *engine, term *arguments)
{
    if (engine->tabling->current != NO_POSITION)
        return STATUS_FAILURE;
    arguments[0] = global_get(engine, GLOBAL_INTERNAL, explainer_of(engine)->firing_log);
    return status_of(arguments[0] != NO_TERM && arguments[0] != ATOM_NIL);
}

const struct builtin firing_builtins[] = {
    {"$set_firing_log", 1, set_log},
    {"$firing_log", 1, get_log, BUILTIN_TEST, .results = 1},
    {0},
};
