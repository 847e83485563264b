#include "debug/report.h"

#include "compile/module.h"
#include "domain/rational/zone.h"
#include "syntax/writer.h"
#include "table/dependency.h"
#include "table/rows.h"

#define PARTS_SHOWN 40
#define ARGUMENT_PARTS_MIN 6 /* so that one long argument does not hide those after it */
#define DEPTH_SHOWN 10
#define CONSTRAINTS_SHOWN 6
#define BYTES_SHOWN 160 /* of an atom, a string or a number */

void report_add(struct engine *engine, term_vector *members, const char *name, term value)
{
    scratch_push(engine, members, make_term(engine, ATOM_UNIFY, atom_named(engine, name), value));
}

void report_add_count(struct engine *engine, term_vector *members, const char *name, size_t count)
{
    report_add(engine, members, name, make_small((int64_t)count));
}

term report_finish(struct engine *engine, term_vector *members)
{
    term report = make_term(engine, ATOM_CURLY, make_list(engine, members->items, members->count, ATOM_NIL));
    scratch_free(engine, members->items);
    return report;
}

term report_string(struct engine *engine, struct buffer *text)
{
    term string = make_string(engine, buffer_text(text));
    buffer_free(engine, text);
    return string;
}

static term as_shown(struct engine *engine, const struct predicate *predicate, term value)
{
    bool is_hidden =
        is_named_module(predicate->module) && !predicate_is_reached_from(engine, predicate, ATOM_USER);
    return is_hidden ? make_term(engine, ATOM_COLON, predicate->module, value) : value;
}

term shown_indicator(struct engine *engine, const struct predicate *predicate)
{
    return as_shown(engine, predicate, make_indicator(engine, predicate->functor));
}

term shown_goal(struct engine *engine, const struct predicate *predicate, const term *arguments)
{
    term functor = predicate->functor;
    return as_shown(engine, predicate,
                    make_goal(engine, functor_name(functor), functor_arity(functor), arguments));
}

struct abridger {
    struct engine *engine;
    const term *columns; /* what a table's numbered variables stand for; may be NULL */
    size_t parts_left;
};

static term ellipsis(struct engine *engine)
{
    return atom_named(engine, "...");
}

static term abridge_atomic(struct engine *engine, term value)
{
    if (!is_atom(value) && !is_string(value))
        return is_box(value) && box_size(value) * sizeof(term) > BYTES_SHOWN / 2 ? ellipsis(engine) : value;
    struct text text = is_atom(value) ? atom_text(engine, value) : string_text(value);
    if (text.length <= BYTES_SHOWN)
        return value;
    for (text.length = BYTES_SHOWN; (text.bytes[text.length] & 0xC0) == 0x80;)
        text.length--;
    struct buffer start = {0};
    buffer_add_text(engine, &start, text);
    buffer_add_text(engine, &start, text_of("..."));
    term string = report_string(engine, &start);
    return is_atom(value) ? atom_intern(engine, string_text(string)) : string;
}

static term abridge(struct abridger *abridger, term value, size_t depth);

static term abridge_numbered(struct abridger *abridger, size_t number, size_t depth)
{
    const term *columns = abridger->columns;
    if (!columns)
        return make_term(abridger->engine, ATOM_NUMBERED, make_small((int64_t)number));
    abridger->columns = NULL;
    term value = abridge(abridger, columns[number], depth);
    abridger->columns = columns;
    return value;
}

static term abridge(struct abridger *abridger, term value, size_t depth)
{
    struct engine *engine = abridger->engine;
    value = deref(value);
    if (is_numbered(value))
        return abridge_numbered(abridger, header_size(value), depth);
    abridger->parts_left -= abridger->parts_left > 0;
    if (!is_compound(value))
        return abridge_atomic(engine, value);
    if (abridger->parts_left == 0 || depth > DEPTH_SHOWN)
        return ellipsis(engine);
    size_t arity = arity_of(value) < PARTS_SHOWN ? arity_of(value) : PARTS_SHOWN;
    term parts[PARTS_SHOWN];
    for (size_t i = 0; i < arity; i++) {
        if (depth == 0 && !is_pair(value) && abridger->parts_left < ARGUMENT_PARTS_MIN)
            abridger->parts_left = ARGUMENT_PARTS_MIN;
        bool is_cut = (i + 1 == arity && arity < arity_of(value)) || (abridger->parts_left == 0 && i > 1);
        parts[i] = is_cut ? ellipsis(engine) : abridge(abridger, arguments_of(value)[i], depth + 1);
        arity = is_cut ? i + 1 : arity;
    }
    return make_compound(engine, name_of(value), arity, parts);
}

