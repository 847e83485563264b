/*
 * Reads tables from a segment (see format.h), and opens its blocks only as far as it must. It trusts no byte:
 * what it gives is well formed whatever the input, and its work is in proportion to the blocks' size.
 *
 * The functions that give a bool give false if the segment makes no sense. After a raise they can be tried
 * again.
 */
#ifndef SLGD_TABLE_STORED_SEGMENT_READER_H
#define SLGD_TABLE_STORED_SEGMENT_READER_H

#include "table/stored/format.h"
#include "term/marker.h"

struct segment_reader;

struct segment_reader *segment_reader_create(struct engine *engine);
/* Takes NULL too. */
void segment_reader_free(struct segment_reader *reader);
void segment_reader_mark(const struct segment_reader *reader, struct marker *marker);
/* A block_receiver. Give it every block before reading. */
void segment_reader_add_block(void *reader, struct text block);

struct row_cursor {
    size_t part, offset;
    size_t width, rows_left;
    /* Each row numbers its variables from 0. The caller may set this to a cell that has its own numbering. */
    size_t apart;
    bool is_loose;     /* set by the caller: the variables may come in any order */
    bool has_patterns; /* in the rows so far */
};

/*
 * Opens the segment's table of this number, from 0. The heading's key is only for comparing, and is valid
 * until the next call.
 */
bool segment_reader_open_table(struct segment_reader *reader, size_t number, struct table_heading *heading,
                               struct row_cursor *cursor);
/*
 * Reads the rows that are next in one block: at least one, if any is left. They hold until the next of these
 * calls. Rows of no cells come all at once.
 */
bool segment_reader_read_rows(struct segment_reader *reader, struct row_cursor *cursor, const term **rows,
                              size_t *count);

#endif
