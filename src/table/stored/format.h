/*
 * The stored form of tables: format 1. It holds no address and no atom's number. See docs/store.md.
 *
 * A segment is a run of blocks, each one zstd frame of
 *
 *     size of the definitions, size of the directory, definitions, directory, parts
 *
 * Definitions number the segment's atoms and interned terms from 0, each once and after its arguments. A part
 * is a table with its first rows, or further rows of the table before it. The directory gives each part's
 * size * 2, plus 1 if it is the second kind. A part refers to no definition of a later block, so the first
 * rows of a table can be read without the rest.
 *
 * All numbers are varints: seven bits a byte, the lowest first.
 */
#ifndef SLGD_TABLE_STORED_FORMAT_H
#define SLGD_TABLE_STORED_FORMAT_H

#include "term/heap.h"

/* A cell is one varint: a number * 4, plus one of these. */
enum cell_kind {
    CELL_INTEGER,  /* zigzag */
    CELL_DEFINED,  /* the definition of that number */
    CELL_RECENT,   /* within a definition: the one so many before it */
    CELL_VARIABLE, /* numbered by first occurrence */
};

/* A definition starts with a size * 8, plus one of these. */
enum definition_kind {
    DEFINE_PAIR,      /* two cells */
    DEFINE_STRUCTURE, /* the name and `size` arguments, as cells */
    DEFINE_NIL,
    DEFINE_ATOM,     /* `size` bytes of UTF-8 */
    DEFINE_STRING,   /* the same */
    DEFINE_FLOAT,    /* 8 bytes of IEEE 754, the lowest first */
    DEFINE_INTEGER,  /* size / 2 bytes of magnitude, the lowest first; negative if the size is odd */
    DEFINE_RATIONAL, /* the numerator in the same way; then a size, and the denominator */
};

#define VARINT_SIZE_MAX 10
/* A block ends soon after this size, unless one row, atom, string or number is larger. */
#define BLOCK_SIZE ((size_t)64 << 10)
#define BLOCK_SIZE_MAX ((size_t)256 << 20)

/* What comes before a table's rows. */
struct table_heading {
    const term *key;
    size_t key_size;
    uint64_t traits; /* the table layer's */
    size_t width, row_count;
    term remark; /* ground, or NO_TERM. It is written, and read back, as one more cell of the key, but not
                    hashed. */
};

/* In lasting memory. */
typedef VECTOR(uint8_t) byte_vector;

static inline uint8_t *put_varint(uint8_t *next, uint64_t number)
{
    for (; number >= 0x80; number >>= 7)
        *next++ = (uint8_t)(number | 0x80);
    *next++ = (uint8_t)number;
    return next;
}

static inline uint8_t *form_reserve(struct engine *engine, byte_vector *bytes, size_t size)
{
    vector_reserve(engine, bytes, size);
    return bytes->items + bytes->count;
}

static inline void form_end_at(byte_vector *bytes, const uint8_t *end)
{
    bytes->count = (size_t)(end - bytes->items);
}

static inline void form_add_varint(struct engine *engine, byte_vector *bytes, uint64_t number)
{
    form_end_at(bytes, put_varint(form_reserve(engine, bytes, VARINT_SIZE_MAX), number));
}

static inline uint64_t integer_cell(term small)
{
    int64_t value = small_value(small);
    return (((uint64_t)value << 1) ^ (uint64_t)(value >> 63)) << 2 | CELL_INTEGER;
}

void form_add(struct engine *engine, byte_vector *bytes, const void *added, size_t size);
/* The definition of an atom or a box. */
void form_add_atomic(struct engine *engine, byte_vector *bytes, term atomic);

/* Bytes being read. Malformed input spoils the reader, which then stays at its end and gives zeros. */
struct unread {
    const uint8_t *next, *end;
    bool spoiled;
};

static inline size_t input_left(const struct unread *input)
{
    return (size_t)(input->end - input->next);
}

static inline void input_spoil(struct unread *input)
{
    input->next = input->end;
    input->spoiled = true;
}

static inline uint64_t input_varint(struct unread *input)
{
    uint64_t number = 0;
    for (unsigned shift = 0; shift < 64 && input->next < input->end; shift += 7) {
        uint8_t byte = *input->next++;
        number |= (uint64_t)(byte & 0x7f) << shift;
        if (byte < 0x80)
            return number;
    }
    input_spoil(input);
    return 0;
}

struct unread input_take(struct unread *input, uint64_t size);
/* The interned term of a definition that is neither a pair nor a structure. */
term input_atomic(struct engine *engine, struct unread *input, enum definition_kind kind, uint64_t size);

#endif
