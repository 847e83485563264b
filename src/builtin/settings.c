#include "builtin/settings.h"

#include "builtin/builtins.h"
#include "syntax/operator.h"

/* One allocation, so that a save is either whole or absent. */
struct settings {
    struct settings *outer;
    size_t bytes;
    uint64_t generation;
    struct flags flags;
    size_t operator_count, global_cells;
    /* The name and definitions of each operator, and then a copy of the globals. */
    term cells[];
};

static term *saved_globals(struct settings *saved)
{
    return saved->cells + 2 * saved->operator_count;
}

void settings_save(struct engine *engine)
{
    const struct word_map *operators = &engine->operators->definitions;
    term *block = copy_to_block(engine, root_get(engine, ROOT_GLOBALS), COPY_ATTRIBUTES, NULL);
    size_t size = (size_t)(engine->heap_top - block);
    size_t bytes = sizeof(struct settings) + (2 * operators->count + size) * sizeof(term);
    struct settings *saved = memory_allocate(engine, bytes);
    *saved = (struct settings){engine->builtins->saved_settings, bytes, engine->settings_generation,
                               engine->flags, .global_cells = size};
    for (size_t i = 0; i < operators->capacity; i++) {
        if (operators->entries[i].key) {
            saved->cells[2 * saved->operator_count] = operators->entries[i].key;
            saved->cells[2 * saved->operator_count++ + 1] = operators->entries[i].value;
        }
    }
    block_relocate(saved_globals(saved), block, size, block);
    engine->heap_top = block;
    engine->builtins->saved_settings = saved;
}

/* The operator table never loses a name, so this allocates nothing. */
static void restore_operators(struct engine *engine, const struct settings *saved)
{
    struct word_map *operators = &engine->operators->definitions;
    for (size_t i = 0; i < operators->capacity; i++)
        operators->entries[i].value = 0;
    for (size_t i = 0; i < saved->operator_count; i++)
        *word_map_find(operators, saved->cells[2 * i]) = saved->cells[2 * i + 1];
}

void settings_restore(struct engine *engine)
{
    struct settings *saved = engine->builtins->saved_settings;
    restore_operators(engine, saved);
    engine->flags = saved->flags;
    engine->settings_generation += engine->settings_generation != saved->generation;
    bool was_unlimited = engine->memory.unlimited;
    engine->memory.unlimited = true;
    globals_restore(
        engine, block_instantiate(engine, saved_globals(saved), saved->global_cells, saved_globals(saved)));
    engine->memory.unlimited = was_unlimited;
    settings_discard(engine);
}

void settings_discard(struct engine *engine)
{
    struct settings *saved = engine->builtins->saved_settings;
    engine->builtins->saved_settings = saved->outer;
    memory_free(engine, saved, saved->bytes);
}

term settings_other_flags(struct engine *engine)
{
    return globals_list(engine, GLOBAL_FLAGS);
}

void settings_mark(struct marker *marker)
{
    for (struct settings *saved = marker->engine->builtins->saved_settings; saved; saved = saved->outer)
        marker_mark_cells(marker, saved_globals(saved), saved->global_cells);
}
