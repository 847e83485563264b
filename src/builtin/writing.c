#include "builtin/writing.h"

#include "arithmetic/evaluate.h"
#include "builtin/builtins.h"
#include "builtin/options.h"
#include "builtin/text_argument.h"
#include "builtin/variables.h"
#include "syntax/character.h"
#include "syntax/operator.h"
#include "syntax/spelling.h"
#include "term/require.h"
#include "term/walk.h"
#include "vm/machine.h"

#define LETTERS 26

static term letter_name(struct engine *engine, size_t number)
{
    struct buffer name = {0};
    buffer_add_byte(engine, &name, (char)('A' + number % LETTERS));
    if (number >= LETTERS)
        spell_integer(engine, &name, make_small((int64_t)(number / LETTERS)), 10);
    return take_text(engine, &name, ATOM_ATOM);
}

void write_in_canonical_form(struct engine *engine, struct buffer *buffer, term value)
{
    struct word_map names = count_occurrences(engine, value);
    size_t named = 0;
    for (term rest = list_variables(engine, value, ATOM_NIL); is_pair(rest); rest = argument_of(rest, 1)) {
        uint64_t *name = word_map_find(&names, argument_of(rest, 0));
        *name = *name == 1 ? atom_named(engine, "_") : letter_name(engine, named++);
    }
    write_term(
        engine, buffer, value,
        (struct write_options){
            .quoted = true, .ignore_operators = true, .ignore_braces = true, .variable_names = &names});
    word_map_free(engine, &names);
}

/* Reads the option variable_names. If a variable has several names, the first is used. */
static struct word_map require_variable_names(struct engine *engine, term bindings)
{
    struct word_map names = {0};
    for (size_t left = bindings == NO_TERM ? 0 : require_list(engine, bindings); left > 0; left--) {
        term binding = argument_of(bindings, 0);
        if (!has_functor(binding, FUNCTOR(ATOM_UNIFY, 2)))
            raise_expected(engine, "variable_assignment", binding);
        term name = require_atom(engine, argument_of(binding, 0));
        if (!is_variable_name(atom_text(engine, name)))
            raise_domain(engine, "variable_name", name);
        if (is_variable(argument_of(binding, 1)) && !word_map_find(&names, argument_of(binding, 1)))
            *word_map_insert(engine, &names, argument_of(binding, 1)) = name;
        bindings = argument_of(bindings, 1);
    }
    return names;
}

static int priority_option(struct engine *engine, term options)
{
    term value = option_value(engine, options, "priority");
    int64_t priority = value == NO_TERM ? PRIORITY_MAX : require_small(engine, value);
    if (priority < 0 || priority > PRIORITY_MAX)
        raise_domain(engine, "operator_priority", value);
    return priority == 0 ? WRITE_PRIORITY_ZERO : (int)priority;
}

static bool spacing_option(struct engine *engine, term options)
{
    term value = option_value(engine, options, "spacing");
    if (value == NO_TERM || is_atom_named(engine, require_atom(engine, value), "standard"))
        return false;
    if (!is_atom_named(engine, value, "next_argument"))
        raise_domain(engine, "spacing", value);
    return true;
}

static const struct unheeded_option unheeded_options[] = {
    {"attributes", "ignore"}, {"back_quotes", "codes"},      {"blobs", "default"},
    {"brace_terms", "false"}, {"character_escapes", "true"}, {"float_format"},
    {"partial", "false"},     {"quote_non_ascii", "false"},  {0},
};

static struct write_options decode_options(struct engine *engine, term options)
{
    options_warn_of_unheeded(engine, options, "write", unheeded_options);
    term depth = option_value(engine, options, "max_depth");
    bool portrays = option_boolean(engine, options, "portray", false);
    struct write_options decoded = {
        .quoted = option_boolean(engine, options, "quoted", false),
        .ignore_operators = option_boolean(engine, options, "ignore_ops", false),
        .numbervars = option_boolean(engine, options, "numbervars", portrays),
        .portrayed = option_boolean(engine, options, "$portrayed", false),
        .module = option_module(engine, options),
        .spaced = spacing_option(engine, options),
        .priority = priority_option(engine, options),
        .max_depth = depth == NO_TERM || require_small(engine, depth) < 0 ? 0 : require_size(engine, depth),
    };
    if (option_boolean(engine, options, "dotlists", false))
        decoded.pair_name = atom_named(engine, ".");
    else if (option_boolean(engine, options, "no_lists", false))
        decoded.pair_name = ATOM_LIST;
    return decoded;
}

