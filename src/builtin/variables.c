#include "builtin/variables.h"

#include "builtin/builtins.h"
#include "builtin/options.h"
#include "term/attribute.h"
#include "term/number.h"
#include "term/require.h"
#include "term/unify.h"
#include "term/walk.h"

struct word_map count_occurrences(struct engine *engine, term value)
{
    struct word_map counts = {0};
    struct revisit_guard guard = {0};
    term skipped = ATOM_NIL;
    size_t base = engine->work.count;
    vector_push(engine, &engine->work, value);
    while (engine->work.count > base) {
        value = deref(vector_pop(&engine->work));
        if (is_variable(value))
            ++*word_map_insert(engine, &counts, value);
        else if (!is_compound(value) || is_interned(&engine->ground, value))
            continue;
        else if (is_revisit(engine, &guard, value, 0))
            skipped = make_pair(engine, value, skipped);
        else
            work_push_cells(engine, arguments_of(value), arity_of(value));
    }
    revisit_guard_close(engine, &guard);
    for (term rest = list_variables(engine, skipped, ATOM_NIL); is_pair(rest); rest = argument_of(rest, 1))
        ++*word_map_insert(engine, &counts, argument_of(rest, 0));
    return counts;
}

static enum status variables_of(struct engine *engine, term *arguments)
{
    arguments[1] = list_variables(engine, arguments[0], ATOM_NIL);
    return STATUS_SUCCESS;
}

static enum status variables_with_tail(struct engine *engine, term *arguments)
{
    return unify_status(engine, arguments[1], list_variables(engine, arguments[0], arguments[2]));
}

static enum status singletons_of(struct engine *engine, term *arguments)
{
    struct word_map counts = count_occurrences(engine, arguments[0]);
    term *link = &arguments[1];
    *link = list_variables(engine, arguments[0], ATOM_NIL);
    while (is_pair(*link)) {
        if (*word_map_find(&counts, argument_of(*link, 0)) == 1)
            link = &cells_of(*link)[1];
        else
            *link = cells_of(*link)[1];
    }
    word_map_free(engine, &counts);
    return STATUS_SUCCESS;
}

static enum status ground(struct engine *engine, term *arguments)
{
    return status_of(term_is_ground(engine, arguments[0]));
}

static enum status nonground(struct engine *engine, term *arguments)
{
    arguments[1] = term_first_variable(engine, arguments[0]);
    return status_of(arguments[1] != NO_TERM);
}

/* Whether to bind a variable, given the value of the option attvar. */
static bool is_to_be_numbered(struct engine *engine, term variable, term policy)
{
    if (!has_attributes(variable) || is_atom_named(engine, policy, "bind"))
        return true;
    if (!is_atom_named(engine, policy, "skip"))
        raise_explained(engine, atom_named(engine, "instantiation_error"),
                        "a variable has attributes; use the option attvar(bind) or attvar(skip)");
    return false;
}

static enum status number_with(struct engine *engine, const term *arguments, term options)
{
    int64_t next = require_small(engine, arguments[1]);
    if (next == SMALL_MIN || next > SMALL_MAX / 2)
        raise_representation(engine, "tagged_integer");
    term name = option_value(engine, options, "functor_name");
    name = name == NO_TERM ? ATOM_NUMBERED : require_atom(engine, name);
    term policy = option_value(engine, options, "attvar");
    bool marks_singletons = option_boolean(engine, options, "singletons", false);
    struct word_map counts =
        marks_singletons ? count_occurrences(engine, arguments[0]) : (struct word_map){0};
    for (term rest = list_variables(engine, arguments[0], ATOM_NIL); is_pair(rest);
         rest = argument_of(rest, 1)) {
        term variable = argument_of(rest, 0);
        if (!is_to_be_numbered(engine, variable, policy))
            continue;
        bool is_singleton = marks_singletons && *word_map_find(&counts, variable) == 1;
        term label = is_singleton ? atom_named(engine, "_") : make_small(next++);
        bind_plain(engine, variable, make_term(engine, name, label));
    }
    word_map_free(engine, &counts);
    return unify_status(engine, arguments[2], make_small(next));
}

static enum status number_variables(struct engine *engine, term *arguments)
{
    return number_with(engine, arguments, ATOM_NIL);
}

static enum status number_with_options(struct engine *engine, term *arguments)
{
    return number_with(engine, arguments, require_options(engine, arguments[3]));
}

const struct builtin variable_builtins[] = {
    {"term_variables", 2, variables_of, BUILTIN_ISO | BUILTIN_TEST, .results = 1},
    {"term_variables", 3, variables_with_tail},
    {"term_singletons", 2, singletons_of, BUILTIN_TEST, .results = 1},
    {"ground", 1, ground, BUILTIN_ISO | BUILTIN_TEST},
    {"nonground", 2, nonground, BUILTIN_TEST, .results = 1},
    {"numbervars", 3, number_variables},
    {"numbervars", 4, number_with_options},
    {0},
};
