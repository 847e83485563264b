#include "builtin/output.h"

#include "builtin/builtins.h"

struct text output_pending(const struct engine *engine)
{
    const struct stream *pending = &engine->builtins->streams.pending;
    return (struct text){pending->bytes.items ? pending->bytes.items : "", pending->bytes.count};
}

void output_clear(struct engine *engine)
{
    vector_free(engine, &engine->builtins->streams.pending.bytes);
}

void output_set_limit(struct engine *engine, size_t limit)
{
    engine->builtins->streams.pending_limit = limit;
}
