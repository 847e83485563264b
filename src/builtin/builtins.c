#include "builtin/builtins.h"

#include "arithmetic/impure.h"
#include "builtin/settings.h"
#include "vm/machine.h"

static void mark_state(struct marker *marker)
{
    streams_mark(marker);
    settings_mark(marker);
    const struct word_map *warnings = &marker->engine->builtins->warnings_given;
    for (size_t i = 0; i < warnings->capacity; i++)
        if (warnings->entries[i].key)
            marker_mark(marker, warnings->entries[i].key);
}

void builtins_open(struct engine *engine)
{
    static const struct builtin *const topics[] = {
        attribute_builtins,       character_builtins,   comparison_builtins,
        conversion_builtins,      enumeration_builtins, flag_builtins,
        format_builtins,          global_builtins,      hash_builtins,
        input_builtins,           mutation_builtins,    number_builtins,
        operator_builtins,        output_builtins,      reading_builtins,
        sorting_builtins,         stream_builtins,      sub_text_builtins,
        system_builtins,          term_builtins,        text_builtins,
        variable_builtins,        writing_builtins,     file_builtins,
        stream_position_builtins, list_builtins,        dict_builtins,
    };
    static const struct extension extension = {.mark = mark_state};
    engine->builtins = memory_allocate_zeroed(engine, sizeof *engine->builtins);
    engine->builtins->warnings_given.lasting = true;
    globals_open(engine);
    streams_open(engine);
    continuations_open(engine);
    machine_extend(engine, &extension);
    for (size_t i = 0; i < count_of(topics); i++)
        builtins_define(engine, topics[i]);
    builtins_start_session(engine, 0);
}

void builtins_start_session(struct engine *engine, uint64_t seed)
{
    random_seed(engine, seed);
    engine->builtins->start_time = clock_seconds(CLOCK_MONOTONIC);
}
