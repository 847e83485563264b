/* The built-ins that post domains and the constraints over lists. */
#include "domain/integer/integers.h"

#include "compile/database.h"
#include "domain/integer/propagation.h"
#include "term/require.h"

/* A list as a '$tuple' of variables and integers. */
static term require_operands(struct engine *engine, term list)
{
    size_t count = require_list(engine, list);
    term tuple = allocate_compound(engine, FUNCTOR(ATOM_TUPLE, count));
    for (size_t i = 0; i < count; i++, list = argument_of(list, 1))
        arguments_of(tuple)[i] = fd_require_operand(engine, argument_of(list, 0));
    return tuple;
}

static void post_on_all(struct propagation *run, enum propagator_kind kind, term data, term operands,
                        enum fd_event event)
{
    propagator_post(run, kind, data, arguments_of(operands), arity_of(operands), event);
}

static bool restrict_all(struct propagation *run, term operands, term set)
{
    for (size_t i = 0; i < arity_of(operands); i++)
        if (!fd_restrict(run, arguments_of(operands)[i], set))
            return false;
    return true;
}

static enum status in(struct engine *engine, term *arguments)
{
    struct propagation run = propagation_begin(engine);
    return propagation_finish(&run, fd_restrict(&run, arguments[0], intervals_read(engine, arguments[1])));
}

static enum status ins(struct engine *engine, term *arguments)
{
    struct propagation run = propagation_begin(engine);
    term operands = require_operands(engine, arguments[0]);
    return propagation_finish(&run, restrict_all(&run, operands, intervals_read(engine, arguments[1])));
}

/* '$fd_reify_in'(Variable, Domain, Truth) */
static enum status reify_in(struct engine *engine, term *arguments)
{
    struct propagation run = propagation_begin(engine);
    term set = intervals_read(engine, arguments[1]);
    fd_declare(&run, arguments[0]);
    if (set != NO_TERM)
        propagator_post(&run, PROPAGATE_MEMBER, set, (term[]){arguments[2], arguments[0]}, 2, ON_DOMAIN);
    return propagation_finish(
        &run, fd_narrow(&run, arguments[2], (struct range){ZERO, set != NO_TERM ? ONE : ZERO}));
}

static void post_different(struct propagation *run, term operands, term is_shown)
{
    for (size_t i = 0; i < arity_of(operands); i++)
        propagator_post(run, PROPAGATE_DIFFERENT, operands,
                        (term[]){arguments_of(operands)[i], make_small((int64_t)i), is_shown}, 3, ON_VALUE);
}

static void post_distinct(struct propagation *run, term operands, term is_shown)
{
    post_different(run, operands, ZERO);
    post_on_all(run, PROPAGATE_DISTINCT, is_shown, operands, ON_DOMAIN);
}

static enum status all_different(struct engine *engine, term *arguments)
{
    struct propagation run = propagation_begin(engine);
    post_different(&run, require_operands(engine, arguments[0]), ONE);
    return propagation_finish(&run, true);
}

static enum status all_distinct(struct engine *engine, term *arguments)
{
    struct propagation run = propagation_begin(engine);
    post_distinct(&run, require_operands(engine, arguments[0]), ONE);
    return propagation_finish(&run, true);
}

static enum status circuit(struct engine *engine, term *arguments)
{
    struct propagation run = propagation_begin(engine);
    term operands = require_operands(engine, arguments[0]);
    if (arity_of(operands) == 0)
        return STATUS_SUCCESS;
    post_distinct(&run, operands, ZERO);
    post_on_all(&run, PROPAGATE_CIRCUIT, ZERO, operands, ON_VALUE);
    term nodes = intervals_of_range(engine, (struct range){ONE, make_small((int64_t)arity_of(operands))});
    return propagation_finish(&run, restrict_all(&run, operands, nodes));
}

static enum status element(struct engine *engine, term *arguments)
{
    struct propagation run = propagation_begin(engine);
    require_list(engine, arguments[1]);
    term operands = make_list(engine, (term[]){arguments[0], arguments[2]}, 2, arguments[1]);
    post_on_all(&run, PROPAGATE_ELEMENT, ZERO, require_operands(engine, operands), ON_DOMAIN);
    return propagation_finish(&run, true);
}

/* The rows of that width, as a list of '$tuple's. */
static term require_rows(struct engine *engine, term relation, size_t width)
{
    term rows = ATOM_NIL;
    term *link = &rows;
    for (; relation != ATOM_NIL; relation = argument_of(relation, 1)) {
        term row = require_operands(engine, argument_of(relation, 0));
        for (size_t i = 0; i < arity_of(row); i++)
            require_integer(engine, arguments_of(row)[i]);
        if (arity_of(row) != width)
            continue;
        link = append_item(engine, link, row);
    }
    return rows;
}

static enum status tuples_in(struct engine *engine, term *arguments)
{
    struct propagation run = propagation_begin(engine);
    require_list(engine, arguments[0]);
    require_list(engine, arguments[1]);
    term rows = ATOM_NIL;
    for (term tuples = arguments[0]; tuples != ATOM_NIL; tuples = argument_of(tuples, 1)) {
        term operands = require_operands(engine, argument_of(tuples, 0));
        if (rows == ATOM_NIL || arity_of(cells_of(rows)[0]) != arity_of(operands))
            rows = require_rows(engine, arguments[1], arity_of(operands));
        post_on_all(&run, PROPAGATE_TABLE, rows, operands, ON_DOMAIN);
    }
    return propagation_finish(&run, true);
}

/* '$fd_unified'(Attribute, Value) */
static enum status unified(struct engine *engine, term *arguments)
{
    if (!has_functor(arguments[0], FUNCTOR_FD_VARIABLE))
        raise_type(engine, "clpfd_attribute", arguments[0]);
    struct propagation run = propagation_begin(engine);
    const struct fd_variable *bound = (const struct fd_variable *)cells_of(arguments[0]);
    return propagation_finish(&run, fd_hand_over(&run, bound, arguments[1]));
}

/* '$fd_fix'(Variable, Integer) unifies the two and propagates at once, without the machine's waking. */
static enum status fix(struct engine *engine, term *arguments)
{
    struct propagation run = propagation_begin(engine);
    return propagation_finish(&run, fd_fix(&run, arguments[0], require_integer(engine, arguments[1])));
}

static enum status exclude(struct engine *engine, term *arguments)
{
    struct propagation run = propagation_begin(engine);
    return propagation_finish(&run, fd_remove(&run, arguments[0], require_integer(engine, arguments[1])));
}

const struct builtin fd_posting_builtins[] = {
    {"in", 2, in},
    {"ins", 2, ins},
    {"all_different", 1, all_different},
    {"all_distinct", 1, all_distinct},
    {"circuit", 1, circuit},
    {"element", 3, element},
    {"tuples_in", 2, tuples_in},
    {"$fd_reify_in", 3, reify_in},
    {"$fd_unified", 2, unified},
    {"$fd_fix", 2, fix},
    {"$fd_exclude", 2, exclude},
    {0},
};

void integers_open(struct engine *engine)
{
    builtins_define(engine, fd_posting_builtins);
    builtins_define(engine, fd_comparison_builtins);
    builtins_define(engine, fd_reflection_builtins);
}
