#include "table/stored/segment_writer.h"

#include <endian.h>
#include <zstd.h>

#include "table/rows.h"

#define COMPRESSION_LEVEL 1
/* A table with this many cells starts a segment, so that reading it costs nothing for its neighbours. */
#define LARGE_TABLE_CELLS 8192
/* A segment smaller than this is not ended, even before a large table. */
#define SMALL_SEGMENT_SIZE 4096
/* Whether the block is full is asked only after about so many cells. */
#define CELLS_AT_ONCE 128

struct segment_writer {
    struct engine *engine;
    struct shelf *shelf;
    struct call_hasher *hasher;
    ZSTD_CCtx *compressor;
    const struct fingerprint *fingerprint;
    struct text predicate;
    enum segment_content content;

    /*
     * The number of each term's definition. Numbers go on rising from one segment to the next, so a term
     * with a number up to `base` was defined only in an earlier segment.
     */
    struct term_map numbers;
    uint32_t base, last_number;

    /* The segment. */
    VECTOR(uint32_t) index;
    size_t answers;
    size_t sent_size;     /* of its blocks so far, before compression */
    size_t repeated_size; /* of its definitions that an earlier segment had as well */

    /* The block. Its last part is open, and not yet in the directory. */
    byte_vector definitions, directory, parts;
    size_t part_start;
    bool part_continues;
    size_t width;
    byte_vector joined, compressed;
};

struct segment_writer *segment_writer_create(struct engine *engine, struct shelf *shelf,
                                             struct call_hasher *hasher)
{
    struct segment_writer *writer = memory_allocate(engine, sizeof *writer);
    *writer = (struct segment_writer){engine, shelf, hasher, ZSTD_createCCtx()};
    return writer;
}

void segment_writer_free(struct segment_writer *writer)
{
    if (!writer)
        return;
    struct engine *engine = writer->engine;
    ZSTD_freeCCtx(writer->compressor);
    term_map_clear(engine, &writer->numbers);
    vector_free(engine, &writer->index);
    vector_free(engine, &writer->definitions);
    vector_free(engine, &writer->directory);
    vector_free(engine, &writer->parts);
    vector_free(engine, &writer->joined);
    vector_free(engine, &writer->compressed);
    memory_free(engine, writer, sizeof *writer);
}

static void compress_and_send(struct segment_writer *writer)
{
    struct engine *engine = writer->engine;
    const byte_vector *joined = &writer->joined;
    size_t room = ZSTD_compressBound(joined->count);
    uint8_t *compressed = form_reserve(engine, &writer->compressed, room);
    if (!writer->compressor)
        raise_out_of_memory(engine);
    size_t size = ZSTD_compressCCtx(writer->compressor, compressed, room, joined->items, joined->count,
                                    COMPRESSION_LEVEL);
    if (ZSTD_isError(size))
        raise_out_of_memory(engine);
    writer->shelf->add_block(writer->shelf, (struct text){(const char *)compressed, size});
    writer->sent_size += joined->count;
    poll_interrupt(engine);
}

/* Sends the block to the shelf. Without `with_parts` only the definitions go, which is safe in mid-row. */
static void send_block(struct segment_writer *writer, bool with_parts)
{
    struct engine *engine = writer->engine;
    byte_vector *joined = &writer->joined;
    size_t directory_size = with_parts ? writer->directory.count : 0;
    size_t parts_size = with_parts ? writer->parts.count : 0;
    if (writer->definitions.count + directory_size + parts_size + 2 * VARINT_SIZE_MAX > BLOCK_SIZE_MAX)
        raise_representation(engine, "stored_block_size");
    joined->count = 0;
    form_add_varint(engine, joined, writer->definitions.count);
    form_add_varint(engine, joined, directory_size);
    form_add(engine, joined, writer->definitions.items, writer->definitions.count);
    form_add(engine, joined, writer->directory.items, directory_size);
    form_add(engine, joined, writer->parts.items, parts_size);
    compress_and_send(writer);
    writer->definitions.count = 0;
    if (with_parts)
        writer->directory.count = writer->parts.count = writer->part_start = 0;
}

