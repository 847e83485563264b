#include "store/catalog.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "store/removal.h"

#define INDEX_BYTES_AT_ONCE ((int64_t)128 << 10)
#define HASH_SIZE 4
/* Limits on one reply. Short replies reuse the same memory, which saves more than the extra trips cost. */
#define BLOCK_BYTES_AT_ONCE ((size_t)4 << 20)
#define BLOCKS_AT_ONCE 8

static int64_t now_in_microseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

static int64_t checksum_of(const struct segment_name *name, int64_t block_count, int64_t number,
                           struct span block)
{
    uint64_t seed = XXH3_64bits_withSeed(name->namespace, strlen(name->namespace), (uint64_t)name->digest);
    seed = XXH3_64bits_withSeed(name->fingerprint, sizeof name->fingerprint, seed + (uint64_t)block_count);
    return (int64_t)XXH3_64bits_withSeed(block.start, block.length, seed + (uint64_t)number);
}

void segment_free(struct segment *segment)
{
    free(segment->predicate);
    bytes_free(&segment->index);
    bytes_free(&segment->blocks);
    *segment = (struct segment){0};
}

int64_t segment_size(const struct segment *segment)
{
    return (int64_t)(SEGMENT_OVERHEAD + segment->index.length + segment->blocks.length);
}

#define FAMILY(name) sql_text((name)->namespace), sql_bytes((name)->fingerprint, STORE_FINGERPRINT_SIZE)

int64_t catalog_id_of(struct backend *backend, const struct segment_name *name)
{
    return backend_ask(backend, (struct statement){"SELECT id FROM slgd_segments WHERE namespace = $1"
                                                   " AND fingerprint = $2 AND digest = $3",
                                                   {FAMILY(name), sql_integer(name->digest)}});
}

void catalog_remove(struct backend *backend, const struct segment_name *name)
{
    int64_t id = catalog_id_of(backend, name);
    if (id)
        remove_segment(backend, id);
}

void catalog_touch(struct backend *backend, int64_t id)
{
    backend_run(backend, (struct statement){"UPDATE slgd_segments SET used = $1 WHERE id = $2",
                                            {sql_integer(now_in_microseconds()), sql_integer(id)}});
}

static void add_block(struct backend *backend, int64_t id, int64_t number, int64_t checksum,
                      struct span block)
{
    backend_run(backend, (struct statement){"INSERT INTO slgd_blocks VALUES ($1, $2, $3, $4)",
                                            {sql_integer(id), sql_integer(number), sql_integer(checksum),
                                             sql_bytes(block.start, block.length)}});
}

/* `hash` is as it lies in an index. */
static int64_t entry_hash(const struct segment_name *name, const void *hash)
{
    uint64_t seed = XXH3_64bits(name->namespace, strlen(name->namespace));
    return (int64_t)XXH3_64bits_withSeed(
        hash, HASH_SIZE, XXH3_64bits_withSeed(name->fingerprint, sizeof name->fingerprint, seed));
}

static void add_entry_calls(struct backend *backend, int64_t id, const struct segment *segment)
{
    size_t count = segment->index.length / HASH_SIZE;
    for (size_t i = count > ENTRY_CALLS ? count - ENTRY_CALLS : 0; i < count; i++) {
        int64_t hash = entry_hash(&segment->name, segment->index.start + i * HASH_SIZE);
        backend_run(backend,
                    (struct statement){"INSERT INTO slgd_calls VALUES ($1, $2) ON CONFLICT DO NOTHING",
                                       {sql_integer(id), sql_integer(hash)}});
    }
}

struct store_row {
    int64_t last_id, bytes;
};

static bool keep_store_row(void *data, const struct sql_value *columns)
{
    *(struct store_row *)data = (struct store_row){columns[0].integer, columns[1].integer};
    return false;
}

