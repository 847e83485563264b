/*
 * The outcomes of merges. An entry is | length of the key | outcome | key |, and is named by the place of its
 * outcome. Entries are found by hash, and one whose hash is taken by another is simply forgotten.
 */
#include "table/merge.h"

size_t merge_entry(struct engine *engine, const term *key, size_t count)
{
    struct merges *merges = &engine->tabling->merges;
    uint64_t *known = word_map_insert(engine, &merges->by_hash, hash_words(key, count) | 1);
    if (*known != NO_MERGE) {
        const term *outcome = merge_outcome(engine, *known);
        if (outcome[-1] == count && cells_equal(outcome + MERGE_OUTCOME_CELLS, key, count))
            return *known;
    }
    size_t size = 1 + MERGE_OUTCOME_CELLS + count;
    vector_reserve(engine, &merges->entries, size);
    *known = merges->entries.count + 1;
    merges->entries.count += size;
    term *outcome = merge_outcome(engine, *known);
    outcome[-1] = count;
    for (size_t i = 0; i < MERGE_OUTCOME_CELLS; i++)
        outcome[i] = NO_TERM;
    cells_copy(outcome + MERGE_OUTCOME_CELLS, key, count);
    engine_note_reclaimable(engine, size * sizeof(term));
    return *known;
}

void merges_forget(struct engine *engine)
{
    struct merges *merges = &engine->tabling->merges;
    word_map_free(engine, &merges->by_hash);
    vector_free(engine, &merges->entries);
    merges->open.entry = NO_MERGE;
}
