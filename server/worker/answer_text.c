/* An answer as a toplevel prints it. */
#include <stdio.h>

#include "syntax/operator.h"
#include "syntax/writer.h"
#include "term/error.h"
#include "term/walk.h"
#include "worker/answer.h"

#define PRIORITY_OF_VALUE 699
#define PRIORITY_OF_GOAL 999
#define LETTERS 26

/* The variables that the goal does not name, in order, with how often each occurs. */
struct census {
    term_vector variables;
    struct word_map occurrences;
};

static void count_variables(struct engine *engine, struct census *census, const struct naming *naming,
                            term root)
{
    if (is_atomic(root))
        return;
    encode_require_acyclic(engine, root);
    size_t base = engine->work.count;
    work_push_cells(engine, &root, 1);
    while (engine->work.count > base) {
        term value = deref(vector_pop(&engine->work));
        poll_interrupt(engine);
        if (is_compound(value))
            work_push_cells(engine, arguments_of(value), arity_of(value));
        else if (is_variable(value) && !word_map_find(&naming->by_variable, value) &&
                 (*word_map_insert(engine, &census->occurrences, value))++ == 0)
            scratch_push(engine, &census->variables, value);
    }
}

static term next_free_name(struct engine *engine, const struct naming *naming, size_t *serial)
{
    for (;; ++*serial) {
        char spelling[24] = {'_', (char)('A' + *serial % LETTERS)};
        if (*serial >= LETTERS)
            snprintf(spelling + 2, sizeof spelling - 2, "%zu", *serial / LETTERS);
        term name = atom_named(engine, spelling);
        if (!word_map_find(&naming->taken, name)) {
            ++*serial;
            return name;
        }
    }
}

static void name_counted(struct engine *engine, struct naming *naming, struct census *census)
{
    size_t serial = 0;
    vector_each (variable, &census->variables) {
        term name = atom_named(engine, "_");
        if (*word_map_find(&census->occurrences, *variable) > 1) {
            name = next_free_name(engine, naming, &serial);
            word_map_insert(engine, &naming->taken, name);
        }
        *word_map_insert(engine, &naming->by_variable, *variable) = name;
    }
    scratch_free(engine, census->variables.items);
    word_map_free(engine, &census->occurrences);
}

void answer_name_more(struct engine *engine, struct naming *naming, term value)
{
    struct census census = {0};
    count_variables(engine, &census, naming, value);
    name_counted(engine, naming, &census);
}

struct naming answer_name_variables(struct engine *engine, const struct answer *answer)
{
    struct naming naming = naming_open(engine, answer->names);
    struct census census = {0};
    for (term rest = answer->names; is_pair(rest); rest = argument_of(rest, 1))
        if (!is_hidden_name(atom_text(engine, argument_of(argument_of(rest, 0), 0))))
            count_variables(engine, &census, &naming, argument_of(argument_of(rest, 0), 1));
    count_variables(engine, &census, &naming, answer->constraints);
    name_counted(engine, &naming, &census);
    return naming;
}

static void write_quoted(struct engine *engine, struct buffer *text, term value, const struct naming *naming,
                         int priority)
{
    write_term(engine, text, value,
               (struct write_options){.quoted = true,
                                      .numbervars = true,
                                      .spaced = priority != 0,
                                      .all_operators = priority == PRIORITY_OF_GOAL,
                                      .priority = priority,
                                      .variable_names = &naming->by_variable});
}

void answer_write_cell(struct engine *engine, struct buffer *text, term value, const struct naming *naming)
{
    if (is_atom(value) || is_string(value))
        buffer_add_text(engine, text, is_atom(value) ? atom_text(engine, value) : string_text(value));
    else
        write_quoted(engine, text, value, naming, 0);
}

static void separate(struct engine *engine, struct buffer *text)
{
    if (text->count > 0)
        buffer_add_text(engine, text, text_of(", "));
}

void answer_write_goal(struct engine *engine, struct buffer *text, term goal, const struct naming *naming)
{
    separate(engine, text);
    write_quoted(engine, text, goal, naming, PRIORITY_OF_GOAL);
}