static void write_abridged(struct engine *engine, struct buffer *text, term value, const term *columns)
{
    write_term(
        engine, text, abridge(&(struct abridger){engine, columns, PARTS_SHOWN}, value, 0),
        (struct write_options){.quoted = true, .numbervars = true, .spaced = true, .all_operators = true});
}

void write_briefly(struct engine *engine, struct buffer *text, term value)
{
    write_abridged(engine, text, value, NULL);
}

static bool is_inner_goal(const struct engine *engine, term goal, const char *name)
{
    return arity_of(goal) == 2 && is_atom_named(engine, name_of(goal), name);
}

/* The constraints in a goal of the rational solver (see library/clpq/solver.pl), or NO_TERM for another goal.
 */
static term rational_constraints(struct engine *engine, term goal)
{
    if (is_inner_goal(engine, goal, "$clpr") && is_pair(argument_of(goal, 1)))
        goal = argument_of(argument_of(goal, 1), 0);
    if (is_inner_goal(engine, goal, "$clpq_zone"))
        return zone_describe(engine, argument_of(goal, 0), argument_of(goal, 1));
    return is_inner_goal(engine, goal, "$clpq_system") ? argument_of(goal, 1) : NO_TERM;
}

static void write_constraint(struct engine *engine, struct buffer *text, term constraint, size_t *count)
{
    if (*count <= CONSTRAINTS_SHOWN) {
        buffer_add_text(engine, text, text_of(*count == 0 ? " with " : ", "));
        write_briefly(engine, text, *count == CONSTRAINTS_SHOWN ? ellipsis(engine) : constraint);
    }
    ++*count;
}

/*
 * A solver may keep goals in an inner form, which would mean nothing to a user. No Prolog can run here to
 * translate them, so only the rationals' are shown, and any other is written as Solver(...).
 */
static void write_solver_goal(struct engine *engine, struct buffer *text, term solver, term goal,
                              size_t *count)
{
    term parts = rational_constraints(engine, goal);
    if (parts == NO_TERM) {
        bool is_inner = is_callable(goal) && atom_text(engine, name_of(goal)).bytes[0] == '$';
        write_constraint(engine, text, is_inner ? make_term(engine, solver, ellipsis(engine)) : goal, count);
        return;
    }
    for (; is_pair(parts) && *count <= CONSTRAINTS_SHOWN; parts = argument_of(parts, 1))
        write_constraint(engine, text, make_term(engine, ATOM_CURLY, argument_of(parts, 0)), count);
}

/* Writes the first few of a table's constraints, which are a list of Solver-Goals. */
static void write_constraints(struct engine *engine, struct buffer *text, term constraints)
{
    size_t count = 0;
    for (; is_pair(constraints); constraints = argument_of(constraints, 1)) {
        term solver = argument_of(constraints, 0);
        if (arity_of(solver) != 2 || is_atom_named(engine, argument_of(solver, 0), "watch"))
            continue;
        for (term goals = argument_of(solver, 1); is_pair(goals) && count <= CONSTRAINTS_SHOWN;
             goals = argument_of(goals, 1))
            write_solver_goal(engine, text, argument_of(solver, 0), argument_of(goals, 0), &count);
    }
}

void write_call_briefly(struct engine *engine, struct buffer *text, const struct table *table,
                        const term *columns)
{
    const struct tabled_predicate *tabled = table->scope->tabled;
    term_vector arguments = {0};
    size_t abstracted = table->width - tabled->abstracted_count;
    for (size_t i = 0; i < tabled->arity; i++)
        scratch_push(engine, &arguments,
                     tabled->kinds[i] == ARGUMENT_INDEX ? table->key[i] : make_numbered(abstracted++));
    write_abridged(engine, text, shown_goal(engine, tabled->predicate, arguments.items), columns);
    if (!columns)
        write_constraints(engine, text, table->key[tabled->arity]);
    scratch_free(engine, arguments.items);
}

void write_row_briefly(struct engine *engine, struct buffer *text, const struct table *table, size_t row)
{
    write_call_briefly(engine, text, table, table_row(table, row));
    write_constraints(engine, text, table_note(table, row, NOTE_CONSTRAINTS));
}
