#include "table/checkpoint/stream.h"

#include "table/stored/record.h"

void stream_flush(struct stream_writer *stream)
{
    segment_writer_add_table(stream->segment,
                             &(struct table_heading){.width = 1, .row_count = stream->count});
    segment_writer_add_rows(stream->segment, stream->cells, stream->count);
    stream->total += stream->count;
    stream->count = 0;
}

void put_cells(struct stream_writer *stream, const term *cells, size_t count)
{
    for (size_t i = 0; i < count; i++)
        put_cell(stream, cells[i]);
}

void put_predicate(struct stream_writer *stream, const struct predicate *predicate)
{
    put_cell(stream, predicate_term(stream->engine, predicate));
}

_Noreturn void stream_refuse(struct stream_writer *stream)
{
    raise_representation(stream->engine, "checkpoint");
}

_Noreturn void stream_unfit(struct stream_reader *stream)
{
    raise_representation(stream->engine, "checkpoint");
}

_Noreturn void stream_damaged(struct stream_reader *stream)
{
    stream->is_damaged = true;
    stream_unfit(stream);
}

void stream_refill(struct stream_reader *stream)
{
    poll_interrupt(stream->engine);
    if (stream->cursor.rows_left == 0) {
        struct table_heading heading;
        expect(stream,
               segment_reader_open_table(stream->segment, stream->next_run++, &heading, &stream->cursor));
        expect(stream, heading.width == 1 && heading.row_count > 0);
        stream->cursor.is_loose = true;
    }
    size_t count = 0;
    expect(stream,
           segment_reader_read_rows(stream->segment, &stream->cursor, &stream->next, &count) && count > 0);
    stream->end = stream->next + count;
}

void take_cells(struct stream_reader *stream, term *cells, size_t count)
{
    for (size_t i = 0; i < count; i++)
        cells[i] = take_cell(stream);
}

struct predicate *take_predicate(struct stream_reader *stream)
{
    term name = take_cell(stream);
    expect(stream, arity_of(name) == 3 && is_atom(arguments_of(name)[0]));
    return predicate_of_term(stream->engine, name);
}
