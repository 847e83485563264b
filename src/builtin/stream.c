#include "builtin/stream.h"

#include "builtin/builtins.h"
#include "builtin/output.h"
#include "builtin/text_argument.h"
#include "term/require.h"
#include "term/unify.h"

#define TAB_WIDTH 8
#define CAPTURE_COUNT_KEY make_small(1)

void streams_open(struct engine *engine)
{
    struct streams *streams = &engine->builtins->streams;
    streams->standard_input = (struct stream){STREAM_INPUT, atom_named(engine, "user_input")};
    streams->pending = (struct stream){STREAM_PENDING, atom_named(engine, "user_output")};
    streams->input = &streams->standard_input;
    streams->output = &streams->pending;
    streams->pending_limit = OUTPUT_LIMIT_DEFAULT;
}

static void stream_mark(struct marker *marker, const struct stream *stream)
{
    marker_mark(marker, stream->name);
    marker_mark(marker, stream->alias);
    marker_mark(marker, stream->file);
}

void streams_mark(struct marker *marker)
{
    const struct streams *streams = &marker->engine->builtins->streams;
    stream_mark(marker, &streams->standard_input);
    stream_mark(marker, &streams->pending);
    vector_each (stream, &streams->opened)
        stream_mark(marker, *stream);
    vector_each (stream, &streams->captures)
        stream_mark(marker, *stream);
}

static struct stream *stream_create(struct engine *engine, stream_vector *owner, enum stream_kind kind)
{
    vector_reserve(engine, owner, 1);
    struct stream *stream = memory_allocate_zeroed(engine, sizeof *stream);
    stream->kind = kind;
    return owner->items[owner->count++] = stream;
}

static void stream_free(struct engine *engine, struct stream *stream)
{
    vector_free(engine, &stream->bytes);
    memory_free(engine, stream, sizeof *stream);
}

static term stream_name(struct engine *engine, struct stream *stream)
{
    if (stream->name == NO_TERM) {
        struct buffer name = {0};
        buffer_add_format(engine, &name, "<stream>(%zu)", ++engine->builtins->streams.named_count);
        stream->name = take_text(engine, &name, ATOM_ATOM);
    }
    return stream->name;
}

/* Drops the captures that have ended. */
static struct streams *live_streams(struct engine *engine)
{
    struct streams *streams = &engine->builtins->streams;
    if (streams->captures.count == 0)
        return streams;
    term count = global_get(engine, GLOBAL_INTERNAL, CAPTURE_COUNT_KEY);
    while (streams->captures.count > (count == NO_TERM ? 0 : (size_t)small_value(count))) {
        struct stream *ended = vector_pop(&streams->captures);
        streams->output = ended->outer_output;
        stream_free(engine, ended);
    }
    return streams;
}

struct stream *current_output(struct engine *engine)
{
    return live_streams(engine)->output;
}

static bool is_named(const struct stream *stream, term name)
{
    return stream->name == name || stream->alias == name;
}

static struct stream *find_among(const stream_vector *streams, term name)
{
    for (size_t i = streams->count; i-- > 0;)
        if (is_named(streams->items[i], name))
            return streams->items[i];
    return NULL;
}

static struct stream *find_stream(struct engine *engine, term name)
{
    struct streams *streams = live_streams(engine);
    if (is_named(&streams->pending, name) || is_atom_named(engine, name, "user_error"))
        return &streams->pending;
    if (is_named(&streams->standard_input, name))
        return &streams->standard_input;
    if (is_atom_named(engine, name, "current_output"))
        return streams->output;
    if (is_atom_named(engine, name, "current_input"))
        return streams->input;
    struct stream *capture = find_among(&streams->captures, name);
    return capture ? capture : find_among(&streams->opened, name);
}

struct stream *require_stream(struct engine *engine, term name)
{
    if (is_variable(name))
        raise_instantiation(engine);
    if (!is_atom(name))
        raise_domain(engine, "stream_or_alias", name);
    struct stream *stream = find_stream(engine, name);
    /* Aliases are state of the session, so using one is impure. So is finding that a name means no stream. */
    if (!stream || stream->alias == name)
        engine->effects |= EFFECT_IMPURE;
    if (!stream)
        raise_existence(engine, "stream", name);
    return stream;
}

struct stream *require_output(struct engine *engine, term name)
{
    struct stream *stream =
        name == ATOM_USER ? &engine->builtins->streams.pending : require_stream(engine, name);
    if (stream->kind == STREAM_INPUT)
        raise_permission(engine, "output", "stream", name);
    return stream;
}

struct stream *require_input(struct engine *engine, term name)
{
    struct stream *stream =
        name == ATOM_USER ? &engine->builtins->streams.standard_input : require_stream(engine, name);
    if (stream->kind != STREAM_INPUT)
        raise_permission(engine, "input", "stream", name);
    return stream;
}

