#include "memory_shelf.h"

#include <endian.h>
#include <stdlib.h>

#define INDEXES_AT_ONCE 4
#define FINDABLE_BYTES (2 * sizeof(uint32_t))

static struct memory_shelf *memory_of(struct shelf *shelf)
{
    return (struct memory_shelf *)shelf;
}

static struct text text_in(const struct bytes *bytes)
{
    return (struct text){bytes_span(bytes).start, bytes->length};
}

static void *grown_by_one(void *items, size_t count, size_t item_size)
{
    items = realloc(items, (count + 1) * item_size);
    if (!items)
        abort();
    return items;
}

static void free_segment(struct shelved_segment *segment)
{
    for (size_t i = 0; i < segment->block_count; i++)
        bytes_free(&segment->blocks[i]);
    free(segment->blocks);
    bytes_free(&segment->index);
    *segment = (struct shelved_segment){0};
}

static bool is_of(const struct shelved_segment *segment, const struct fingerprint *fingerprint)
{
    return !segment->is_gone && memcmp(&segment->fingerprint, fingerprint, sizeof *fingerprint) == 0;
}

static bool list(struct shelf *shelf, const struct fingerprint *fingerprint, struct segment_range *range,
                 index_receiver *receive, void *context)
{
    struct memory_shelf *memory = memory_of(shelf);
    uint64_t position = range->before > memory->count ? memory->count : range->before - 1;
    memory->listings++;
    for (size_t given = 0; position > range->after && given < INDEXES_AT_ONCE; position--) {
        const struct shelved_segment *segment = &memory->segments[position - 1];
        enum segment_sizes size = segment->index.length > FINDABLE_BYTES ? SEGMENTS_LARGE : SEGMENTS_SMALL;
        if (!is_of(segment, fingerprint) || (range->sizes != SEGMENTS_ALL && range->sizes != size))
            continue;
        receive(context, position, position, text_in(&segment->index));
        given++;
    }
    range->before = position > range->after ? position + 1 : 0;
    return true;
}

static bool find(struct shelf *shelf, const struct fingerprint *fingerprint, uint32_t call_hash,
                 bool *is_thorough, index_receiver *receive, void *context)
{
    struct memory_shelf *memory = memory_of(shelf);
    uint32_t little = htole32(call_hash);
    *is_thorough = false;
    memory->listings++;
    for (size_t i = 0; i < memory->count; i++) {
        struct text index = text_in(&memory->segments[i].index);
        size_t findable = index.length < FINDABLE_BYTES ? index.length : FINDABLE_BYTES;
        if (is_of(&memory->segments[i], fingerprint) &&
            memmem(index.bytes + index.length - findable, findable, &little, sizeof little))
            receive(context, i + 1, i + 1, index);
    }
    return true;
}

static bool fetch(struct shelf *shelf, const struct fingerprint *fingerprint, uint64_t name,
                  block_receiver *receive, void *context)
{
    (void)fingerprint;
    const struct shelved_segment *segment = &memory_of(shelf)->segments[name - 1];
    memory_of(shelf)->fetches++;
    for (size_t i = 0; i < segment->block_count && !segment->is_gone; i++)
        receive(context, text_in(&segment->blocks[i]));
    return !segment->is_gone;
}

static void condemn(struct shelf *shelf, const struct fingerprint *fingerprint, uint64_t name)
{
    (void)fingerprint;
    memory_of(shelf)->segments[name - 1].is_gone = true;
    memory_of(shelf)->condemnations++;
}

static bool claim(struct shelf *shelf, const struct fingerprint *fingerprint, uint32_t call_hash)
{
    (void)shelf;
    (void)fingerprint;
    (void)call_hash;
    return false;
}

static void begin(struct shelf *shelf, const struct fingerprint *fingerprint, struct text predicate)
{
    (void)predicate;
    free_segment(&memory_of(shelf)->begun);
    memory_of(shelf)->begun.fingerprint = *fingerprint;
}

static void add_block(struct shelf *shelf, struct text block)
{
    struct shelved_segment *segment = &memory_of(shelf)->begun;
    segment->blocks = grown_by_one(segment->blocks, segment->block_count, sizeof *segment->blocks);
    segment->blocks[segment->block_count] = (struct bytes){0};
    bytes_add(&segment->blocks[segment->block_count++], (struct span){block.bytes, block.length});
    memory_of(shelf)->bytes += block.length;
}

static bool is_signpost(const struct shelved_segment *segment)
{
    return segment->block_count == 1 && segment->blocks[0].length == 0;
}

static void end(struct shelf *shelf, size_t tables, size_t answers, struct text index)
{
    (void)answers;
    struct memory_shelf *memory = memory_of(shelf);
    bytes_add(&memory->begun.index, (struct span){index.bytes, index.length});
    memory->begun.tables = tables;
    /* A store keeps one copy of a signpost, however often it is put up. */
    for (size_t i = 0; i < memory->count && is_signpost(&memory->begun); i++)
        if (is_of(&memory->segments[i], &memory->begun.fingerprint) && is_signpost(&memory->segments[i]) &&
            memory->segments[i].index.length == index.length &&
            memcmp(memory->segments[i].index.start, index.bytes, index.length) == 0)
            memory->segments[i].is_gone = true;
    memory->segments = grown_by_one(memory->segments, memory->count, sizeof *memory->segments);
    memory->segments[memory->count++] = memory->begun;
    memory->begun = (struct shelved_segment){0};
    memory->tables += tables;
}

static void discard(struct shelf *shelf, const struct fingerprint *fingerprint, uint64_t name)
{
    (void)fingerprint;
    memory_of(shelf)->segments[name - 1].is_gone = true;
}

static bool commit(struct shelf *shelf)
{
    (void)shelf;
    return true;
}

struct memory_shelf memory_shelf_open(void)
{
    return (struct memory_shelf){{list, find, fetch, condemn, claim, begin, add_block, end, discard, commit}};
}

void memory_shelf_close(struct memory_shelf *shelf)
{
    for (size_t i = 0; i < shelf->count; i++)
        free_segment(&shelf->segments[i]);
    free(shelf->segments);
    free_segment(&shelf->begun);
}
