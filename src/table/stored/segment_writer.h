/* Turns tables into segments (see format.h), and hands each block to a shelf as soon as it is full. */
#ifndef SLGD_TABLE_STORED_SEGMENT_WRITER_H
#define SLGD_TABLE_STORED_SEGMENT_WRITER_H

#include "table/stored/call_hash.h"
#include "table/stored/shelf.h"

struct segment_writer;
struct table;

/*
 * No term may be reclaimed while a writer exists. It is in lasting memory, and after a raise it can only be
 * freed. Writing raises a representation error for anything too large for a block.
 */
struct segment_writer *segment_writer_create(struct engine *engine, struct shelf *shelf,
                                             struct call_hasher *hasher);
/* Takes NULL too. */
void segment_writer_free(struct segment_writer *writer);

/* Records are written as tables are, but the shelf is told of no tables or answers. */
enum segment_content {
    SEGMENT_OF_TABLES,
    SEGMENT_OF_RECORDS,
    SEGMENT_OF_CHECKPOINT, /* the same, and it is never cut into several segments */
};

/*
 * Sets the fingerprint and the predicate of the tables that follow. The arguments must stay valid until the
 * next segment_writer_finish.
 */
void segment_writer_start(struct segment_writer *writer, const struct fingerprint *fingerprint,
                          struct text predicate, enum segment_content content);
/* Begins a table, and gives its number in its segment. Then add exactly as many rows as the heading says. */
size_t segment_writer_add_table(struct segment_writer *writer, const struct table_heading *heading);
void segment_writer_add_rows(struct segment_writer *writer, const term *rows, size_t count);
void segment_writer_add_table_rows(struct segment_writer *writer, const struct table *table, size_t first,
                                   size_t count);
void segment_writer_finish(struct segment_writer *writer);
/* The same, with another index than the hashes of its calls. */
void segment_writer_finish_as(struct segment_writer *writer, struct text index);

#endif