size_t column_after(size_t column, struct text text)
{
    for (size_t i = 0; i < text.length; i++) {
        unsigned char byte = (unsigned char)text.bytes[i];
        if (byte > '\r')
            column += (byte & 0xC0) != 0x80;
        else if (byte == '\n' || byte == '\r')
            column = 0;
        else if (byte == '\b')
            column -= column > 0;
        else
            column += byte == '\t' ? TAB_WIDTH - column % TAB_WIDTH : 1;
    }
    return column;
}

void stream_write(struct engine *engine, struct stream *stream, struct text text)
{
    engine->effects |= EFFECT_WRITES;
    if (stream->kind == STREAM_NULL || text.length == 0)
        return;
    if (stream->kind == STREAM_PENDING &&
        stream->bytes.count + text.length > engine->builtins->streams.pending_limit)
        raise_explained(engine, make_named(engine, "resource_error", atom_named(engine, "output")),
                        "the program has written more than may wait for one reply");
    vector_reserve(engine, &stream->bytes, text.length);
    memcpy(stream->bytes.items + stream->bytes.count, text.bytes, text.length);
    stream->bytes.count += text.length;
    stream->column = column_after(stream->column, text);
}

static void require_sink(struct engine *engine, term sink)
{
    if (!is_text_sink(sink))
        raise_expected(engine, "output", sink);
}

enum status deliver_text(struct engine *engine, term target, struct buffer *buffer)
{
    bool delivered = true;
    if (is_atom(target)) {
        stream_write(engine, require_output(engine, target), buffer_text(buffer));
    } else {
        require_sink(engine, target);
        delivered = unify_text_sink(engine, target, buffer_text(buffer));
    }
    buffer_free(engine, buffer);
    return status_of(delivered);
}

static enum status open_capture(struct engine *engine, term *arguments)
{
    if (is_atom(arguments[0]))
        require_output(engine, arguments[0]);
    else
        require_sink(engine, arguments[0]);
    struct streams *streams = live_streams(engine);
    global_assign(engine, GLOBAL_INTERNAL, CAPTURE_COUNT_KEY,
                  make_small((int64_t)streams->captures.count + 1));
    struct stream *capture = stream_create(engine, &streams->captures, STREAM_CAPTURE);
    capture->outer_output = streams->output;
    capture->opened_at = ++engine->clock;
    streams->output = capture;
    engine->effects |= EFFECT_WRITES;
    return STATUS_SUCCESS;
}

uint64_t capture_opened_at(struct engine *engine)
{
    const struct streams *streams = live_streams(engine);
    return streams->captures.count > 0 ? (*vector_top(&streams->captures))->opened_at : 0;
}

static enum status close_capture(struct engine *engine, term *arguments)
{
    struct streams *streams = live_streams(engine);
    if (streams->captures.count == 0)
        return STATUS_FAILURE;
    const struct stream *capture = *vector_top(&streams->captures);
    struct buffer text = {0};
    buffer_add_text(engine, &text, (struct text){capture->bytes.items, capture->bytes.count});
    global_assign(engine, GLOBAL_INTERNAL, CAPTURE_COUNT_KEY,
                  make_small((int64_t)streams->captures.count - 1));
    live_streams(engine);
    return deliver_text(engine, arguments[0], &text);
}

static struct stream *open_text(struct engine *engine, term holder)
{
    struct text text = require_text(engine, holder, TEXT_ANY, "text");
    struct stream *stream = stream_create(engine, &engine->builtins->streams.opened, STREAM_INPUT);
    stream_write(engine, stream, text);
    return stream;
}

static enum status open_string(struct engine *engine, term *arguments)
{
    arguments[1] = stream_name(engine, open_text(engine, arguments[0]));
    return STATUS_SUCCESS;
}

/* '$open_file'(+Path, +Type, +Text, -Stream) */
static enum status open_file(struct engine *engine, term *arguments)
{
    term path = require_atom(engine, arguments[0]);
    struct stream *stream = open_text(engine, arguments[2]);
    stream->file = path;
    stream->is_binary = is_atom_named(engine, arguments[1], "binary");
    arguments[3] = stream_name(engine, stream);
    return STATUS_SUCCESS;
}

static enum status open_null(struct engine *engine, term *arguments)
{
    arguments[0] = stream_name(engine, stream_create(engine, &engine->builtins->streams.opened, STREAM_NULL));
    return STATUS_SUCCESS;
}