static inline void close_part(struct segment_writer *writer)
{
    size_t size = writer->parts.count - writer->part_start;
    if (size > 0)
        form_add_varint(writer->engine, &writer->directory, size * 2 + writer->part_continues);
    writer->part_start = writer->parts.count;
    writer->part_continues = true;
}

static inline size_t block_size(const struct segment_writer *writer)
{
    return writer->definitions.count + writer->directory.count + writer->parts.count;
}

static inline uint64_t unmapped_cell(struct engine *engine, term cell)
{
    if (likely(is_small(cell)))
        return integer_cell(cell);
    if (!is_numbered(cell))
        raise_representation(engine, "stored_term");
    return (uint64_t)header_size(cell) << 2 | CELL_VARIABLE;
}

/*
 * A compound term that was defined just before is named by its distance, which is a small number. Any other
 * is named by its number, which compresses well since it repeats.
 */
static inline uint8_t *put_argument(struct segment_writer *writer, uint8_t *next, term cell)
{
    const uint32_t near = 32;
    if (!is_mappable(cell))
        return put_varint(next, unmapped_cell(writer->engine, cell));
    uint32_t number = *term_map_place(writer->engine, &writer->numbers, cell);
    uint64_t distance = writer->last_number - number;
    return put_varint(next, distance < near && is_compound(cell)
                                ? distance << 2 | CELL_RECENT
                                : (uint64_t)(number - writer->base - 1) << 2 | CELL_DEFINED);
}

static void define_compound(struct segment_writer *writer, term compound)
{
    size_t arity = arity_of(compound);
    uint8_t *next = form_reserve(writer->engine, &writer->definitions, (arity + 2) * VARINT_SIZE_MAX);
    if (is_pair(compound))
        next = put_varint(next, DEFINE_PAIR);
    else
        next = put_argument(writer, put_varint(next, arity << 3 | DEFINE_STRUCTURE), name_of(compound));
    for (size_t i = 0; i < arity; i++)
        next = put_argument(writer, next, arguments_of(compound)[i]);
    form_end_at(&writer->definitions, next);
}

static uint32_t define(void *data, term value, uint32_t earlier_number)
{
    struct segment_writer *writer = data;
    if (writer->definitions.count >= 2 * BLOCK_SIZE)
        send_block(writer, false);
    if (writer->last_number == UINT32_MAX)
        raise_representation(writer->engine, "stored_term_count");
    size_t start = writer->definitions.count;
    if (is_compound(value))
        define_compound(writer, value);
    else
        form_add_atomic(writer->engine, &writer->definitions, value);
    if (earlier_number)
        writer->repeated_size += writer->definitions.count - start;
    return ++writer->last_number;
}

static uint64_t defined_cell(struct segment_writer *writer, term cell)
{
    const uint32_t *number = term_map_place(writer->engine, &writer->numbers, cell);
    if (*number <= writer->base)
        term_map_fill(writer->engine, &writer->numbers, cell, writer->base, define, writer);
    return (uint64_t)(*number - writer->base - 1) << 2 | CELL_DEFINED;
}

static inline uint8_t *put_cells(struct segment_writer *writer, uint8_t *next, const term *cells,
                                 size_t count)
{
    for (size_t i = 0; i < count; i++)
        next = put_varint(next, is_mappable(cells[i]) ? defined_cell(writer, cells[i])
                                                      : unmapped_cell(writer->engine, cells[i]));
    return next;
}

void segment_writer_start(struct segment_writer *writer, const struct fingerprint *fingerprint,
                          struct text predicate, enum segment_content content)
{
    writer->content = content;
    writer->fingerprint = fingerprint;
    writer->predicate = predicate;
}

