#include "syntax/writer.h"

#include <inttypes.h>
#include <math.h>

#include "syntax/character.h"
#include "syntax/cycles.h"
#include "syntax/dict.h"
#include "syntax/operator.h"
#include "syntax/spelling.h"
#include "term/error.h"
#include "term/host.h"
#include "term/number.h"
#include "term/walk.h"

/* Only a term that takes more tasks than this is checked for cycles. */
#define UNCHECKED_TASKS 1024
#define PRIORITY_BOUND_VALUE 699
#define PRIORITY_DICT_VALUE 599

/* What remains to be written waits on a stack of tasks. */
enum task_kind {
    WRITE_TERM,
    WRITE_OPERAND,  /* a term beside an operator */
    WRITE_UNFOLDED, /* the start of a cycle, rather than its name */
    WRITE_LIST_REST,
    WRITE_INFIX,
    WRITE_POSTFIX,
    WRITE_COMMA,
    WRITE_CLOSING, /* its value is the bracket, or the colon after a key */
};

struct task {
    enum task_kind kind;
    int priority;
    term value;
    size_t depth;
};

struct writer {
    struct engine *engine;
    struct buffer *buffer;
    struct write_options options;
    size_t start;     /* of this term's text in the buffer */
    term last_prefix; /* the prefix operator just written, or NO_TERM */
    VECTOR(struct task) tasks;
    struct cycles cycles;
};

static void plan(struct writer *writer, enum task_kind kind, term value, int priority, size_t depth)
{
    scratch_push(writer->engine, &writer->tasks, {kind, priority, value, depth});
}

static int32_t last_character(const struct writer *writer)
{
    return writer->buffer->count == writer->start ? ' ' : text_last_character(buffer_text(writer->buffer));
}

/* Writes a space if a token that starts so would otherwise be read differently. */
static void separate(struct writer *writer, int32_t first)
{
    int32_t last = last_character(writer);
    bool joins = (is_name_character(last) && is_name_character(first)) ||
                 (classify(last) == CHARACTER_SYMBOL && classify(first) == CHARACTER_SYMBOL) ||
                 (first == '\'' && (last == '\'' || classify(last) == CHARACTER_DIGIT));
    if (writer->last_prefix != NO_TERM)
        joins |= first == '(' || first == '{' ||
                 (classify(first) == CHARACTER_DIGIT && writer->last_prefix == ATOM_MINUS);
    writer->last_prefix = NO_TERM;
    if (joins && last != ' ')
        buffer_add_byte(writer->engine, writer->buffer, ' ');
}

static void put_token(struct writer *writer, struct text text)
{
    size_t offset = 0;
    if (text.length > 0)
        separate(writer, text_decode(text, &offset));
    buffer_add_text(writer->engine, writer->buffer, text);
}

static void put_byte(struct writer *writer, char byte)
{
    put_token(writer, (struct text){&byte, 1});
}

static void put_comma(struct writer *writer)
{
    put_token(writer, text_of(writer->options.spaced ? ", " : ","));
}

static void put_atom(struct writer *writer, term atom)
{
    struct text text = atom_text(writer->engine, atom);
    if (!writer->options.quoted || !atom_needs_quotes(writer->engine, atom)) {
        put_token(writer, text);
        return;
    }
    separate(writer, '\'');
    spell_quoted(writer->engine, writer->buffer, text, '\'');
}

static void put_variable(struct writer *writer, term variable)
{
    const struct word_map *names = writer->options.variable_names;
    const uint64_t *name = names ? word_map_find(names, variable) : NULL;
    if (name) {
        put_token(writer, atom_text(writer->engine, *name));
        return;
    }
    put_token(writer, text_of("_"));
    spell_integer(writer->engine, writer->buffer, make_small(cells_of(variable) - writer->engine->heap_base),
                  10);
}