/* The standard streams and captures stay open. */
static enum status close_stream(struct engine *engine, term *arguments)
{
    struct stream *stream = require_stream(engine, arguments[0]);
    struct streams *streams = &engine->builtins->streams;
    size_t index = streams->opened.count;
    while (index > 0 && streams->opened.items[index - 1] != stream)
        index--;
    if (index == 0)
        return STATUS_SUCCESS;
    streams->opened.items[index - 1] = *vector_top(&streams->opened);
    streams->opened.count--;
    if (streams->input == stream)
        streams->input = &streams->standard_input;
    if (streams->output == stream)
        streams->output = &streams->pending;
    vector_each (capture, &streams->captures)
        if ((*capture)->outer_output == stream)
            (*capture)->outer_output = &streams->pending;
    stream_free(engine, stream);
    return STATUS_SUCCESS;
}

static enum status unify_stream(struct engine *engine, term name, struct stream *stream)
{
    return is_variable(name) ? unify_status(engine, name, stream_name(engine, stream))
                             : status_of(require_stream(engine, name) == stream);
}

static enum status get_output(struct engine *engine, term *arguments)
{
    struct stream *stream = current_output(engine);
    /* Getting a stream's name is impure, except for the standard output, whose name never changes meaning. */
    if (stream->kind != STREAM_PENDING)
        engine->effects |= EFFECT_IMPURE;
    return unify_stream(engine, arguments[0], stream);
}

static enum status get_input(struct engine *engine, term *arguments)
{
    return unify_stream(engine, arguments[0], engine->builtins->streams.input);
}

static enum status set_output(struct engine *engine, term *arguments)
{
    struct stream *stream = require_output(engine, arguments[0]);
    live_streams(engine)->output = stream;
    return STATUS_SUCCESS;
}

static enum status set_input(struct engine *engine, term *arguments)
{
    engine->builtins->streams.input = require_input(engine, arguments[0]);
    return STATUS_SUCCESS;
}

static enum status is_stream(struct engine *engine, term *arguments)
{
    return status_of(is_atom(arguments[0]) && find_stream(engine, arguments[0]));
}

static enum status stream_mode(struct engine *engine, term *arguments)
{
    arguments[1] =
        atom_named(engine, require_stream(engine, arguments[0])->kind == STREAM_INPUT ? "read" : "write");
    return STATUS_SUCCESS;
}

/* '$stream_details'(+Stream, -Type, -Alias, -File). The last two may be []. */
static enum status stream_details(struct engine *engine, term *arguments)
{
    const struct stream *stream = require_stream(engine, arguments[0]);
    arguments[1] = atom_named(engine, stream->is_binary ? "binary" : "text");
    arguments[2] = stream->alias == NO_TERM ? ATOM_NIL : stream->alias;
    arguments[3] = stream->file == NO_TERM ? ATOM_NIL : stream->file;
    return STATUS_SUCCESS;
}

/* A stream has one alias, which it takes from any other that had it. */
static enum status set_alias(struct engine *engine, term *arguments)
{
    struct stream *stream = require_stream(engine, arguments[0]);
    struct stream *holder = find_stream(engine, require_atom(engine, arguments[1]));
    if (holder && holder->alias != arguments[1])
        raise_permission(engine, "alias", "stream", arguments[0]);
    if (holder)
        holder->alias = NO_TERM;
    stream->alias = arguments[1];
    return STATUS_SUCCESS;
}

static enum status list_opened(struct engine *engine, term *arguments)
{
    const stream_vector *opened = &engine->builtins->streams.opened;
    arguments[0] = ATOM_NIL;
    for (size_t i = opened->count; i-- > 0;)
        arguments[0] = make_pair(engine, stream_name(engine, opened->items[i]), arguments[0]);
    return STATUS_SUCCESS;
}

const struct builtin stream_builtins[] = {
    {"$open_capture", 1, open_capture},
    {"$close_capture", 1, close_capture},
    {"$stream_mode", 2, stream_mode, BUILTIN_TEST, .results = 1},
    {"open_string", 2, open_string, BUILTIN_IMPURE, .results = 1},
    {"open_null_stream", 1, open_null, BUILTIN_IMPURE, .results = 1},
    {"close", 1, close_stream, BUILTIN_ISO | BUILTIN_IMPURE},
    {"current_output", 1, get_output, BUILTIN_ISO},
    {"current_input", 1, get_input, BUILTIN_ISO | BUILTIN_IMPURE},
    {"set_output", 1, set_output, BUILTIN_ISO | BUILTIN_IMPURE},
    {"set_input", 1, set_input, BUILTIN_ISO | BUILTIN_IMPURE},
    {"is_stream", 1, is_stream, BUILTIN_IMPURE | BUILTIN_TEST},
    {"$open_file", 4, open_file, BUILTIN_IMPURE, .results = 1},
    {"$stream_details", 4, stream_details, BUILTIN_TEST, .results = 3},
    {"$set_alias", 2, set_alias, BUILTIN_IMPURE},
    {"$opened_streams", 1, list_opened, BUILTIN_IMPURE, .results = 1},
    {0},
};
