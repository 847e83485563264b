/* Reading terms from text and from streams. */
#include "builtin/builtins.h"
#include "builtin/options.h"
#include "builtin/text_argument.h"
#include "builtin/writing.h"
#include "syntax/reader.h"
#include "term/require.h"
#include "term/unify.h"
#include "term/walk.h"

/* Text to read from. `file` is NO_TERM unless it is a file's. */
struct origin {
    struct text text;
    term file;
};

/* string(Clause, Characters), where the second counts up to the fault. */
static term place_in_clause(struct engine *engine, struct text source, size_t start,
                            const struct reading *reading)
{
    struct text clause = {source.bytes + start, reading->end - start};
    size_t before = text_count_characters((struct text){clause.bytes, reading->error.offset - start});
    return make_term(engine, ATOM_STRING, make_string(engine, clause), make_small((int64_t)before));
}

/* file(Path, Line, Column, Characters) */
static term place_in_file(struct engine *engine, struct origin origin, size_t offset)
{
    struct text_position position = text_locate(origin.text, TEXT_START, offset);
    size_t before = text_count_characters((struct text){origin.text.bytes, offset});
    return make_named(engine, "file", origin.file, make_small((int64_t)position.line),
                      make_small((int64_t)position.column - 1), make_small((int64_t)before));
}

static _Noreturn void raise_syntax(struct engine *engine, struct origin origin, size_t start,
                                   const struct reading *reading)
{
    term place = origin.file == NO_TERM ? place_in_clause(engine, origin.text, start, reading)
                                        : place_in_file(engine, origin, reading->error.offset);
    raise_ball(engine,
               make_term(engine, ATOM_ERROR,
                         make_named(engine, "syntax_error", atom_named(engine, reading->error.name)), place));
}

static term singleton_names(struct engine *engine, term singletons)
{
    for (term rest = singletons; is_pair(rest); rest = argument_of(rest, 1))
        cells_of(rest)[0] = make_compound(engine, ATOM_UNIFY, 2, arguments_of(cells_of(rest)[0]));
    return singletons;
}

static term quotes_option(struct engine *engine, term options, const char *name)
{
    term form = option_value(engine, options, name);
    if (form != NO_TERM && require_atom(engine, form) != ATOM_CODES && form != ATOM_CHARS &&
        form != ATOM_ATOM && form != ATOM_STRING)
        raise_domain(engine, name, form);
    return form;
}

static const struct unheeded_option unheeded_options[] = {
    {"back_quotes", "codes"},      {"backquoted_string", "false"},
    {"character_escapes", "true"}, {"comments"},
    {"cycles", "false"},           {"dotlists", "false"},
    {"subterm_positions"},         {"term_position"},
    {"var_prefix", "false"},       {0},
};

/* Reads from *offset on, and moves it past the term, or past the clause that has an error. */
static enum status read_with(struct engine *engine, struct origin origin, size_t *offset, unsigned mode,
                             term target, term options)
{
    static const char *const forms[] = {"atom", "string", "codes", "chars"};
    size_t start = *offset;
    term quotes = quotes_option(engine, require_options(engine, options), "double_quotes");
    options_warn_of_unheeded(engine, options, "read", unheeded_options);
    for (size_t i = 0; i < count_of(forms); i++)
        mode |= is_atom_named(engine, quotes, forms[i]) ? READ_QUOTES_AS_ATOM << i : 0;
    struct reading reading = read_term_in(engine, option_module(engine, options), origin.text, start,
                                          mode | (options != ATOM_NIL ? READ_VARIABLE_NAMES : 0));
    *offset = reading.end;
    if (reading.error.name) {
        term policy = option_value(engine, options, "syntax_errors");
        if (policy == NO_TERM || policy == ATOM_ERROR)
            raise_syntax(engine, origin, start, &reading);
        return STATUS_FAILURE;
    }
    term value = reading.value == NO_TERM ? ATOM_END_OF_FILE : reading.value;
    if (options == ATOM_NIL)
        return unify_status(engine, target, value);
    return status_of(
        option_unify(engine, options, "variables", list_variables(engine, value, ATOM_NIL)) &&
        option_unify(engine, options, "variable_names", reading.variable_names) &&
        option_unify(engine, options, "singletons", singleton_names(engine, reading.singletons)) &&
        unify(engine, target, value));
}

