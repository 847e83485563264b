/*
 * The built-ins of library/tabling/onlooker.pl. An onlooker tests the answers of the next table that is
 * begun, as they are found. It is kept in ROOT_ONLOOKER, which a tabled call does not set aside. Its test
 * runs in the middle of that table's clauses, but on behalf of the caller: with the caller's constraints,
 * and with its calls and effects charged to the caller.
 */
#include "table/answer.h"
#include "table/inputs.h"
#include "table/searching.h"
#include "term/require.h"

/* The arguments of the root's term. Backtracking does not undo a change to its integers. */
enum {
    SEAT_ONLOOKER,
    SEAT_POSITION,
    SEAT_TABLE, /* the table's address, which changes if it is evaluated again */
    SEAT_SHOWN, /* how many of its rows the onlooker has been through */
    SEAT_HOOK,  /* the machine's note_use, while the test runs outside any table */
    SEAT_ROOTS,
    SEAT_SIZE = SEAT_ROOTS + ROOT_TABLED_COUNT,
};

/* '$seat_onlooker'(Onlooker): until backtracking. */
static enum status seat_onlooker(struct engine *engine, term *arguments)
{
    term seat = allocate_compound(engine, FUNCTOR(ATOM_TUPLE, SEAT_SIZE));
    for (size_t i = SEAT_TABLE; i < SEAT_ROOTS; i++)
        arguments_of(seat)[i] = make_small(0);
    arguments_of(seat)[SEAT_ONLOOKER] = arguments[0];
    arguments_of(seat)[SEAT_POSITION] = make_small((int64_t)engine->tabling->evaluations.count);
    for (enum root root = 0; root < ROOT_TABLED_COUNT; root++)
        arguments_of(seat)[SEAT_ROOTS + root] = root_get(engine, root);
    root_set(engine, ROOT_ONLOOKER, seat);
    return STATUS_SUCCESS;
}

/* NULL unless there is an onlooker, and its table has been begun. */
static struct evaluation *looked_at(struct engine *engine)
{
    term seat = root_get(engine, ROOT_ONLOOKER);
    size_t position = seat == ATOM_NIL ? NO_POSITION : (size_t)small_value(argument_of(seat, SEAT_POSITION));
    return position < engine->tabling->evaluations.count ? evaluation_at(engine->tabling, position) : NULL;
}

static bool is_true_row(const struct table *table, size_t row)
{
    return row_state(table, row) == ATOM_NIL;
}

/* '$unseen_answer'(Onlooker, Row) */
static enum status unseen_answer(struct engine *engine, term *arguments)
{
    struct evaluation *evaluation = looked_at(engine);
    if (!evaluation || evaluation->table->position != engine->tabling->current)
        return STATUS_FAILURE;
    const struct table *table = evaluation->table;
    term *seat = arguments_of(root_get(engine, ROOT_ONLOOKER));
    size_t row = seat[SEAT_TABLE] == make_address(table) ? (size_t)small_value(seat[SEAT_SHOWN]) : 0;
    while (row < table->count && !is_true_row(table, row))
        row++;
    seat[SEAT_TABLE] = make_address(table);
    seat[SEAT_SHOWN] = make_small((int64_t)row + (row < table->count));
    arguments[0] = seat[SEAT_ONLOOKER];
    arguments[1] = make_small((int64_t)row);
    return status_of(row < table->count);
}

/* '$is_true_answer'(Row): it is neither conditional nor removed. */
static enum status is_true_answer(struct engine *engine, term *arguments)
{
    const struct evaluation *evaluation = require_evaluation(engine);
    return status_of(is_true_row(evaluation->table, require_row(engine, evaluation, arguments[0])));
}

/*
 * '$act_as_caller'(Effects): switches to the caller's roots and table, and gives the effects so far.
 * Backtracking restores the roots, and '$act_as_table'/1 the rest.
 */
static enum status act_as_caller(struct engine *engine, term *arguments)
{
    const struct evaluation *evaluation = looked_at(engine);
    if (!evaluation)
        return STATUS_FAILURE;
    term seat = root_get(engine, ROOT_ONLOOKER);
    for (enum root root = 0; root < ROOT_TABLED_COUNT; root++)
        if (root_get(engine, root) != arguments_of(seat)[SEAT_ROOTS + root])
            root_set(engine, root, arguments_of(seat)[SEAT_ROOTS + root]);
    arguments[0] = make_small(engine->effects);
    engine->effects = 0;
    engine->tabling->current = evaluation->caller;
    if (evaluation->caller != NO_POSITION)
        read_log_give_up(engine, evaluation->caller);
    if (evaluation->caller == NO_POSITION && control_hooks(engine)->note_use) {
        arguments_of(seat)[SEAT_HOOK] = make_small((intptr_t)control_hooks(engine)->note_use);
        control_hooks(engine)->note_use = NULL;
    }
    return STATUS_SUCCESS;
}

/* '$act_as_table'(Effects) */
static enum status act_as_table(struct engine *engine, term *arguments)
{
    unsigned effects = (unsigned)require_size(engine, arguments[0]);
    const struct evaluation *evaluation = looked_at(engine);
    if (!evaluation)
        return STATUS_FAILURE;
    struct component *component = vector_top(&engine->tabling->components);
    if (component->leader == evaluation->table->position) {
        component->outer_effects |= engine->effects;
        engine->effects = 0;
    }
    engine->effects |= effects;
    engine->tabling->current = (uint32_t)evaluation->table->position;
    intptr_t hook = small_value(argument_of(root_get(engine, ROOT_ONLOOKER), SEAT_HOOK));
    if (hook != 0)
        memcpy(&control_hooks(engine)->note_use, &hook, sizeof hook);
    return STATUS_SUCCESS;
}

const struct builtin onlooker_builtins[] = {
    {"$seat_onlooker", 1, seat_onlooker},
    {"$unseen_answer", 2, unseen_answer, BUILTIN_TEST, .results = 2},
    {"$is_true_answer", 1, is_true_answer, BUILTIN_TEST},
    {"$act_as_caller", 1, act_as_caller, .results = 1},
    {"$act_as_table", 1, act_as_table},
    {0},
};