static void put_number(struct writer *writer, term number)
{
    bool negative = is_float(number) ? signbit(float_value(number)) != 0 : rational_sign(number) < 0;
    separate(writer, negative ? '-' : '0');
    spell_number(writer->engine, writer->buffer, number);
}

static void put_string(struct writer *writer, term string)
{
    if (!writer->options.quoted) {
        put_token(writer, string_text(string));
        return;
    }
    separate(writer, '"');
    spell_quoted(writer->engine, writer->buffer, string_text(string), '"');
}

static void open_bracket(struct writer *writer, char opening, char closing)
{
    put_byte(writer, opening);
    plan(writer, WRITE_CLOSING, (term)closing, 0, 0);
}

static struct operator_definition find_declared(const struct writer *writer, term name, enum fixity fixity)
{
    term module = writer->options.module;
    return operator_find_declared(
        writer->engine, module != NO_TERM ? module : writer->engine->operators->module, name, fixity);
}

static struct operator_definition find_operator(const struct writer *writer, term name, enum fixity fixity)
{
    if (!writer->options.all_operators)
        return find_declared(writer, name, fixity);
    struct operator_definition definition = operator_find_any(writer->engine, name, fixity);
    return definition.implicit ? (struct operator_definition){0} : definition;
}

static bool is_operator(const struct writer *writer, term atom)
{
    for (enum fixity fixity = 0; fixity < FIXITY_COUNT; fixity++)
        if (find_declared(writer, atom, fixity).priority > 0)
            return true;
    return false;
}

static void put_infix(struct writer *writer, term name)
{
    if (name == ATOM_COMMA) {
        put_comma(writer);
    } else if (name == ATOM_BAR) {
        put_byte(writer, '|');
    } else {
        /* An operator that needs a space before it gets one after it too. */
        size_t before = writer->buffer->count;
        put_atom(writer, name);
        if (writer->buffer->count > before && writer->buffer->items[before] == ' ')
            put_byte(writer, ' ');
    }
}

static const uint64_t *cycle_number(const struct writer *writer, term value)
{
    return writer->cycles.starts.count > 0 && is_compound(value)
               ? word_map_find(&writer->cycles.numbers, value)
               : NULL;
}

static void put_cycle_name(struct writer *writer, uint64_t number)
{
    put_token(writer, text_of("S_"));
    buffer_add_format(writer->engine, writer->buffer, "%" PRIu64, number);
}

static bool write_numbered(struct writer *writer, term value)
{
    if (!writer->options.numbervars || !has_functor(value, FUNCTOR(ATOM_NUMBERED, 1)))
        return false;
    term number = argument_of(value, 0);
    if (is_atom(number) && is_variable_name(atom_text(writer->engine, number))) {
        put_token(writer, atom_text(writer->engine, number));
        return true;
    }
    if (!is_small(number))
        return false;
    if (small_value(number) < 0) {
        put_cycle_name(writer, (uint64_t)-small_value(number));
        return true;
    }
    put_byte(writer, (char)('A' + small_value(number) % 26));
    if (small_value(number) >= 26)
        spell_integer(writer->engine, writer->buffer, make_small(small_value(number) / 26), 10);
    return true;
}

static bool is_portrayed(const struct writer *writer, term value)
{
    return writer->options.portrayed && arity_of(value) == 1 && is_string(argument_of(value, 0)) &&
           is_atom_named(writer->engine, name_of(value), "$portrayed");
}