void write_with_options(struct engine *engine, struct buffer *buffer, term value, term options)
{
    struct write_options decoded = decode_options(engine, require_options(engine, options));
    struct word_map names = require_variable_names(engine, option_value(engine, options, "variable_names"));
    decoded.variable_names = &names;
    write_term(engine, buffer, value, decoded);
    word_map_free(engine, &names);
    bool ends_line = option_boolean(engine, options, "nl", false);
    if (option_boolean(engine, options, "fullstop", false)) {
        if (buffer->count > 0 && classify(text_last_character(buffer_text(buffer))) == CHARACTER_SYMBOL)
            buffer_add_byte(engine, buffer, ' ');
        buffer_add_text(engine, buffer, text_of(ends_line ? "." : ". "));
    }
    if (ends_line)
        buffer_add_byte(engine, buffer, '\n');
}

void buffer_add_repeated(struct engine *engine, struct buffer *buffer, int32_t character, size_t count)
{
    memory_require(engine, count);
    scratch_reserve(engine, buffer, count);
    for (; count > 0; count--) {
        poll_interrupt(engine);
        buffer_add_character(engine, buffer, character);
    }
}

void note_text_is_kept(struct engine *engine, term value)
{
    if (is_compound(value))
        engine->effects |= EFFECT_READS_PROGRAM;
}

bool program_has_portray(struct engine *engine)
{
    term functor = FUNCTOR(atom_named(engine, "portray"), 1);
    struct predicate *portray = predicate_resolve(engine, functor, ATOM_USER);
    note_use(engine, functor, ATOM_USER);
    if (portray)
        note_facts(engine, portray, NULL, false);
    return portray && portray->clauses && portray->clauses->live > 0;
}

bool options_need_portray(struct engine *engine, term options)
{
    if (option_value(engine, require_options(engine, options), "$portrayed") != NO_TERM)
        return false;
    return option_value(engine, options, "portray_goal") != NO_TERM ||
           (option_boolean(engine, options, "portray", false) && program_has_portray(engine));
}

const code *go_library(struct engine *engine, const char *name, const term *arguments, size_t arity)
{
    memcpy(machine_of(engine)->x, arguments, arity * sizeof *arguments);
    return go_call(machine_of(engine), library_predicate(engine, name, arity));
}

/* Writes the text of a term, and frees it. */
static void send_text(struct engine *engine, struct stream *stream, term value, struct buffer *text)
{
    if (stream->kind == STREAM_CAPTURE)
        note_text_is_kept(engine, value);
    stream_write(engine, stream, buffer_text(text));
    buffer_free(engine, text);
}

static void put_plain(struct engine *engine, struct stream *stream, term value)
{
    struct buffer text = {0};
    if (is_atom(value) || is_string(value))
        stream_write(engine, stream, holder_text(engine, value));
    else
        write_term(engine, &text, value, WRITE_PLAIN);
    send_text(engine, stream, value, &text);
}

static void put_line(struct engine *engine, struct stream *stream, term value)
{
    put_plain(engine, stream, value);
    stream_write(engine, stream, text_of("\n"));
}

static void put_quoted(struct engine *engine, struct stream *stream, term value)
{
    struct buffer text = {0};
    write_term(engine, &text, value, WRITE_QUOTED);
    send_text(engine, stream, value, &text);
}

static void put_canonical(struct engine *engine, struct stream *stream, term value)
{
    struct buffer text = {0};
    write_in_canonical_form(engine, &text, value);
    send_text(engine, stream, NO_TERM, &text);
}