/* The operators between the parts of a CHR rule, from the loosest to the tightest. */
static const char *const connectives[] = {"@", "<=>", "==>", "\\", "|", ","};
#define COMMA_CONNECTIVE (count_of(connectives) - 1)

static bool has_connective(const struct engine *engine, term value, const char *name)
{
    return arity_of(value) == 2 && is_atom_named(engine, name_of(value), name);
}

/* Writes the connectives from the one numbered `loosest` on with spaces, and without brackets. */
static void write_parts(struct engine *engine, struct buffer *text, term value, const struct naming *naming,
                        size_t loosest)
{
    for (size_t i = loosest; i < count_of(connectives); i++) {
        for (; has_connective(engine, value, connectives[i]); value = argument_of(value, 1)) {
            write_parts(engine, text, argument_of(value, 0), naming, i + 1);
            buffer_add_format(engine, text, i == COMMA_CONNECTIVE ? "%s " : " %s ", connectives[i]);
        }
    }
    write_quoted(engine, text, value, naming, PRIORITY_OF_GOAL);
}

void answer_write_step(struct engine *engine, struct buffer *text, term goal, const struct naming *naming)
{
    term unnamed = has_connective(engine, goal, "@") ? argument_of(goal, 1) : goal;
    bool is_rule = has_connective(engine, unnamed, "<=>") || has_connective(engine, unnamed, "==>");
    write_parts(engine, text, goal, naming, is_rule ? 0 : COMMA_CONNECTIVE);
}

static void begin_equation(struct engine *engine, struct buffer *text, term name)
{
    separate(engine, text);
    buffer_add_text(engine, text, atom_text(engine, name));
    buffer_add_text(engine, text, text_of(" = "));
}

static bool is_operator(const struct engine *engine, term value)
{
    for (enum fixity fixity = 0; is_atom(value) && fixity < FIXITY_COUNT; fixity++)
        if (operator_find(engine, value, fixity).priority > 0)
            return true;
    return false;
}

static void write_value(struct engine *engine, struct buffer *text, term value, const struct naming *naming)
{
    bool is_bracketed = is_operator(engine, value);
    buffer_add_text(engine, text, text_of(is_bracketed ? "(" : ""));
    write_quoted(engine, text, value, naming, is_bracketed ? 0 : PRIORITY_OF_VALUE);
    buffer_add_text(engine, text, text_of(is_bracketed ? ")" : ""));
}

/* Names of one unbound variable make a chain: X = Y, Y = Z. */
static void write_bindings(struct engine *engine, struct buffer *text, term names,
                           const struct naming *naming)
{
    struct word_map latest_names = {0};
    for (; is_pair(names); names = argument_of(names, 1)) {
        term name = argument_of(argument_of(names, 0), 0), value = argument_of(argument_of(names, 0), 1);
        if (is_hidden_name(atom_text(engine, name)))
            continue;
        if (!is_variable(value)) {
            begin_equation(engine, text, name);
            write_value(engine, text, value, naming);
            continue;
        }
        term *latest = word_map_insert(engine, &latest_names, value);
        if (*latest != NO_TERM) {
            begin_equation(engine, text, *latest);
            buffer_add_text(engine, text, atom_text(engine, name));
        }
        *latest = name;
    }
    word_map_free(engine, &latest_names);
}

void answer_write_text(struct engine *engine, struct buffer *text, const struct answer *answer,
                       const struct naming *naming)
{
    write_bindings(engine, text, answer->names, naming);
    term rest = answer->constraints;
    for (size_t i = 0; i < answer->equation_count; i++, rest = argument_of(rest, 1)) {
        term equation = argument_of(rest, 0);
        begin_equation(engine, text, *word_map_find(&naming->by_variable, argument_of(equation, 0)));
        write_value(engine, text, argument_of(equation, 1), naming);
    }
    for (; is_pair(rest); rest = argument_of(rest, 1))
        answer_write_goal(engine, text, argument_of(rest, 0), naming);
    if (answer->is_undefined || text->count == 0) {
        separate(engine, text);
        buffer_add_text(engine, text, text_of(answer->is_undefined ? "undefined" : "true"));
    }
}
