#include "builtin/builtins.h"
#include "debug/debugger.h"

/* A trace takes at most a quarter of what one reply may hold, and a sixteenth of the session's memory. */
#define OUTPUT_SHARE 4
#define MEMORY_SHARE 16
#define STREAMED_BYTES ((size_t)64 << 10)

static size_t bytes_allowed(const struct engine *engine)
{
    size_t of_output = engine->builtins->streams.pending_limit / OUTPUT_SHARE;
    size_t of_memory = engine->memory.limit / MEMORY_SHARE;
    return of_output < of_memory ? of_output : of_memory;
}

bool trace_output_is_due(struct engine *engine)
{
    size_t written = tracer_of(engine)->bytes_written;
    return written >= STREAMED_BYTES || written >= bytes_allowed(engine) / 2;
}

static enum status write_line(struct engine *engine, void *data)
{
    struct tracer *tracer = tracer_of(engine);
    struct stream *pending = &engine->builtins->streams.pending;
    struct text line = *(const struct text *)data;
    tracer->bytes_written += line.length + 1;
    tracer->is_cut_off = tracer->bytes_written > bytes_allowed(engine);
    if (pending->column > 0)
        stream_write(engine, pending, text_of("\n"));
    stream_write(engine, pending, tracer->is_cut_off ? text_of("% the rest of the trace is left out") : line);
    stream_write(engine, pending, text_of("\n"));
    return STATUS_SUCCESS;
}

void trace_write(struct engine *engine, struct text line)
{
    unsigned effects = engine->effects;
    if (!tracer_of(engine)->is_cut_off)
        run_aside(engine, write_line, &line);
    engine->effects = effects;
}