static void put_character(struct engine *engine, struct stream *stream, term value)
{
    struct buffer text = {0};
    buffer_add_character(engine, &text, require_character(engine, value));
    send_text(engine, stream, NO_TERM, &text);
}

static void put_spaces(struct engine *engine, struct stream *stream, term value)
{
    struct buffer text = {0};
    int64_t count = require_small(engine, evaluate(engine, value));
    buffer_add_repeated(engine, &text, ' ', count > 0 ? (size_t)count : 0);
    send_text(engine, stream, NO_TERM, &text);
}

/* Each way to put a term makes two built-ins: one for the current output, and one that takes a stream. */
#define DEFINE_WRITERS(put)                                                \
    static enum status put##_here(struct engine *engine, term *arguments)  \
    {                                                                      \
        put(engine, current_output(engine), arguments[0]);                 \
        return STATUS_SUCCESS;                                             \
    }                                                                      \
    static enum status put##_there(struct engine *engine, term *arguments) \
    {                                                                      \
        put(engine, require_output(engine, arguments[0]), arguments[1]);   \
        return STATUS_SUCCESS;                                             \
    }

DEFINE_WRITERS(put_plain)
DEFINE_WRITERS(put_line)
DEFINE_WRITERS(put_quoted)
DEFINE_WRITERS(put_canonical)
DEFINE_WRITERS(put_character)
DEFINE_WRITERS(put_spaces)

static enum status new_line_here(struct engine *engine, term *arguments)
{
    (void)arguments;
    stream_write(engine, current_output(engine), text_of("\n"));
    return STATUS_SUCCESS;
}

static enum status new_line_there(struct engine *engine, term *arguments)
{
    stream_write(engine, require_output(engine, arguments[0]), text_of("\n"));
    return STATUS_SUCCESS;
}

static enum status flush(struct engine *engine, term *arguments)
{
    require_output(engine, arguments[0]);
    return STATUS_SUCCESS;
}

/* write_term/2 and write_term/3, which go on in Prolog if portray/1 must run. */
static const code *write_as_told(struct engine *engine, void *data)
{
    struct machine *machine = machine_of(engine);
    bool has_stream = functor_arity(((const struct predicate *)data)->functor) == 3;
    term name = has_stream ? deref(machine->x[0]) : atom_named(engine, "current_output");
    struct stream *stream = require_output(engine, name);
    term value = deref(machine->x[has_stream]);
    term options = deref(machine->x[has_stream + 1]);
    if (options_need_portray(engine, options))
        return go_library(engine, "$write_portrayed", (term[]){name, value, options}, 3);
    struct buffer text = {0};
    write_with_options(engine, &text, value, options);
    send_text(engine, stream, value, &text);
    return go_return(machine);
}

#define WRITERS(name, put, flags)                    \
    {name, 1, put##_here, BUILTIN_TEST | (flags)},   \
    {                                                \
        name, 2, put##_there, BUILTIN_TEST | (flags) \
    }

const struct builtin writing_builtins[] = {
    WRITERS("write", put_plain, BUILTIN_ISO),
    WRITERS("writeln", put_line, 0),
    WRITERS("writeq", put_quoted, BUILTIN_ISO),
    WRITERS("write_canonical", put_canonical, BUILTIN_ISO),
    WRITERS("put_char", put_character, BUILTIN_ISO),
    WRITERS("put_code", put_character, BUILTIN_ISO),
    WRITERS("put", put_character, 0),
    WRITERS("tab", put_spaces, 0),
    {"nl", 0, new_line_here, BUILTIN_ISO | BUILTIN_TEST},
    {"nl", 1, new_line_there, BUILTIN_ISO | BUILTIN_TEST},
    {"flush_output", 1, flush, BUILTIN_ISO | BUILTIN_TEST},
    {"write_term", 2, .flags = BUILTIN_ISO, .control = write_as_told},
    {"write_term", 3, .flags = BUILTIN_ISO, .control = write_as_told},
    {0},
};
