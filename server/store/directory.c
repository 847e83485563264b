#include "store/directory.h"

#include <endian.h>
#include <stdlib.h>

#include "term/hash_table.h"

#define DIRECTORIES_MAX 256
/* Over all directories: 128 MB, which is room for twelve million tables. */
#define ROWS_MAX ((size_t)1 << 24)

struct directory {
    struct directory *earlier;
    struct segment_name newest; /* of the segments that it has; its namespace is the one below */
    int64_t newest_id;          /* 0 if it has none */
    uint64_t *rows;             /* a call's hash in the upper half, and its segment's id in the lower */
    size_t count, capacity;
    bool is_too_large;
    char namespace[];
};

#define TABLE_OF(directory) HASH_TABLE((directory)->rows, (directory)->capacity, hash_in_upper_half)

static void empty(struct directory *directory)
{
    free(directory->rows);
    directory->rows = NULL;
    directory->count = directory->capacity = 0;
    directory->newest_id = 0;
}

/* Frees a directory and all that were used before it. */
static void free_from(struct directory **link)
{
    for (struct directory *directory; (directory = *link); free(directory)) {
        *link = directory->earlier;
        free(directory->rows);
    }
}

void directories_free(struct directories *directories)
{
    free_from(&directories->latest);
}

static void keep_within_limits(struct directories *directories)
{
    struct directory **link = &directories->latest;
    for (size_t count = 0, rows = 0;
         *link && count < DIRECTORIES_MAX && (rows += (*link)->capacity) <= ROWS_MAX; count++)
        link = &(*link)->earlier;
    free_from(link);
}

static bool make_room(struct directory *directory, size_t more)
{
    size_t capacity = directory->capacity ? directory->capacity : 64;
    while (capacity <= ROWS_MAX && 4 * (directory->count + more) > 3 * capacity)
        capacity *= 2;
    if (capacity == directory->capacity)
        return true;
    /* A large struct bytes gets huge pages, without which page faults would be most of the cost. */
    struct bytes room = {0};
    if (capacity > ROWS_MAX || !bytes_reserve(&room, capacity * sizeof(uint64_t)))
        return false;
    uint64_t *rows = memset(room.start, 0, capacity * sizeof *rows);
    hash_add_all(HASH_TABLE(rows, capacity, hash_in_upper_half), TABLE_OF(directory));
    free(directory->rows);
    directory->rows = rows;
    directory->capacity = capacity;
    return true;
}

static bool is_row(const void *wanted, uint64_t row)
{
    return row == *(const uint64_t *)wanted;
}

/* `indexes` is the content of a reading. False if there is no room for them. */
static bool add_segments(struct directory *directory, struct fields indexes)
{
    while (indexes.length > 0) {
        uint64_t id = fields_take_number(&indexes), digest = fields_take_number(&indexes);
        struct span index = fields_take(&indexes);
        if (id > UINT32_MAX || !make_room(directory, index.length / sizeof(uint32_t)))
            return false;
        for (size_t offset = 0; offset + sizeof(uint32_t) <= index.length; offset += sizeof(uint32_t)) {
            uint32_t hash;
            memcpy(&hash, index.start + offset, sizeof hash);
            uint64_t row = (uint64_t)le32toh(hash) << 32 | id;
            uint64_t *place = hash_find(TABLE_OF(directory), le32toh(hash), is_row, &row);
            directory->count += *place == 0;
            *place = row;
        }
        if ((int64_t)id > directory->newest_id) {
            directory->newest_id = (int64_t)id;
            directory->newest.digest = (int64_t)digest;
        }
    }
    return true;
}

/*
 * Reads the indexes that have been committed since the last time. If its newest segment has gone, the store
 * may be another one, with other ids, so it starts afresh.
 */
static bool catch_up(struct directory *directory, struct backend *backend, struct bytes *damaged)
{
    if (directory->newest_id && catalog_id_of(backend, &directory->newest) != directory->newest_id)
        empty(directory);
    int64_t known = directory->newest_id;
    struct reading reading = {.next = INT64_MAX};
    size_t expected = known ? 0 : (uint32_t)catalog_count_large(backend, &directory->newest);
    bool has_room = expected == 0 || make_room(directory, expected);
    while (reading.next && has_room && !backend->failure) {
        catalog_read_indexes(backend, &directory->newest, LISTING_LARGE, known, reading.next, &reading);
        bytes_add(damaged, bytes_span(&reading.damaged));
        has_room = backend->failure || add_segments(directory, fields_of(&reading.content));
    }
    reading_free(&reading);
    if (has_room && !backend->failure)
        return true;
    /* One that has grown too large may fit again without the segments that have been evicted meanwhile. */
    directory->is_too_large = !has_room && known == 0;
    empty(directory);
    return false;
}

/* Takes it off the list. */
static struct directory *take_directory(struct directories *directories, const struct segment_name *name)
{
    for (struct directory **link = &directories->latest, *directory; (directory = *link);
         link = &directory->earlier) {
        if (memcmp(directory->newest.fingerprint, name->fingerprint, sizeof name->fingerprint) == 0 &&
            strcmp(directory->namespace, name->namespace) == 0) {
            *link = directory->earlier;
            return directory;
        }
    }
    return NULL;
}

static struct directory *create_directory(const struct segment_name *name)
{
    size_t size = strlen(name->namespace) + 1;
    struct directory *directory = calloc(1, sizeof *directory + size);
    if (directory) {
        directory->newest = *name;
        directory->newest.namespace = memcpy(directory->namespace, name->namespace, size);
    }
    return directory;
}

struct search {
    struct backend *backend;
    const struct segment_name *name;
    uint32_t call_hash;
    struct reading *reading;
};

/* Never ends the search, since several segments may have the hash. */
static bool read_if_matching(const void *context, uint64_t row)
{
    const struct search *search = context;
    if (hash_in_upper_half(row) == search->call_hash)
        catalog_append_index(search->backend, search->name, (uint32_t)row, search->reading);
    return false;
}

/* A directory is filled only at its second use: for one session, reading the indexes itself is quicker. */
bool directories_find(struct directories *directories, struct backend *backend,
                      const struct segment_name *name, uint32_t call_hash, struct reading *reading)
{
    struct directory *known = take_directory(directories, name);
    struct directory *directory = known ? known : create_directory(name);
    if (!directory)
        return false;
    directory->earlier = directories->latest;
    directories->latest = directory;
    bool is_current = known && !directory->is_too_large && catch_up(directory, backend, &reading->damaged);
    if (is_current && directory->count > 0)
        hash_find(TABLE_OF(directory), call_hash, read_if_matching,
                  &(struct search){backend, name, call_hash, reading});
    keep_within_limits(directories);
    return is_current;
}
