#include "builtin/output.h"

#include "builtin/builtins.h"
#include "syntax/writer.h"

void output_write(struct engine *engine, struct text text)
{
    struct builtin_state *state = engine->builtins;
    vector_reserve(engine, &state->output, text.length + 1);
    memcpy(state->output.items + state->output.count, text.bytes, text.length);
    state->output.count += text.length;
}

struct text output_pending(const struct engine *engine)
{
    const struct builtin_state *state = engine->builtins;
    return (struct text){state->output.items ? state->output.items : "", state->output.count};
}

void output_clear(struct engine *engine)
{
    vector_free(engine, &engine->builtins->output);
}

static enum status write_with(struct engine *engine, term value, struct write_options options)
{
    struct buffer buffer = {0};
    write_term(engine, &buffer, value, options);
    output_write(engine, buffer_text(&buffer));
    buffer_free(engine, &buffer);
    return STATUS_SUCCESS;
}

static enum status write_plain(struct engine *engine, term *arguments)
{
    return write_with(engine, arguments[0], (struct write_options){.numbervars = true});
}

static enum status write_quoted(struct engine *engine, term *arguments)
{
    return write_with(engine, arguments[0], (struct write_options){.quoted = true, .numbervars = true});
}

static enum status new_line(struct engine *engine, term *arguments)
{
    (void)arguments;
    output_write(engine, text_of("\n"));
    return STATUS_SUCCESS;
}

const struct builtin output_builtins[] = {
    {"write", 1, write_plain, BUILTIN_ISO | BUILTIN_TEST},
    {"writeq", 1, write_quoted, BUILTIN_ISO | BUILTIN_TEST},
    {"nl", 0, new_line, BUILTIN_ISO | BUILTIN_TEST},
    {0},
};
