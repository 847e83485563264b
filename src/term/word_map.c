#include "term/word_map.h"

#include "term/hash_table.h"
#include "term/memory.h"

specialised struct hash_table table_of(const struct word_map *map)
{
    return HASH_TABLE(map->entries, map->capacity, hash_of_key);
}

uint64_t *word_map_find(const struct word_map *map, uint64_t key)
{
    if (map->count == 0)
        return NULL;
    struct word_map_entry *entry = hash_find_key(table_of(map), key);
    return entry->key ? &entry->value : NULL;
}

static void grow(struct engine *engine, struct word_map *map)
{
    struct word_map grown = *map;
    grown.capacity = map->capacity ? map->capacity * 2 : 16;
    size_t size = grown.capacity * sizeof *grown.entries;
    grown.entries =
        map->lasting ? memory_allocate_zeroed(engine, size) : scratch_allocate_zeroed(engine, size);
    hash_add_all(table_of(&grown), table_of(map));
    word_map_free(engine, map);
    *map = grown;
}

uint64_t *word_map_insert(struct engine *engine, struct word_map *map, uint64_t key)
{
    if ((map->count + 1) * 3 > map->capacity * 2)
        grow(engine, map);
    struct word_map_entry *entry = hash_find_key(table_of(map), key);
    if (!entry->key) {
        entry->key = key;
        map->count++;
    }
    return &entry->value;
}

void word_map_free(struct engine *engine, struct word_map *map)
{
    if (map->lasting)
        memory_free(engine, map->entries, map->capacity * sizeof *map->entries);
    else
        scratch_free(engine, map->entries);
    *map = (struct word_map){.lasting = map->lasting};
}
