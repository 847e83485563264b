/*
 * format/1,2,3. The whole text is made before any is written, so a call that raises writes nothing.
 *
 * C cannot run the goal of ~@, nor portray/1. A first pass that meets such directives only collects their
 * goals; library/io/io.pl captures what each writes, and a second pass takes those texts.
 */
#include <ctype.h>

#include "arithmetic/evaluate.h"
#include "builtin/builtins.h"
#include "builtin/format_number.h"
#include "builtin/text_argument.h"
#include "builtin/writing.h"
#include "syntax/spelling.h"
#include "term/require.h"
#include "term/walk.h"
#include "vm/machine.h"

#define NO_PARAMETER SIZE_MAX
#define COLUMN_WIDTH_DEFAULT 8
#define DECIMALS_DEFAULT 6
#define DIGIT_GROUP_DEFAULT 3

struct directive {
    int32_t letter;
    size_t parameter;
};

struct fill {
    size_t offset;
    int32_t character;
};

struct formatter {
    struct engine *engine;
    struct text format;
    size_t offset;
    term arguments; /* those not yet taken */
    bool is_kept;   /* the program will see the text */
    struct buffer text;

    size_t measured, column; /* the column at that offset in the text */
    size_t last_stop;
    VECTOR(struct fill) fills; /* since the last column stop */

    term_vector goals;
    term captured; /* in the second pass, the texts not yet taken; otherwise NO_TERM */
};

static _Noreturn void raise_format(struct engine *engine, const char *message)
{
    raise_error(engine, make_named(engine, "format", atom_named(engine, message)));
}

static _Noreturn void raise_argument_type(struct engine *engine, struct directive directive, term culprit)
{
    if (is_variable(culprit))
        raise_instantiation(engine);
    raise_error(engine, make_named(engine, "format_argument_type",
                                   atom_of_character(engine, directive.letter), culprit));
}

static term take_from(struct engine *engine, term *list)
{
    if (!is_pair(*list))
        raise_format(engine, "not enough arguments");
    term item = argument_of(*list, 0);
    *list = argument_of(*list, 1);
    return item;
}

static term take_argument(struct formatter *formatter)
{
    return take_from(formatter->engine, &formatter->arguments);
}

static term take_term(struct formatter *formatter)
{
    term value = take_argument(formatter);
    if (formatter->is_kept)
        note_text_is_kept(formatter->engine, value);
    return value;
}

/* 0 at the end of the format. */
static int32_t next_character(struct formatter *formatter)
{
    return formatter->offset < formatter->format.length ? text_decode(formatter->format, &formatter->offset)
                                                        : 0;
}

/* Reads on from the tilde. */
static struct directive read_directive(struct formatter *formatter)
{
    struct directive directive = {next_character(formatter), NO_PARAMETER};
    if (directive.letter == '*') {
        term count = take_argument(formatter);
        if (!is_small(count) || small_value(count) < 0)
            raise_format(formatter->engine, "no or negative integer for `*' argument");
        directive = (struct directive){next_character(formatter), (size_t)small_value(count)};
    } else if (directive.letter == '`') {
        directive.parameter = (size_t)next_character(formatter);
        directive.letter = next_character(formatter);
    } else if (digit_value(directive.letter) < 10) {
        for (directive.parameter = 0; digit_value(directive.letter) < 10;
             directive.letter = next_character(formatter)) {
            if (directive.parameter > INT32_MAX)
                raise_format(formatter->engine, "argument overflow");
            directive.parameter = directive.parameter * 10 + (size_t)digit_value(directive.letter);
        }
    }
    /* A colon asks for the locale's way, and there is only one. */
    if (directive.letter == ':')
        directive.letter = next_character(formatter);
    return directive;
}

static size_t parameter_or(struct directive directive, size_t otherwise)
{
    return directive.parameter == NO_PARAMETER ? otherwise : directive.parameter;
}

/* The column at the end of the text so far. A new line forgets the column stops and fills before it. */
static size_t current_column(struct formatter *formatter)
{
    struct text fresh = {buffer_text(&formatter->text).bytes + formatter->measured,
                         formatter->text.count - formatter->measured};
    if (memchr(fresh.bytes, '\n', fresh.length))
        formatter->last_stop = formatter->fills.count = 0;
    formatter->measured = formatter->text.count;
    return formatter->column = column_after(formatter->column, fresh);
}

static void add_fill(struct formatter *formatter, int32_t character)
{
    current_column(formatter);
    scratch_push(formatter->engine, &formatter->fills, {formatter->text.count, character});
}