int64_t catalog_add(struct backend *backend, struct segment *segment)
{
    struct segment_name *name = &segment->name;
    struct span block = bytes_span(&segment->index);
    struct fields rest = fields_of(&segment->blocks);
    name->digest =
        (int64_t)XXH3_64bits_withSeed(rest.start, rest.length, XXH3_64bits(block.start, block.length));
    int64_t count = 0;
    for (struct fields uncounted = rest; uncounted.length > 0; count++)
        fields_take(&uncounted);

    catalog_remove(backend, name);
    struct store_row store = {0};
    backend_run(backend, (struct statement){"UPDATE slgd_store SET last_id = last_id + 1,"
                                            " bytes = bytes + $1 RETURNING last_id, bytes",
                                            {sql_integer(segment_size(segment))},
                                            keep_store_row,
                                            &store});
    int64_t id = store.last_id;
    int64_t entries = (int64_t)(segment->index.length / HASH_SIZE);
    bool is_uncounted = segment->tables == 0 && entries > ENTRY_CALLS;
    backend_run(backend,
                (struct statement){
                    "INSERT INTO slgd_segments VALUES ($3, $1, $2, $4, $5, $6, $7, $8, $9, $10)",
                    {FAMILY(name), sql_integer(id), sql_integer(name->digest), sql_text(segment->predicate),
                     sql_integer(is_uncounted ? entries : segment->tables),
                     sql_integer(is_uncounted ? -1 : segment->answers), sql_integer(count),
                     sql_integer(segment_size(segment)),
                     sql_integer(segment->used ? segment->used : now_in_microseconds())}});
    for (int64_t number = 0; number <= count; number++, block = fields_take(&rest))
        add_block(backend, id, number, checksum_of(name, count, number, block), block);
    add_entry_calls(backend, id, segment);
    return store.bytes;
}

void reading_free(struct reading *reading)
{
    bytes_free(&reading->content);
    bytes_free(&reading->damaged);
    *reading = (struct reading){0};
}

struct reader {
    struct segment_name name;
    struct reading *reading;
    int64_t rows_max;
    int64_t bytes, lowest, rows;
};

static void check_memory(struct backend *backend, const struct reading *reading)
{
    if (reading->content.has_failed || reading->damaged.has_failed)
        backend_fail(backend, FAILURE_OTHER, "out of memory");
}

static bool measure_index(void *data, const struct sql_value *columns)
{
    struct reader *reader = data;
    if (reader->bytes >= INDEX_BYTES_AT_ONCE || reader->rows == reader->rows_max) {
        reader->reading->next = reader->lowest;
        return false;
    }
    reader->rows++;
    reader->lowest = columns[0].integer;
    reader->bytes += (int64_t)(uint32_t)columns[1].integer * HASH_SIZE;
    return true;
}

/* The columns of every kind of reading. */
#define BLOCK_COLUMNS "SELECT s.id, s.digest, s.blocks, b.checksum, b.content FROM slgd_segments s "
enum {
    COLUMN_ID,
    COLUMN_DIGEST,
    COLUMN_BLOCKS,
    COLUMN_CHECKSUM,
    COLUMN_CONTENT
};

static bool is_intact(struct reader *reader, const struct sql_value *columns, int64_t number)
{
    reader->name.digest = columns[COLUMN_DIGEST].integer;
    if (checksum_of(&reader->name, columns[COLUMN_BLOCKS].integer, number, columns[COLUMN_CONTENT].span) ==
        columns[COLUMN_CHECKSUM].integer)
        return true;
    bytes_add_number(&reader->reading->damaged, (uint64_t)columns[COLUMN_ID].integer);
    return false;
}

static bool take_index(void *data, const struct sql_value *columns)
{
    struct reader *reader = data;
    struct bytes *content = &reader->reading->content;
    if (is_intact(reader, columns, 0)) {
        bytes_add_number(content, (uint64_t)columns[COLUMN_ID].integer);
        bytes_add_number(content, (uint64_t)columns[COLUMN_DIGEST].integer);
        bytes_add_field(content, columns[COLUMN_CONTENT].span);
    }
    return true;
}

#define WITH_INDEXES BLOCK_COLUMNS "LEFT JOIN slgd_blocks b ON b.segment = s.id AND b.number = 0"
#define IN_RANGE " WHERE namespace = $1 AND fingerprint = $2 AND id > $3 AND id < $4"
#define LISTING(condition)                                                                  \
    "SELECT id, tables FROM slgd_segments" IN_RANGE condition " ORDER BY id DESC LIMIT $5", \
        WITH_INDEXES IN_RANGE condition " ORDER BY id DESC"

/*
 * To know that a table is absent, a worker needs all the large segments, so it gets many at once. Small ones
 * can be looked up by call, so listing them is optional, and goes in short runs.
 */