static bool write_operation(struct writer *writer, struct task task)
{
    term name = name_of(task.value);
    size_t arity = arity_of(task.value);
    if (writer->options.ignore_operators || arity == 0 || arity > 2)
        return false;
    struct operator_definition definition =
        find_operator(writer, name, arity == 2 ? FIXITY_INFIX : FIXITY_PREFIX);
    if (arity == 1 && definition.priority == 0)
        definition = find_operator(writer, name, FIXITY_POSTFIX);
    if (definition.priority == 0)
        return false;
    if (definition.priority > task.priority)
        open_bracket(writer, '(', ')');
    enum fixity fixity = operator_fixity(definition.type);
    if (fixity != FIXITY_POSTFIX)
        plan(writer, WRITE_OPERAND, arguments_of(task.value)[arity - 1], operator_right_priority(definition),
             task.depth + 1);
    if (fixity == FIXITY_PREFIX) {
        put_atom(writer, name);
        writer->last_prefix = name;
    } else {
        plan(writer, fixity == FIXITY_INFIX ? WRITE_INFIX : WRITE_POSTFIX, name, 0, 0);
        plan(writer, WRITE_OPERAND, arguments_of(task.value)[0], operator_left_priority(definition),
             task.depth + 1);
    }
    return true;
}

static void write_canonically(struct writer *writer, struct task task)
{
    if (is_pair(task.value))
        put_token(writer, atom_text(writer->engine, writer->options.pair_name));
    else
        put_atom(writer, name_of(task.value));
    open_bracket(writer, '(', ')');
    for (size_t i = arity_of(task.value); i-- > 0;) {
        plan(writer, WRITE_TERM, arguments_of(task.value)[i], PRIORITY_ARGUMENT, task.depth + 1);
        if (i > 0)
            plan(writer, WRITE_COMMA, NO_TERM, 0, 0);
    }
}

static bool reads_as_tag(const struct engine *engine, term tag)
{
    if (!is_atom(tag) || tag == ATOM_NIL || tag == ATOM_CURLY)
        return false;
    return operator_find(engine, tag, FIXITY_PREFIX).priority == 0 ||
           is_name_character(atom_text(engine, tag).bytes[0]);
}

static bool write_dict(struct writer *writer, struct task task)
{
    struct engine *engine = writer->engine;
    if (!is_dict(engine, task.value))
        return false;
    term tag = argument_of(task.value, 0);
    if (is_variable(tag))
        put_variable(writer, tag);
    else if (reads_as_tag(engine, tag))
        put_atom(writer, tag);
    else if (!write_numbered(writer, tag))
        return false;
    open_bracket(writer, '{', '}');
    for (size_t i = arity_of(task.value) - 1; i > 0; i -= 2) {
        plan(writer, WRITE_OPERAND, arguments_of(task.value)[i], PRIORITY_DICT_VALUE, task.depth + 1);
        plan(writer, WRITE_CLOSING, ':', 0, 0);
        plan(writer, WRITE_TERM, arguments_of(task.value)[i - 1], 0, task.depth);
        if (i > 2)
            plan(writer, WRITE_COMMA, NO_TERM, 0, 0);
    }
    return true;
}

static bool is_too_deep(const struct writer *writer, size_t depth)
{
    return writer->options.max_depth > 0 && depth > writer->options.max_depth;
}

static void plan_list_item(struct writer *writer, term pair, size_t depth)
{
    plan(writer, WRITE_LIST_REST, cells_of(pair)[1], 0, depth + 1);
    plan(writer, WRITE_TERM, cells_of(pair)[0], PRIORITY_ARGUMENT, depth + 1);
}

static void write_list_rest(struct writer *writer, term rest, size_t depth)
{
    if (rest == ATOM_NIL)
        return;
    if (is_too_deep(writer, depth + 1)) {
        put_token(writer, text_of("|..."));
    } else if (is_pair(rest) && !cycle_number(writer, rest)) {
        put_comma(writer);
        plan_list_item(writer, rest, depth);
    } else {
        put_byte(writer, '|');
        plan(writer, WRITE_TERM, rest, PRIORITY_ARGUMENT, depth);
    }
}

