#include "table/stored/call_index.h"

#include <endian.h>
#include <wchar.h>

#include "term/error.h"
#include "term/hash_table.h"

/* Putting a hash into the table costs about as much as scanning this many. */
#define SCANS_PER_INSERTION 64
#define ALWAYS_SCANNED 32
/* A query's first miss takes a few lookups, with those of signposts. These fetch no further indexes. */
#define FEW_MISSES 8

#define SLOTS_OF(index) HASH_TABLE((index)->slots, (index)->capacity, hash_in_upper_half)

_Static_assert(sizeof(wchar_t) == sizeof(uint32_t), "wmemchr searches for hashes");

void call_index_clear(struct call_index *index)
{
    vector_free(index->engine, &index->segments);
    vector_free(index->engine, &index->hashes);
    memory_free(index->engine, index->slots, index->capacity * sizeof *index->slots);
    *index = (struct call_index){index->engine, index->fingerprint};
}

static void add_segment(void *context, uint64_t position, uint64_t name, struct text hashes)
{
    (void)position;
    struct call_index *index = context;
    size_t count = hashes.length / sizeof(uint32_t);
    if (count > 0 && index->hashes.count + count < UINT32_MAX) {
        vector_reserve(index->engine, &index->hashes, count);
        vector_push(index->engine, &index->segments, {name, index->hashes.count});
        memcpy(index->hashes.items + index->hashes.count, hashes.bytes, count * sizeof(uint32_t));
        index->hashes.count += count;
    }
}

/*
 * The shelf has failed. Its database may have been replaced, which would change the positions, so forget the
 * whole index. The next query fetches it again.
 */
static bool give_up(struct call_index *index)
{
    call_index_clear(index);
    index->is_current = true;
    return false;
}

static void add_unfetched(struct segment_range *range, enum segment_sizes sizes, struct segment_range rest)
{
    *range = (struct segment_range){sizes, range->before ? range->after : rest.after, rest.before};
}

struct refresh {
    struct call_index *index;
    uint64_t newest;
};

static void add_new_segment(void *context, uint64_t position, uint64_t name, struct text hashes)
{
    struct refresh *refresh = context;
    add_segment(refresh->index, position, name, hashes);
    refresh->newest = position > refresh->newest ? position : refresh->newest;
}

void call_index_refresh(struct call_index *index, struct shelf *shelf)
{
    if (index->is_current)
        return;
    struct segment_range range = {SEGMENTS_ALL, index->newest, POSITION_END};
    struct refresh refresh = {index, index->newest};
    if (!shelf->list(shelf, &index->fingerprint, &range, add_new_segment, &refresh)) {
        give_up(index);
        return;
    }
    index->newest = refresh.newest;
    index->is_current = true;
    if (range.before) {
        add_unfetched(&index->large, SEGMENTS_LARGE, range);
        add_unfetched(&index->small, SEGMENTS_SMALL, range);
    }
}

static void slot_all(struct call_index *index)
{
    if (index->hashes.count * 2 > index->capacity) {
        size_t capacity = 256;
        while (capacity < index->hashes.count * 2)
            capacity *= 2;
        uint64_t *slots = memory_allocate_zeroed(index->engine, capacity * sizeof *slots);
        memory_free(index->engine, index->slots, index->capacity * sizeof *slots);
        index->slots = slots;
        index->capacity = capacity;
        index->slotted = 0;
    }
    for (; index->slotted < index->hashes.count; index->slotted++) {
        poll_interrupt(index->engine);
        hash_add(SLOTS_OF(index),
                 &(uint64_t){(uint64_t)index->hashes.items[index->slotted] << 32 | (index->slotted + 1)});
    }
    index->scanned = 0;
}

struct search {
    struct call_index *index;
    uint32_t hash; /* as it lies in an index */
    candidate_function *try_it;
    void *context;
};

static bool try_place(const struct search *search, size_t place)
{
    const struct call_index *index = search->index;
    size_t low = 0;
    for (size_t high = index->segments.count; high - low > 1;) {
        size_t middle = low + (high - low) / 2;
        if (index->segments.items[middle].first <= place)
            low = middle;
        else
            high = middle;
    }
    struct listed_segment *segment = &index->segments.items[low];
    return !segment->is_gone && search->try_it(search->context, segment, place - segment->first);
}

static bool try_slot(const void *context, uint64_t slot)
{
    const struct search *search = context;
    return hash_in_upper_half(slot) == search->hash && try_place(search, (uint32_t)slot - 1);
}

static bool probe(const struct search *search)
{
    return search->index->slotted > 0 &&
           *(uint64_t *)hash_find(SLOTS_OF(search->index), search->hash, try_slot, search) != 0;
}

static bool scan(const struct search *search, size_t from)
{
    const wchar_t *hashes = (const wchar_t *)search->index->hashes.items;
    for (size_t end = search->index->hashes.count; from < end; from++) {
        const wchar_t *found = wmemchr(hashes + from, (wchar_t)search->hash, end - from);
        if (!found)
            break;
        from = (size_t)(found - hashes);
        if (try_place(search, from))
            return true;
    }
    return false;
}

static bool fetch_more(struct call_index *index, struct shelf *shelf, struct segment_range *range)
{
    return range->before &&
           (shelf->list(shelf, &index->fingerprint, range, add_segment, index) || give_up(index));
}

static bool search_shelf(const struct search *search, struct shelf *shelf)
{
    struct call_index *index = search->index;
    size_t from = index->hashes.count;
    bool is_thorough = index->large.before != 0;
    if (!shelf->find(shelf, &index->fingerprint, le32toh(search->hash), &is_thorough, add_segment, index))
        return give_up(index);
    do {
        if (scan(search, from))
            return true;
        from = index->hashes.count;
    } while (!is_thorough && fetch_more(index, shelf, &index->large));
    if (is_thorough && index->misses++ < FEW_MISSES)
        return false;
    fetch_more(index, shelf, &index->large);
    fetch_more(index, shelf, &index->small);
    return false;
}

bool call_index_search(struct call_index *index, struct shelf *shelf, uint32_t hash,
                       candidate_function *try_it, void *context)
{
    struct search search = {index, htole32(hash), try_it, context};
    size_t unslotted = index->hashes.count - index->slotted;
    index->scanned += unslotted;
    if (unslotted > ALWAYS_SCANNED && index->scanned > unslotted * SCANS_PER_INSERTION)
        slot_all(index);
    if (probe(&search) || scan(&search, index->slotted))
        return true;
    return (index->large.before || index->small.before) && search_shelf(&search, shelf);
}
