#include "chr/assembly.h"
#include "vm/machine.h"

static void define_private(struct engine *engine, const struct builtin *builtins)
{
    builtins_define(engine, builtins);
    for (; builtins->name; builtins++)
        if (builtins->name[0] != '$')
            library_predicate(engine, builtins->name, builtins->arity)->flags |= PREDICATE_PRIVATE;
}

void chr_open(struct engine *engine)
{
    struct chr *chr = memory_allocate_zeroed(engine, sizeof *chr);
    engine->chr = chr;
    static const struct extension extension = {.mark = actions_mark};
    machine_extend(engine, &extension);
    chr->numbers.lasting = true;
    chr->parts[CHR_CONSTRAINTS] = library_predicate(engine, "$chr_constraint", 3);
    chr->parts[CHR_RULES] = library_predicate(engine, "$chr_rule", 5);
    chr->parts[CHR_TYPES] = library_predicate(engine, "$chr_type", 2);
    chr->parts[CHR_OPTIONS] = library_predicate(engine, "$chr_option", 2);
    const struct builtin *topics[] = {chr_program_builtins,  chr_activation_builtins,
                                      chr_encoding_builtins, chr_inspection_builtins,
                                      chr_guard_builtins,    chr_restoration_builtins};
    for (size_t i = 0; i < count_of(topics); i++)
        define_private(engine, topics[i]);
}

struct predicate *chr_part(const struct engine *engine, enum chr_part part)
{
    return engine->chr->parts[part];
}

bool chr_is_constraint(const struct engine *engine, const struct predicate *predicate)
{
    return constraint_of(engine, predicate) != NULL;
}
