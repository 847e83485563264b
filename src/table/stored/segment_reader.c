#include "table/stored/segment_reader.h"

#include <zstd.h>

#include "term/error.h"
#include "term/intern.h"

/* No byte of a zstd frame stands for more than this many. */
#define EXPANSION_MAX ((size_t)1 << 15)

/* A block holds its compressed zstd frame until it is opened, and afterwards only its parts. */
struct block {
    uint8_t *bytes;
    size_t size;
};

struct part {
    uint32_t block, offset, size;
    bool continues;
};

/*
 * A pattern can be instantiated only if its variables first occur in the order of their numbers. For a term,
 * `needs` is how many variables must have occurred before it, and `reach` is how many have after it.
 */
struct variable_use {
    uint32_t needs, reach;
};

struct definition {
    term value;
    struct variable_use use;
};

struct progress {
    size_t blocks, definitions, parts, tables;
};

struct segment_reader {
    struct engine *engine;
    VECTOR(struct block) blocks;
    VECTOR(struct definition) definitions;
    VECTOR(struct part) parts;
    VECTOR(size_t) first_parts; /* by table */
    struct progress opened;     /* anything beyond it was left by a raise */
    term_vector key, rows, arguments;
};

struct segment_reader *segment_reader_create(struct engine *engine)
{
    struct segment_reader *reader = memory_allocate(engine, sizeof *reader);
    *reader = (struct segment_reader){engine};
    return reader;
}

void segment_reader_free(struct segment_reader *reader)
{
    if (!reader)
        return;
    struct engine *engine = reader->engine;
    vector_each (block, &reader->blocks)
        memory_free(engine, block->bytes, block->size);
    vector_free(engine, &reader->blocks);
    vector_free(engine, &reader->definitions);
    vector_free(engine, &reader->parts);
    vector_free(engine, &reader->first_parts);
    vector_free(engine, &reader->key);
    vector_free(engine, &reader->rows);
    vector_free(engine, &reader->arguments);
    memory_free(engine, reader, sizeof *reader);
}

void segment_reader_mark(const struct segment_reader *reader, struct marker *marker)
{
    for (size_t i = 0; i < reader->opened.definitions; i++)
        marker_mark(marker, reader->definitions.items[i].value);
}

static struct block copy_block(struct engine *engine, const void *bytes, size_t size)
{
    return (struct block){memcpy(memory_allocate(engine, size), bytes, size), size};
}

void segment_reader_add_block(void *data, struct text block)
{
    struct segment_reader *reader = data;
    vector_reserve(reader->engine, &reader->blocks, 1);
    vector_push(reader->engine, &reader->blocks, copy_block(reader->engine, block.bytes, block.length));
}

static inline void follow(struct variable_use *whole, struct variable_use next)
{
    if (next.needs > whole->reach && next.needs > whole->needs)
        whole->needs = next.needs;
    if (next.reach > whole->reach)
        whole->reach = next.reach;
}

/* Only the first `defined` definitions may be named. */
static inline term take_cell(const struct segment_reader *reader, struct unread *input, size_t defined,
                             struct variable_use *use)
{
    uint64_t cell = input_varint(input);
    uint64_t number = cell >> 2;
    if ((cell & 3) == CELL_INTEGER && likely(number >> 61 == 0))
        return make_small((int64_t)(number >> 1) ^ -(int64_t)(number & 1));
    if ((cell & 3) == CELL_VARIABLE && number < HEADER_SIZE_MAX) {
        follow(use, (struct variable_use){(uint32_t)number, (uint32_t)number + 1});
        return make_numbered(number);
    }
    if ((cell & 3) == CELL_INTEGER || (cell & 3) == CELL_VARIABLE || number >= defined) {
        input_spoil(input);
        return ATOM_NIL;
    }
    const struct definition *named =
        &reader->definitions.items[(cell & 3) == CELL_RECENT ? defined - 1 - number : number];
    follow(use, named->use);
    return named->value;
}

static inline struct variable_use take_cells(const struct segment_reader *reader, struct unread *input,
                                             term *cells, size_t count)
{
    struct variable_use use = {0};
    size_t defined = reader->definitions.count;
    for (size_t i = 0; i < count; i++)
        cells[i] = take_cell(reader, input, defined, &use);
    return use;
}

static struct definition take_definition(struct segment_reader *reader, struct unread *input)
{
    struct engine *engine = reader->engine;
    uint64_t head = input_varint(input);
    enum definition_kind kind = (enum definition_kind)(head & 7);
    uint64_t size = head >> 3;
    if (kind != DEFINE_PAIR && kind != DEFINE_STRUCTURE)
        return (struct definition){input_atomic(engine, input, kind, size)};
    size_t count = kind == DEFINE_PAIR ? 2 : size + 1;
    if (count <= input_left(input)) {
        vector_reserve(engine, &reader->arguments, count);
        term *cells = reader->arguments.items;
        struct variable_use use = take_cells(reader, input, cells, count);
        if (kind == DEFINE_PAIR)
            return (struct definition){intern_compound(engine, FUNCTOR_LIST, cells), use};
        if (is_atom(cells[0]))
            return (struct definition){intern_compound(engine, FUNCTOR(cells[0], size), cells + 1), use};
    }
    input_spoil(input);
    return (struct definition){ATOM_NIL};
}

static bool list_parts(struct segment_reader *reader, struct unread directory, size_t parts_size)
{
    size_t offset = 0;
    while (input_left(&directory) > 0) {
        uint64_t entry = input_varint(&directory);
        if (entry / 2 == 0 || entry / 2 > parts_size - offset)
            return false;
        if (entry % 2 == 0)
            vector_push(reader->engine, &reader->first_parts, reader->parts.count);
        vector_push(reader->engine, &reader->parts,
                    {(uint32_t)reader->opened.blocks, (uint32_t)offset, (uint32_t)(entry / 2), entry % 2});
        offset += entry / 2;
    }
    return offset == parts_size;
}

