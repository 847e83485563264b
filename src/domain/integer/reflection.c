/* The built-ins that read the store: for programs, for labeling and for projection. */
#include "domain/integer/integers.h"
#include "domain/integer/propagation.h"
#include "term/require.h"

static enum status is_fd_variable(struct engine *engine, term *arguments)
{
    struct propagation run = propagation_begin(engine);
    return status_of(fd_variable_of(&run, arguments[0]) != NULL);
}

static term domain_of(struct engine *engine, term operand)
{
    struct propagation run = propagation_begin(engine);
    return fd_domain(&run, operand);
}

static enum status domain(struct engine *engine, term *arguments)
{
    arguments[1] = intervals_write(engine, domain_of(engine, arguments[0]));
    return STATUS_SUCCESS;
}

static enum status least(struct engine *engine, term *arguments)
{
    arguments[1] = endpoint_write(engine, intervals_hull(domain_of(engine, arguments[0])).low);
    return STATUS_SUCCESS;
}

static enum status greatest(struct engine *engine, term *arguments)
{
    arguments[1] = endpoint_write(engine, intervals_hull(domain_of(engine, arguments[0])).high);
    return STATUS_SUCCESS;
}

static enum status size(struct engine *engine, term *arguments)
{
    arguments[1] = endpoint_write(engine, intervals_size(engine, domain_of(engine, arguments[0])));
    return STATUS_SUCCESS;
}

static int64_t degree_of(const struct propagation *run, term operand)
{
    const struct fd_variable *variable = fd_variable_of(run, fd_operand(run, operand));
    int64_t count = 0;
    for (size_t event = 0; variable && event < FD_EVENT_COUNT; event++)
        for (term list = variable->watchers[event]; list != ATOM_NIL; list = cells_of(list)[1])
            count += propagator_kind(first_watcher(list)) != PROPAGATE_NOTHING;
    return count;
}

static enum status degree(struct engine *engine, term *arguments)
{
    struct propagation run = propagation_begin(engine);
    arguments[1] = make_small(degree_of(&run, arguments[0]));
    return STATUS_SUCCESS;
}

enum selection {
    SELECT_LEFTMOST,
    SELECT_SMALLEST,
    SELECT_MOST_CONSTRAINED,
    SELECT_LOWEST,
    SELECT_HIGHEST,
};

static enum selection require_selection(struct engine *engine, term name)
{
    static const char *const names[] = {"leftmost", "ff", "ffc", "min", "max"};
    for (size_t i = 0; i < count_of(names); i++)
        if (is_atom_named(engine, name, names[i]))
            return (enum selection)i;
    raise_domain(engine, "labeling_option", name);
}

/* A variable's rank for labeling: the lowest is chosen first. */
static term rank_of(const struct propagation *run, enum selection selection, term variable)
{
    if (selection == SELECT_LOWEST)
        return fd_range(run, variable).low;
    if (selection == SELECT_HIGHEST)
        return endpoint_negate(run->engine, fd_range(run, variable).high);
    return intervals_size(run->engine, fd_domain(run, variable));
}

/*
 * '$fd_select'(Selection, List, Variable, Rest): Variable is the one to label next, and Rest is List from
 * its first unbound variable on. Fails if all are bound.
 */
static enum status select_variable(struct engine *engine, term *arguments)
{
    struct propagation run = propagation_begin(engine);
    enum selection selection = require_selection(engine, arguments[0]);
    term best = NO_TERM;
    term best_rank = NO_TERM;
    for (term list = arguments[1]; is_pair(list); list = argument_of(list, 1)) {
        poll_interrupt(engine);
        term variable = argument_of(list, 0);
        if (!is_variable(variable))
            continue;
        term rank = rank_of(&run, selection, variable);
        if (best == NO_TERM)
            arguments[3] = list;
        if (best == NO_TERM || endpoint_less(rank, best_rank) ||
            (selection == SELECT_MOST_CONSTRAINED && endpoint_equal(rank, best_rank) &&
             degree_of(&run, variable) > degree_of(&run, best))) {
            best = variable;
            best_rank = rank;
        }
        if (selection == SELECT_LEFTMOST)
            break;
    }
    arguments[2] = best;
    return status_of(best != NO_TERM);
}

static void describe_watchers(struct propagation *run, term watchers, term *descriptions)
{
    for (; watchers != ATOM_NIL; watchers = cells_of(watchers)[1]) {
        struct propagator *propagator = first_watcher(watchers);
        if (propagator->stamp == run->stamp)
            continue;
        propagator->stamp = run->stamp;
        term description = propagator_describe(run, propagator);
        if (description != NO_TERM)
            *descriptions = make_pair(run->engine, description, *descriptions);
    }
}

/* '$fd_constraints'(Variables, Descriptions): each pending constraint on any of them, once. */
static enum status constraints(struct engine *engine, term *arguments)
{
    struct propagation run = propagation_begin(engine);
    require_list(engine, arguments[0]);
    term descriptions = ATOM_NIL;
    for (term list = arguments[0]; list != ATOM_NIL; list = argument_of(list, 1)) {
        const struct fd_variable *variable = fd_variable_of(&run, argument_of(list, 0));
        for (size_t event = 0; variable && event < FD_EVENT_COUNT; event++)
            describe_watchers(&run, variable->watchers[event], &descriptions);
    }
    arguments[1] = descriptions;
    return STATUS_SUCCESS;
}

/* '$fd_within'(Term, Domain): Term is an integer in Domain, or a variable that can only become one. */
static enum status within(struct engine *engine, term *arguments)
{
    struct propagation run = propagation_begin(engine);
    term set = intervals_read(engine, arguments[1]);
    if (set == NO_TERM || (!is_integer(arguments[0]) && !fd_variable_of(&run, arguments[0])))
        return STATUS_FAILURE;
    term own = fd_domain(&run, arguments[0]);
    return status_of(intervals_intersect(engine, own, set) == own);
}

/* '$fd_image'(Domain, Sign, Offset, Image), in normal form. Fails if it is empty. */
static enum status image(struct engine *engine, term *arguments)
{
    term set = intervals_read(engine, arguments[0]);
    if (set == NO_TERM)
        return STATUS_FAILURE;
    term sign = require_small(engine, arguments[1]) < 0 ? MINUS_ONE : ONE;
    arguments[3] =
        intervals_write(engine, intervals_shift(engine, set, sign, require_integer(engine, arguments[2])));
    return STATUS_SUCCESS;
}

const struct builtin fd_reflection_builtins[] = {
    {"fd_var", 1, is_fd_variable, BUILTIN_TEST},
    {"fd_dom", 2, domain, BUILTIN_TEST, .results = 1},
    {"fd_inf", 2, least, BUILTIN_TEST, .results = 1},
    {"fd_sup", 2, greatest, BUILTIN_TEST, .results = 1},
    {"fd_size", 2, size, BUILTIN_TEST, .results = 1},
    {"fd_degree", 2, degree, BUILTIN_TEST, .results = 1},
    {"$fd_select", 4, select_variable, BUILTIN_TEST, .results = 2},
    {"$fd_constraints", 2, constraints, .results = 1},
    {"$fd_within", 2, within, BUILTIN_TEST},
    {"$fd_image", 4, image, BUILTIN_TEST, .results = 1},
    {0},
};