void segment_writer_finish_as(struct segment_writer *writer, struct text index)
{
    close_part(writer);
    if (block_size(writer) > 0)
        send_block(writer, true);
    bool counts = writer->content == SEGMENT_OF_TABLES;
    writer->shelf->end(writer->shelf, counts ? writer->index.count : 0, counts ? writer->answers : 0, index);
    writer->index.count = writer->answers = writer->sent_size = writer->repeated_size = 0;
    writer->base = writer->last_number;
}

void segment_writer_finish(struct segment_writer *writer)
{
    if (writer->index.count > 0)
        segment_writer_finish_as(
            writer, (struct text){(const char *)writer->index.items, writer->index.count * sizeof(uint32_t)});
}

/*
 * Each segment must define again the terms that it shares with earlier ones. So a segment is not ended until
 * at least half of it is new. Otherwise tables that share one long list would take space in proportion to
 * their number times its length.
 */
static inline bool should_end_before(const struct segment_writer *writer, const struct table_heading *heading)
{
    size_t size = writer->sent_size + block_size(writer);
    bool is_large = heading->row_count * heading->width >= LARGE_TABLE_CELLS;
    return size >= (is_large ? SMALL_SEGMENT_SIZE : BLOCK_SIZE) && size >= 2 * writer->repeated_size;
}

static inline void send_block_if_full(struct segment_writer *writer)
{
    if (likely(block_size(writer) < BLOCK_SIZE))
        return;
    close_part(writer);
    send_block(writer, true);
}

size_t segment_writer_add_table(struct segment_writer *writer, const struct table_heading *heading)
{
    struct engine *engine = writer->engine;
    close_part(writer);
    if (should_end_before(writer, heading) && writer->content != SEGMENT_OF_CHECKPOINT)
        segment_writer_finish(writer);
    if (writer->index.count == 0)
        writer->shelf->begin(writer->shelf, writer->fingerprint, writer->predicate);
    send_block_if_full(writer);
    vector_push(engine, &writer->index, htole32(call_hash(writer->hasher, heading->key, heading->key_size)));
    writer->answers += heading->row_count;
    writer->width = heading->width;
    writer->part_continues = false;
    uint8_t *next = form_reserve(engine, &writer->parts, (5 + heading->key_size) * VARINT_SIZE_MAX);
    size_t remarks = heading->remark != NO_TERM;
    next = put_varint(next, heading->key_size + remarks);
    next = put_varint(next, heading->traits);
    next = put_varint(next, heading->width);
    next = put_varint(next, heading->row_count);
    next = put_cells(writer, next, heading->key, heading->key_size);
    form_end_at(&writer->parts, put_cells(writer, next, &heading->remark, remarks));
    return writer->index.count - 1;
}

void segment_writer_add_table_rows(struct segment_writer *writer, const struct table *table, size_t first,
                                   size_t count)
{
    term unpacked[CELLS_AT_ONCE + PACKED_STRIDE_MAX];
    size_t width = writer->width;
    while (count > 0 && width > 0) {
        size_t taken = count * width <= CELLS_AT_ONCE ? count : (CELLS_AT_ONCE + width - 1) / width;
        uint8_t *next = form_reserve(writer->engine, &writer->parts, taken * width * VARINT_SIZE_MAX);
        const term *cells = table_rows(table, first, taken, unpacked);
        form_end_at(&writer->parts, put_cells(writer, next, cells, taken * width));
        first += taken;
        count -= taken;
        if (count > 0 || writer->parts.count >= 2 * BLOCK_SIZE)
            send_block_if_full(writer);
    }
}

void segment_writer_add_rows(struct segment_writer *writer, const term *rows, size_t count)
{
    struct table holder = {.wide_rows = (term *)rows, .width = (uint32_t)writer->width};
    segment_writer_add_table_rows(writer, &holder, 0, count);
}