static bool take_block(struct segment_reader *reader, struct unread input)
{
    struct engine *engine = reader->engine;
    uint64_t definitions_size = input_varint(&input);
    uint64_t directory_size = input_varint(&input);
    struct unread definitions = input_take(&input, definitions_size);
    struct unread directory = input_take(&input, directory_size);
    while (input_left(&definitions) > 0) {
        poll_interrupt(engine);
        vector_push(engine, &reader->definitions, take_definition(reader, &definitions));
    }
    if (input.spoiled || definitions.spoiled || !list_parts(reader, directory, input_left(&input)))
        return false;
    struct block parts = copy_block(engine, input.next, input_left(&input));
    struct block *block = &reader->blocks.items[reader->opened.blocks];
    memory_free(engine, block->bytes, block->size);
    *block = parts;
    reader->opened = (struct progress){reader->opened.blocks + 1, reader->definitions.count,
                                       reader->parts.count, reader->first_parts.count};
    return true;
}

static void forget_unfinished_block(struct segment_reader *reader)
{
    reader->definitions.count = reader->opened.definitions;
    reader->parts.count = reader->opened.parts;
    reader->first_parts.count = reader->opened.tables;
}

static bool open_next_block(struct segment_reader *reader)
{
    if (reader->opened.blocks == reader->blocks.count)
        return false;
    poll_interrupt(reader->engine);
    const struct block *block = &reader->blocks.items[reader->opened.blocks];
    unsigned long long size = ZSTD_getFrameContentSize(block->bytes, block->size);
    if (size > BLOCK_SIZE_MAX || size > block->size * EXPANSION_MAX)
        return false;
    uint8_t *bytes = scratch_allocate(reader->engine, size);
    bool is_sound = ZSTD_decompress(bytes, size, block->bytes, block->size) == size &&
                    take_block(reader, (struct unread){bytes, bytes + size});
    scratch_free(reader->engine, bytes);
    return is_sound;
}

static struct unread input_at(const struct segment_reader *reader, const struct row_cursor *cursor)
{
    const struct part *part = &reader->parts.items[cursor->part];
    const uint8_t *start = reader->blocks.items[part->block].bytes + part->offset;
    return (struct unread){start + cursor->offset, start + part->size};
}

static void move_to(const struct segment_reader *reader, struct row_cursor *cursor,
                    const struct unread *input)
{
    cursor->offset = reader->parts.items[cursor->part].size - input_left(input);
}

bool segment_reader_open_table(struct segment_reader *reader, size_t number, struct table_heading *heading,
                               struct row_cursor *cursor)
{
    forget_unfinished_block(reader);
    while (reader->opened.tables <= number)
        if (!open_next_block(reader))
            return false;
    *cursor = (struct row_cursor){reader->first_parts.items[number], .apart = SIZE_MAX};
    struct unread input = input_at(reader, cursor);
    heading->key_size = input_varint(&input);
    heading->traits = input_varint(&input);
    heading->width = cursor->width = input_varint(&input);
    heading->row_count = cursor->rows_left = input_varint(&input);
    if (heading->key_size > input_left(&input) || heading->width > BLOCK_SIZE_MAX)
        return false;
    vector_reserve(reader->engine, &reader->key, heading->key_size + 1);
    heading->key = reader->key.items;
    take_cells(reader, &input, reader->key.items, heading->key_size);
    move_to(reader, cursor, &input);
    return !input.spoiled;
}

static bool find_rows(struct segment_reader *reader, struct row_cursor *cursor)
{
    if (cursor->offset < reader->parts.items[cursor->part].size)
        return true;
    while (reader->opened.parts <= cursor->part + 1)
        if (!open_next_block(reader))
            return false;
    cursor->part++;
    cursor->offset = 0;
    return reader->parts.items[cursor->part].continues;
}

static inline void take_row(const struct segment_reader *reader, struct unread *input,
                            struct row_cursor *cursor, term *cells)
{
    struct variable_use together = {0};
    struct variable_use apart = {0};
    size_t defined = reader->definitions.count;
    for (size_t i = 0; i < cursor->width; i++)
        cells[i] = take_cell(reader, input, defined, i == cursor->apart ? &apart : &together);
    if ((together.needs > 0 || apart.needs > 0) && !cursor->is_loose)
        input_spoil(input);
    cursor->has_patterns |= together.reach > 0;
}

bool segment_reader_read_rows(struct segment_reader *reader, struct row_cursor *cursor, const term **rows,
                              size_t *count)
{
    forget_unfinished_block(reader);
    *rows = reader->key.items;
    *count = cursor->rows_left;
    if (cursor->width == 0 || cursor->rows_left == 0) {
        cursor->rows_left = 0;
        return true;
    }
    if (!find_rows(reader, cursor))
        return false;
    struct unread input = input_at(reader, cursor);
    /* A cell takes at least a byte. */
    size_t most = input_left(&input) / cursor->width;
    most = most < cursor->rows_left ? most : cursor->rows_left;
    vector_reserve(reader->engine, &reader->rows, most * cursor->width);
    size_t taken = 0;
    for (; taken < most && input.next < input.end; taken++)
        take_row(reader, &input, cursor, reader->rows.items + taken * cursor->width);
    *rows = reader->rows.items;
    *count = taken;
    cursor->rows_left -= taken;
    move_to(reader, cursor, &input);
    return !input.spoiled && input_left(&input) == 0;
}