static void write_any(struct writer *writer, struct task task)
{
    term value = task.value = deref(task.value);
    if (is_too_deep(writer, task.depth)) {
        put_token(writer, text_of("..."));
    } else if (task.kind != WRITE_UNFOLDED && cycle_number(writer, value)) {
        put_cycle_name(writer, *cycle_number(writer, value));
    } else if (is_variable(value)) {
        put_variable(writer, value);
    } else if (is_atom(value)) {
        if (task.kind == WRITE_OPERAND && is_operator(writer, value))
            open_bracket(writer, '(', ')');
        put_atom(writer, value);
    } else if (is_number(value)) {
        put_number(writer, value);
    } else if (is_string(value)) {
        put_string(writer, value);
    } else if (is_pair(value) && writer->options.pair_name == NO_TERM) {
        open_bracket(writer, '[', ']');
        plan_list_item(writer, value, task.depth);
    } else if (has_functor(value, FUNCTOR(ATOM_CURLY, 1)) && !writer->options.ignore_braces) {
        open_bracket(writer, '{', '}');
        plan(writer, WRITE_TERM, arguments_of(value)[0], PRIORITY_MAX, task.depth + 1);
    } else if (is_portrayed(writer, value)) {
        put_token(writer, string_text(argument_of(value, 0)));
    } else if (!write_numbered(writer, value) && !write_operation(writer, task) &&
               !write_dict(writer, task)) {
        write_canonically(writer, task);
    }
}

static void perform(struct writer *writer, struct task task)
{
    switch (task.kind) {
    case WRITE_LIST_REST:
        write_list_rest(writer, deref(task.value), task.depth);
        break;
    case WRITE_INFIX:
        put_infix(writer, task.value);
        break;
    case WRITE_POSTFIX:
        put_atom(writer, task.value);
        break;
    case WRITE_COMMA:
        put_comma(writer);
        break;
    case WRITE_CLOSING:
        put_byte(writer, (char)task.value);
        break;
    default:
        write_any(writer, task);
    }
}

/* Says whether it finished within so many tasks. */
static bool run_tasks(struct writer *writer, struct task first, size_t most)
{
    write_any(writer, first);
    for (; writer->tasks.count > 0 && most > 0; most--) {
        poll_interrupt(writer->engine);
        perform(writer, vector_pop(&writer->tasks));
    }
    return writer->tasks.count == 0;
}

/* @(Term, [S_1=Start, ...]), with each cycle cut where it starts. */
static void write_cyclic(struct writer *writer, term value)
{
    writer->cycles = cycles_find(writer->engine, value);
    put_token(writer, text_of("@("));
    run_tasks(writer, (struct task){WRITE_TERM, PRIORITY_ARGUMENT, value}, SIZE_MAX);
    for (size_t i = 0; i < writer->cycles.starts.count; i++) {
        put_comma(writer);
        put_token(writer, text_of(i == 0 ? "[" : ""));
        put_cycle_name(writer, i + 1);
        put_byte(writer, '=');
        run_tasks(writer, (struct task){WRITE_UNFOLDED, PRIORITY_BOUND_VALUE, writer->cycles.starts.items[i]},
                  SIZE_MAX);
    }
    put_token(writer, text_of("])"));
    cycles_free(writer->engine, &writer->cycles);
}

void write_term(struct engine *engine, struct buffer *buffer, term value, struct write_options options)
{
    struct writer writer = {engine, buffer, options, .start = buffer->count};
    struct task whole = {WRITE_TERM, options.priority ? options.priority : PRIORITY_MAX, value, 1};
    if (!run_tasks(&writer, whole, options.max_depth > 0 ? SIZE_MAX : UNCHECKED_TASKS)) {
        buffer->count = writer.start;
        writer.tasks.count = 0;
        writer.last_prefix = NO_TERM;
        if (term_is_acyclic(engine, value))
            run_tasks(&writer, whole, SIZE_MAX);
        else
            write_cyclic(&writer, value);
    }
    note_text_classified(
        engine, (struct text){buffer_text(buffer).bytes + writer.start, buffer->count - writer.start});
    scratch_free(engine, writer.tasks.items);
}