/* Shares the padding among the fills. What is left over goes to the middle one and those after it. */
static void pad(struct formatter *formatter, size_t padding)
{
    struct engine *engine = formatter->engine;
    const struct fill *fills = formatter->fills.items;
    size_t count = formatter->fills.count;
    struct buffer padded = {0};
    for (size_t i = 0; i < count; i++) {
        size_t end = i + 1 < count ? fills[i + 1].offset : formatter->text.count;
        bool gets_more = (i + count - count / 2) % count < padding % count;
        buffer_add_repeated(engine, &padded, fills[i].character, padding / count + gets_more);
        buffer_add_text(
            engine, &padded,
            (struct text){buffer_text(&formatter->text).bytes + fills[i].offset, end - fills[i].offset});
    }
    formatter->text.count = fills[0].offset;
    buffer_add_text(engine, &formatter->text, buffer_text(&padded));
    buffer_free(engine, &padded);
    formatter->measured = formatter->text.count;
    formatter->column += padding;
}

static void stop_column(struct formatter *formatter, struct directive directive)
{
    size_t column = current_column(formatter);
    size_t stop = directive.letter == '|'
                      ? parameter_or(directive, column)
                      : formatter->last_stop + parameter_or(directive, COLUMN_WIDTH_DEFAULT);
    if (formatter->fills.count == 0)
        add_fill(formatter, ' ');
    if (stop > column)
        pad(formatter, stop - column);
    formatter->last_stop = formatter->column;
    formatter->fills.count = 0;
}

static int32_t require_code(struct engine *engine, struct directive directive, term value)
{
    if (code_value(value) == NO_CHARACTER)
        raise_argument_type(engine, directive, value);
    return code_value(value);
}

static void put_text(struct formatter *formatter, struct directive directive, unsigned kinds, size_t most)
{
    struct engine *engine = formatter->engine;
    term value = take_argument(formatter);
    term holder = text_holder(engine, value, kinds);
    if (holder == NO_TERM)
        raise_argument_type(engine, directive, value);
    struct text text = holder_text(engine, holder);
    if (most < text.length && most < holder_length(engine, holder))
        text = text_cursor_slice(text_cursor_open(engine, holder, &(struct text_cursor){0}), 0, most);
    buffer_add_text(engine, &formatter->text, text);
}

static term take_integer(struct formatter *formatter, struct directive directive)
{
    term value = take_argument(formatter);
    term integer = evaluate(formatter->engine, value);
    if (!is_integer(integer))
        raise_argument_type(formatter->engine, directive, value);
    return integer;
}

static void put_integer(struct formatter *formatter, struct directive directive)
{
    struct digit_layout layout = {parameter_or(directive, 0),
                                  directive.letter == 'D' ? DIGIT_GROUP_DEFAULT : 0, ','};
    if (directive.letter == 'I')
        layout = (struct digit_layout){0, parameter_or(directive, DIGIT_GROUP_DEFAULT), '_'};
    format_integer(formatter->engine, &formatter->text, take_integer(formatter, directive), layout);
}

static void put_in_radix(struct formatter *formatter, struct directive directive)
{
    size_t radix = parameter_or(directive, 8);
    if (radix < 2 || radix > 36)
        raise_domain(formatter->engine, "radix", make_small((int64_t)radix));
    size_t start = formatter->text.count;
    spell_integer(formatter->engine, &formatter->text, take_integer(formatter, directive), (int)radix);
    for (size_t i = start; directive.letter == 'R' && i < formatter->text.count; i++)
        formatter->text.items[i] = (char)toupper(formatter->text.items[i]);
}

static void put_output_of(struct formatter *formatter, term goal)
{
    struct engine *engine = formatter->engine;
    if (formatter->captured == NO_TERM)
        scratch_push(engine, &formatter->goals, goal);
    else
        buffer_add_text(engine, &formatter->text,
                        require_text(engine, take_from(engine, &formatter->captured), TEXT_STRING, "string"));
}

static void put_printed(struct formatter *formatter)
{
    term value = take_term(formatter);
    if (program_has_portray(formatter->engine))
        put_output_of(formatter, library_goal(formatter->engine, "print", value));
    else
        write_term(formatter->engine, &formatter->text, value, WRITE_QUOTED);
}

static void put_with_options(struct formatter *formatter)
{
    term value = take_term(formatter);
    term options = take_argument(formatter);
    if (options_need_portray(formatter->engine, options))
        put_output_of(formatter, make_named(formatter->engine, "write_term", value, options));
    else
        write_with_options(formatter->engine, &formatter->text, value, options);
}

