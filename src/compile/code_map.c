#include "compile/code_map.h"

#include <stdlib.h>

static void add_block(struct engine *engine, struct code_map *map, const struct code_block *block)
{
    if (block && block->predicate)
        vector_push(engine, &map->blocks, block);
}

static int compare_addresses(const void *left_item, const void *right_item)
{
    uintptr_t left = (uintptr_t) * (const struct code_block *const *)left_item;
    uintptr_t right = (uintptr_t) * (const struct code_block *const *)right_item;
    return (left > right) - (left < right);
}

void code_map_refresh(struct engine *engine, struct code_map *map)
{
    const struct database *database = engine->database;
    if (map->made_at == database->code_generation)
        return;
    map->blocks.count = 0;
    vector_each (predicate, &database->predicates) {
        add_block(engine, map, (*predicate)->selection_code);
        if ((*predicate)->clauses)
            vector_each (member, &(*predicate)->clauses->members)
                add_block(engine, map, (*member)->code);
    }
    vector_each (set, &database->retired_sets)
        vector_each (member, &(*set)->members)
            add_block(engine, map, (*member)->code);
    vector_each (block, &database->retired_code)
        add_block(engine, map, *block);
    if (map->blocks.count > 1)
        qsort((void *)map->blocks.items, map->blocks.count, sizeof *map->blocks.items, compare_addresses);
    map->made_at = database->code_generation;
}

const struct code_block *code_map_find(const struct code_map *map, const void *address)
{
    size_t low = 0;
    size_t high = map->blocks.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if ((uintptr_t)map->blocks.items[middle] < (uintptr_t)address)
            low = middle + 1;
        else
            high = middle;
    }
    return low > 0 && code_block_holds(map->blocks.items[low - 1], address) ? map->blocks.items[low - 1]
                                                                            : NULL;
}
