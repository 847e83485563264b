/*
 * A restored constraint must become active, to meet the caller's. But a rule with a passive head, or with a
 * guard that reads more than the heads, may have been missed by the constraints of the answer, and must stay
 * so.
 *
 * While such a constraint is active, the store's Restoring is restoring(Suspension, First, Last), with the
 * identifiers that the answer's constraints lie between. Otherwise it is []. See library/chr/restoration.pl.
 */
#include "chr/restoration.h"

#include "chr/action.h"
#include "term/require.h"
#include "term/walk.h"

enum {
    RESTORING_SUSPENSION,
    RESTORING_FIRST,
    RESTORING_LAST
};

static bool is_being_restored(const struct engine *engine, term suspension)
{
    term restoring =
        root_get(engine, ROOT_CHR) == ATOM_NIL ? ATOM_NIL : chr_store_cells(engine)[CHR_STORE_RESTORING];
    return restoring != ATOM_NIL && argument_of(restoring, RESTORING_SUSPENSION) == suspension;
}

void restoration_note_woken(struct engine *engine, const term_vector *suspensions)
{
    vector_each (suspension, suspensions)
        if (is_being_restored(engine, *suspension))
            assign(engine, &chr_store_cells(engine)[CHR_STORE_RESTORING], ATOM_NIL);
}

const struct action *run_was_not_missed(struct engine *engine, const struct action *action)
{
    if (!is_being_restored(engine, operand_value(action, FIRING_ACTIVE)))
        return action->next;
    term restoring = chr_store_cells(engine)[CHR_STORE_RESTORING];
    for (size_t i = FIRING_HEADS; i < action->operand_count; i++) {
        int64_t identifier = suspension_identifier(operand_value(action, i));
        if (identifier < small_value(argument_of(restoring, RESTORING_FIRST)) ||
            identifier > small_value(argument_of(restoring, RESTORING_LAST)))
            return action->next;
    }
    return action->otherwise;
}

/* chr_swap_restoring(+New, -Old) */
static enum status swap_restoring(struct engine *engine, term *arguments)
{
    term *cell = &chr_store_cells(engine)[CHR_STORE_RESTORING];
    arguments[1] = *cell;
    assign(engine, cell, arguments[0]);
    return STATUS_SUCCESS;
}

static bool any_may_miss_rules(const struct engine *engine, term goals)
{
    for (; is_pair(goals); goals = argument_of(goals, 1)) {
        const struct constraint *constraint = constraint_called(engine, &(term){argument_of(goals, 0)});
        if (constraint && constraint->may_miss_rules)
            return true;
    }
    return false;
}

static term watched_variables(struct engine *engine, term goal)
{
    const struct constraint *constraint = constraint_called(engine, &goal);
    term watched = ATOM_NIL;
    for (size_t i = 0; constraint && i < arity_of(goal); i++)
        if (constraint->watched[i])
            watched = make_pair(engine, argument_of(goal, i), watched);
    return list_variables(engine, watched, ATOM_NIL);
}

term chr_note_missed_rules(struct engine *engine, term goals, term fired)
{
    if (!engine->chr->may_miss_rules || !any_may_miss_rules(engine, goals))
        return fired;
    term_vector items = require_items(engine, goals);
    vector_each (item, &items)
        *item = watched_variables(engine, *item);
    term waking = make_list(engine, items.items, items.count, ATOM_NIL);
    scratch_free(engine, items.items);
    return make_named(engine, "at_rest", list_variables(engine, waking, ATOM_NIL), waking, fired);
}

static enum status note_missed_rules(struct engine *engine, term *arguments)
{
    arguments[2] = chr_note_missed_rules(engine, arguments[0], arguments[1]);
    return STATUS_SUCCESS;
}

/* chr_limit_store(+Count): until backtracking, adding many more constraints than that raises. */
static enum status limit_store(struct engine *engine, term *arguments)
{
    assign(engine, &chr_store_cells(engine)[CHR_STORE_LIMIT],
           make_small(engine->chr->last_identifier + small_value(arguments[0])));
    return STATUS_SUCCESS;
}

static enum status last_identifier(struct engine *engine, term *arguments)
{
    arguments[0] = make_small(engine->chr->last_identifier);
    return STATUS_SUCCESS;
}

/* chr_none_newer(+Identifier): no constraint in the store was added after that one. */
static enum status none_newer(struct engine *engine, term *arguments)
{
    for (size_t number = 0; number < chr_store_group_count(engine); number++) {
        term *group = chr_store_group(engine, number);
        term list = group ? list_trim(engine, &group[GROUP_ALL]) : ATOM_NIL;
        if (list != ATOM_NIL && suspension_identifier(cells_of(list)[0]) > small_value(arguments[0]))
            return STATUS_FAILURE;
    }
    return STATUS_SUCCESS;
}

const struct builtin chr_restoration_builtins[] = {
    {"chr_swap_restoring", 2, swap_restoring, .results = 1},
    {"chr_note_missed_rules", 3, note_missed_rules, .results = 1},
    {"chr_limit_store", 1, limit_store},
    {"chr_last_identifier", 1, last_identifier, .results = 1},
    {"chr_none_newer", 1, none_newer},
    {0},
};
