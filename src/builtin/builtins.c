#include "builtin/builtins.h"

#include "compile/database.h"

void builtins_open(struct engine *engine)
{
    static const struct builtin *const topics[] = {
        term_builtins, comparison_builtins, attribute_builtins, output_builtins, enumeration_builtins,
    };
    engine->builtins = memory_allocate_zeroed(engine, sizeof *engine->builtins);
    for (size_t i = 0; i < count_of(topics); i++)
        builtins_define(engine, topics[i]);
}