static enum status read_from_stream(struct engine *engine, term *arguments)
{
    struct stream *stream = require_input(engine, arguments[0]);
    struct text source = {stream->bytes.items ? stream->bytes.items : "", stream->bytes.count};
    return read_with(engine, (struct origin){source, stream->file}, &stream->offset, 0, arguments[1],
                     arguments[2]);
}

/* '$read_terms'(+Path, +Text, +Options, ?Tail, -Terms) */
static enum status read_all_terms(struct engine *engine, term *arguments)
{
    struct origin origin = {require_text(engine, arguments[1], TEXT_ANY, "text"),
                            require_atom(engine, arguments[0])};
    term_vector terms = {0};
    for (size_t offset = 0;;) {
        term next = make_variable(engine);
        if (read_with(engine, origin, &offset, 0, next, arguments[2]) != STATUS_SUCCESS) {
            scratch_free(engine, terms.items);
            return STATUS_FAILURE;
        }
        if (deref(next) == ATOM_END_OF_FILE)
            break;
        scratch_push(engine, &terms, deref(next));
    }
    arguments[4] = make_list(engine, terms.items, terms.count, arguments[3]);
    scratch_free(engine, terms.items);
    return STATUS_SUCCESS;
}

static enum status read_from_text(struct engine *engine, term *arguments)
{
    return read_with(engine, (struct origin){require_text(engine, arguments[0], TEXT_ANY, "text"), NO_TERM},
                     &(size_t){0}, READ_FULL_STOP_OPTIONAL, arguments[1], arguments[2]);
}

static enum status atom_to_term(struct engine *engine, term *arguments)
{
    term options = make_pair(engine, make_named(engine, "variable_names", arguments[2]), ATOM_NIL);
    return read_from_text(engine, (term[]){arguments[0], arguments[1], options});
}

static enum status convert_term(struct engine *engine, const term *arguments, term options, term form)
{
    if (!is_variable(arguments[1]))
        return read_from_text(engine, (term[]){arguments[1], arguments[0], options});
    struct buffer text = {0};
    if (options == ATOM_NIL)
        write_term(engine, &text, arguments[0], (struct write_options){.quoted = true});
    else
        write_with_options(engine, &text, arguments[0],
                           make_pair(engine, make_named(engine, "quoted", ATOM_TRUE), options));
    return unify_status(engine, arguments[1], take_text(engine, &text, form));
}

static enum status term_to_atom(struct engine *engine, term *arguments)
{
    return convert_term(engine, arguments, ATOM_NIL, ATOM_ATOM);
}

static enum status term_string(struct engine *engine, term *arguments)
{
    return convert_term(engine, arguments, ATOM_NIL, ATOM_STRING);
}

static enum status term_string_with_options(struct engine *engine, term *arguments)
{
    return convert_term(engine, arguments, require_options(engine, arguments[2]), ATOM_STRING);
}

const struct builtin reading_builtins[] = {
    {"read_term", 3, read_from_stream, BUILTIN_ISO | BUILTIN_EFFECTS},
    {"$read_terms", 5, read_all_terms, BUILTIN_READS_PROGRAM, .results = 1},
    {"read_term_from_atom", 3, read_from_text, BUILTIN_READS_PROGRAM},
    {"atom_to_term", 3, atom_to_term, BUILTIN_READS_PROGRAM},
    {"term_to_atom", 2, term_to_atom, BUILTIN_READS_PROGRAM},
    {"term_string", 2, term_string, BUILTIN_READS_PROGRAM},
    {"term_string", 3, term_string_with_options, BUILTIN_READS_PROGRAM},
    {0},
};