static void perform(struct formatter *formatter, struct directive directive)
{
    struct engine *engine = formatter->engine;
    struct buffer *text = &formatter->text;
    switch (directive.letter) {
    case 'w':
    case 'q':
        write_term(engine, text, take_term(formatter), directive.letter == 'q' ? WRITE_QUOTED : WRITE_PLAIN);
        break;
    case 'k':
        write_in_canonical_form(engine, text, take_argument(formatter));
        break;
    case 'p':
        put_printed(formatter);
        break;
    case 'W':
        put_with_options(formatter);
        break;
    case '@':
        put_output_of(formatter, take_argument(formatter));
        break;
    case 'a':
        put_text(formatter, directive, TEXT_ATOMIC, NO_PARAMETER);
        break;
    case 's':
        put_text(formatter, directive, TEXT_ANY & ~TEXT_NUMBER, directive.parameter);
        break;
    case 'c':
        buffer_add_repeated(engine, text, require_code(engine, directive, take_argument(formatter)),
                            parameter_or(directive, 1));
        break;
    case 'd':
    case 'D':
    case 'I':
        put_integer(formatter, directive);
        break;
    case 'r':
    case 'R':
        put_in_radix(formatter, directive);
        break;
    case 'e':
    case 'f':
    case 'g':
        format_real(engine, text, evaluate(engine, take_argument(formatter)), (char)directive.letter,
                    parameter_or(directive, DECIMALS_DEFAULT));
        break;
    case 'i':
        take_argument(formatter);
        break;
    case '~':
        buffer_add_byte(engine, text, '~');
        break;
    case 'n':
        buffer_add_repeated(engine, text, '\n', parameter_or(directive, 1));
        break;
    case 'N':
        buffer_add_repeated(engine, text, '\n', current_column(formatter) > 0);
        break;
    case 't':
        add_fill(formatter,
                 require_code(engine, directive, make_small((int64_t)parameter_or(directive, ' '))));
        break;
    case '|':
    case '+':
        stop_column(formatter, directive);
        break;
    default:
        raise_existence(engine, "format_character", atom_of_character(engine, directive.letter));
    }
}

static void run_format(struct formatter *formatter)
{
    while (formatter->offset < formatter->format.length) {
        const char *start = formatter->format.bytes + formatter->offset;
        const char *tilde = memchr(start, '~', formatter->format.length - formatter->offset);
        size_t length = tilde ? (size_t)(tilde - start) : formatter->format.length - formatter->offset;
        buffer_add_text(formatter->engine, &formatter->text, (struct text){start, length});
        formatter->offset += length + 1;
        if (!tilde)
            break;
        struct directive directive = read_directive(formatter);
        /*
         * Once the first pass has met a goal, it skips these directives: the goal may yet bind their
         * arguments.
         */
        if (formatter->goals.count > 0 && directive.letter > 0 && directive.letter < 0x80 &&
            strchr("ascdDIrRefg", directive.letter))
            directive.letter = 'i';
        perform(formatter, directive);
    }
    if (formatter->arguments != ATOM_NIL)
        raise_format(formatter->engine, "too many arguments");
}

/* NO_TERM as the target stands for the current output. */
static const code *format_to(struct engine *engine, term target, term format, term arguments, term captured)
{
    size_t length;
    struct stream *stream = target == NO_TERM ? current_output(engine)
                            : is_atom(target) ? require_output(engine, target)
                                              : NULL;
    struct formatter formatter = {
        engine,
        require_text(engine, format, TEXT_ANY & ~TEXT_NUMBER, "text"),
        .arguments =
            list_skip(arguments, &length) == ATOM_NIL ? arguments : make_pair(engine, arguments, ATOM_NIL),
        .is_kept = !stream || stream->kind == STREAM_CAPTURE,
        .column = stream ? stream->column : 0,
        .captured = captured,
    };
    run_format(&formatter);
    scratch_free(engine, formatter.fills.items);
    if (formatter.goals.count > 0) {
        term goals = make_list(engine, formatter.goals.items, formatter.goals.count, ATOM_NIL);
        scratch_free(engine, formatter.goals.items);
        buffer_free(engine, &formatter.text);
        target = target == NO_TERM ? atom_named(engine, "current_output") : target;
        return go_library(engine, "$format_with_goals", (term[]){target, format, arguments, goals}, 4);
    }
    if (stream)
        stream_write(engine, stream, buffer_text(&formatter.text));
    bool delivered = stream || deliver_text(engine, target, &formatter.text) == STATUS_SUCCESS;
    buffer_free(engine, &formatter.text);
    return delivered ? go_return(machine_of(engine)) : go_fail(machine_of(engine));
}

static const code *format(struct engine *engine, void *data)
{
    const term *x = machine_of(engine)->x;
    size_t arity = functor_arity(((const struct predicate *)data)->functor);
    if (arity <= 2)
        return format_to(engine, NO_TERM, deref(x[0]), arity == 2 ? deref(x[1]) : ATOM_NIL, NO_TERM);
    return format_to(engine, deref(x[0]), deref(x[1]), deref(x[2]), arity == 4 ? deref(x[3]) : NO_TERM);
}

const struct builtin format_builtins[] = {
    {"format", 1, .control = format},
    {"format", 2, .control = format},
    {"format", 3, .control = format},
    {"$format_with_texts", 4, .control = format},
    {0},
};