static const struct {
    const char *measure, *read;
    int64_t rows_max;
} listings[LISTING_COUNT] = {
    [LISTING_ALL] = {LISTING(""), 32},
    [LISTING_LARGE] = {LISTING(" AND tables > " SPELLED(ENTRY_CALLS)), 1024},
    [LISTING_SMALL] = {LISTING(" AND tables <= " SPELLED(ENTRY_CALLS)), 32},
};

/* Measures the indexes first and then reads those that fit, since PostgreSQL sends every selected row. */
void catalog_read_indexes(struct backend *backend, const struct segment_name *name, enum listing listing,
                          int64_t after, int64_t before, struct reading *reading)
{
    struct reader reader = {*name, reading, listings[listing].rows_max};
    reading_free(reading);
    backend_run(backend, (struct statement){listings[listing].measure,
                                            {FAMILY(name), sql_integer(after), sql_integer(before),
                                             sql_integer(reader.rows_max + 1)},
                                            measure_index,
                                            &reader});
    if (reader.lowest > 0)
        backend_run(backend,
                    (struct statement){listings[listing].read,
                                       {FAMILY(name), sql_integer(reader.lowest - 1), sql_integer(before)},
                                       take_index,
                                       &reader});
    check_memory(backend, reading);
}

int64_t catalog_count_large(struct backend *backend, const struct segment_name *name)
{
    return backend_ask(
        backend,
        (struct statement){"SELECT CAST(sum(tables) AS BIGINT) FROM slgd_segments WHERE namespace = $1"
                           " AND fingerprint = $2 AND tables > " SPELLED(ENTRY_CALLS),
                           {FAMILY(name)}});
}

void catalog_find_indexes(struct backend *backend, const struct segment_name *name, uint32_t call_hash,
                          struct reading *reading)
{
    struct reader reader = {*name, reading};
    uint32_t little = htole32(call_hash);
    reading_free(reading);
    backend_run(backend, (struct statement){WITH_INDEXES " WHERE id IN (SELECT segment FROM slgd_calls"
                                                         " WHERE hash = $1 ORDER BY segment DESC LIMIT 8)",
                                            {sql_integer(entry_hash(name, &little))},
                                            take_index,
                                            &reader});
    check_memory(backend, reading);
}

void catalog_append_index(struct backend *backend, const struct segment_name *name, int64_t id,
                          struct reading *reading)
{
    backend_run(backend,
                (struct statement){WITH_INDEXES " WHERE id = $3 AND namespace = $1 AND fingerprint = $2",
                                   {FAMILY(name), sql_integer(id)},
                                   take_index,
                                   &(struct reader){*name, reading}});
    check_memory(backend, reading);
}

static bool take_block(void *data, const struct sql_value *columns)
{
    struct reader *reader = data;
    struct reading *reading = reader->reading;
    reading->id = columns[COLUMN_ID].integer;
    reading->block_count = columns[COLUMN_BLOCKS].integer;
    if (!is_intact(reader, columns, reading->next))
        return false;
    bytes_add_field(&reading->content, columns[COLUMN_CONTENT].span);
    reading->next++;
    return reading->content.length < BLOCK_BYTES_AT_ONCE && reading->next <= reading->block_count;
}

/* A missing block shows as a row of nulls, or as the block after it; either fails the checksum. */
void catalog_read_blocks(struct backend *backend, const struct segment_name *name, int64_t first,
                         struct reading *reading)
{
    struct reader reader = {*name, reading};
    reading_free(reading);
    reading->next = first;
    backend_run(backend, (struct statement){BLOCK_COLUMNS "LEFT JOIN slgd_blocks b ON b.segment = s.id"
                                                          " AND b.number >= $4 AND b.number < $4 + $5"
                                                          " WHERE s.namespace = $1 AND s.fingerprint = $2"
                                                          " AND s.digest = $3 ORDER BY s.id, b.number",
                                            {FAMILY(name), sql_integer(name->digest), sql_integer(first),
                                             sql_integer(BLOCKS_AT_ONCE)},
                                            take_block,
                                            &reader});
    if (reading->damaged.length > 0) {
        bytes_free(&reading->content);
        reading->id = 0;
    }
    if (!reading->id || reading->next > reading->block_count)
        reading->next = 0;
    check_memory(backend, reading);
}
