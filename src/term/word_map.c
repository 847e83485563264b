#include "term/word_map.h"

#include "term/hash.h"
#include "term/memory.h"

static struct word_map_entry *probe(const struct word_map *map, uint64_t key)
{
    size_t mask = map->capacity - 1;
    size_t slot = hash_mix(HASH_SEED, key) & mask;
    while (map->entries[slot].key != key && map->entries[slot].key != 0)
        slot = (slot + 1) & mask;
    return &map->entries[slot];
}

uint64_t *word_map_find(const struct word_map *map, uint64_t key)
{
    if (map->count == 0)
        return NULL;
    struct word_map_entry *entry = probe(map, key);
    return entry->key ? &entry->value : NULL;
}

static void grow(struct engine *engine, struct word_map *map)
{
    struct word_map grown = *map;
    grown.capacity = map->capacity ? map->capacity * 2 : 16;
    size_t size = grown.capacity * sizeof *grown.entries;
    grown.entries =
        map->lasting ? memory_allocate_zeroed(engine, size) : scratch_allocate_zeroed(engine, size);
    for (size_t i = 0; i < map->capacity; i++)
        if (map->entries[i].key)
            *probe(&grown, map->entries[i].key) = map->entries[i];
    word_map_free(engine, map);
    *map = grown;
}

uint64_t *word_map_insert(struct engine *engine, struct word_map *map, uint64_t key)
{
    if ((map->count + 1) * 3 > map->capacity * 2)
        grow(engine, map);
    struct word_map_entry *entry = probe(map, key);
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
