/*
 * Segments in a database. To this layer a segment is an index of four-byte hashes, and opaque blocks. It is
 * added whole or not at all, and never changed. Each block's checksum also covers the segment's name, its
 * length and the block's place in it, so bytes that have strayed count as damaged too.
 *
 * Call these within backend_transact.
 */
#ifndef SLGD_STORE_CATALOG_H
#define SLGD_STORE_CATALOG_H

#include "store/backend.h"
#include "store/commands.h"

#define STORE_FINGERPRINT_SIZE 32
/* What a segment's rows and their index entries take, roughly. */
#define SEGMENT_OVERHEAD 256

/* A large segment that holds no tables must still be listed as large. Its row says so by -1 answers. */
#define TABLES "CASE WHEN answers < 0 THEN 0 ELSE tables END"
#define ANSWERS "CASE WHEN answers < 0 THEN 0 ELSE answers END"

struct segment_name {
    const char *namespace;
    char fingerprint[STORE_FINGERPRINT_SIZE];
    int64_t digest; /* of its content */
};

struct segment {
    struct segment_name name;
    char *predicate; /* from malloc */
    int64_t tables, answers;
    int64_t used;        /* microseconds since 1970; 0 for now */
    struct bytes index;  /* block 0 */
    struct bytes blocks; /* a field for each of the others */
};

void segment_free(struct segment *segment);
/* What it counts for against the size limit. */
int64_t segment_size(const struct segment *segment);

/* Names the segment by its content, and replaces one of that name. Gives the store's new size. */
int64_t catalog_add(struct backend *backend, struct segment *segment);
/* 0 if there is no such segment. */
int64_t catalog_id_of(struct backend *backend, const struct segment_name *name);
void catalog_remove(struct backend *backend, const struct segment_name *name);
void catalog_touch(struct backend *backend, int64_t id);

struct reading {
    struct bytes content;
    struct bytes damaged; /* the ids of segments that failed their checksums, as numbers */
    int64_t id;           /* of the segment that catalog_read_blocks found, or 0 */
    int64_t block_count;
    int64_t next; /* where to go on from, or 0 at the end */
};

void reading_free(struct reading *reading);

/*
 * Some of the indexes of a fingerprint's segments with ids between `after` and `before`, newest first. For
 * each, the content gains its id, its digest, and its index as a field.
 */
void catalog_read_indexes(struct backend *backend, const struct segment_name *name, enum listing listing,
                          int64_t after, int64_t before, struct reading *reading);
/* How many calls the indexes of a fingerprint's large segments have. */
int64_t catalog_count_large(struct backend *backend, const struct segment_name *name);
/* As catalog_read_indexes, for the segments that have this hash among their last ENTRY_CALLS. */
void catalog_find_indexes(struct backend *backend, const struct segment_name *name, uint32_t call_hash,
                          struct reading *reading);
/* The same for one segment, if it is there. This adds to what the reading has. */
void catalog_append_index(struct backend *backend, const struct segment_name *name, int64_t id,
                          struct reading *reading);
/* Some blocks of a segment, from the number `first` on, each as a field. */
void catalog_read_blocks(struct backend *backend, const struct segment_name *name, int64_t first,
                         struct reading *reading);

#endif
