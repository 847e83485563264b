/*
 * A piece of a checkpoint is one stream of interned cells, in which a number is a small integer. So that it
 * can be kept as a segment, the stream is cut into runs, each stored as a table of one column.
 */
#ifndef SLGD_TABLE_CHECKPOINT_STREAM_H
#define SLGD_TABLE_CHECKPOINT_STREAM_H

#include "compile/database.h"
#include "table/stored/segment_reader.h"
#include "table/stored/segment_writer.h"
#include "term/intern.h"

#define RUN_CELLS 8192

struct stream_writer {
    struct engine *engine;
    struct segment_writer *segment;
    size_t count, total;
    term cells[RUN_CELLS];
};

/* Call once more after the last cell. */
void stream_flush(struct stream_writer *stream);

static inline void put_cell(struct stream_writer *stream, term cell)
{
    if (unlikely(stream->count == RUN_CELLS))
        stream_flush(stream);
    stream->cells[stream->count++] = cell;
}

static inline void put_number(struct stream_writer *stream, uint64_t number)
{
    put_cell(stream, make_small((int64_t)number));
}

void put_cells(struct stream_writer *stream, const term *cells, size_t count);
void put_predicate(struct stream_writer *stream, const struct predicate *predicate);
/* Raises, to give up a checkpoint that holds something which could not be restored. */
_Noreturn void stream_refuse(struct stream_writer *stream);

/* A zeroed one is at the start of a piece, once it has its engine and its segment. */
struct stream_reader {
    struct engine *engine;
    struct segment_reader *segment;
    size_t next_run;
    struct row_cursor cursor;
    const term *next, *end;
    bool is_damaged;
};

/*
 * Both raise. The first is for data that no writer would write. The second is for a sound checkpoint that
 * does not fit this session.
 */
_Noreturn void stream_damaged(struct stream_reader *stream);
_Noreturn void stream_unfit(struct stream_reader *stream);
void stream_refill(struct stream_reader *stream);

static inline void expect(struct stream_reader *stream, bool is_sound)
{
    if (unlikely(!is_sound))
        stream_damaged(stream);
}

/* The variables of a pattern may come in any order. Instantiating it is safe all the same. */
static inline term take_cell(struct stream_reader *stream)
{
    if (unlikely(stream->next == stream->end))
        stream_refill(stream);
    return *stream->next++;
}

static inline size_t take_below(struct stream_reader *stream, size_t bound)
{
    term cell = take_cell(stream);
    expect(stream, is_small(cell) && (uint64_t)small_value(cell) < bound);
    return (size_t)small_value(cell);
}

static inline size_t take_count(struct stream_reader *stream)
{
    return take_below(stream, UINT32_MAX);
}

static inline bool take_flag(struct stream_reader *stream)
{
    return take_below(stream, 2);
}

void take_cells(struct stream_reader *stream, term *cells, size_t count);
/* NULL if the session has none of that name. */
struct predicate *take_predicate(struct stream_reader *stream);

#endif
