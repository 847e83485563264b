#include "chr/inspection.h"

#include "chr/index.h"
#include "term/order.h"
#include "term/require.h"
#include "term/unify.h"
#include "vm/machine.h"

struct row live_suspensions(struct engine *engine)
{
    chr_store_prepare(engine);
    struct row row = {engine->heap_top, 0};
    for (size_t number = 0, count = chr_store_group_count(engine); number < count; number++) {
        term *group = chr_store_group(engine, number);
        for (term list = group ? group[GROUP_ALL] : ATOM_NIL; list != ATOM_NIL; list = cells_of(list)[1]) {
            if (suspension_is_alive(cells_of(list)[0])) {
                *heap_allocate(engine, 1) = cells_of(list)[0];
                row.count++;
            }
        }
    }
    return row;
}

static int compare_ages(struct engine *engine, term left, term right, const void *context)
{
    (void)engine;
    (void)context;
    return small_value(cells_of(left)[0]) < small_value(cells_of(right)[0]) ? -1 : 1;
}

/* A suspension's goal, qualified with its module only if a query could not call it otherwise. */
static term shown_goal(struct engine *engine, term suspension)
{
    const struct predicate *predicate = suspension_constraint(engine, suspension)->predicate;
    if (predicate->module == ATOM_USER)
        return suspension_goal(engine, suspension);
    note_use(engine, predicate->functor, ATOM_USER);
    return predicate_is_reached_from(engine, predicate, ATOM_USER) ? suspension_goal(engine, suspension)
                                                                   : suspension_home_goal(engine, suspension);
}

static enum status oldest_first(struct engine *engine, term *arguments)
{
    struct row row = live_suspensions(engine);
    /* Pairs of identifier and goal lie side by side, so that sorting does not go back to the suspensions. */
    for (size_t i = 0; i < row.count; i++) {
        term identifier = make_small(suspension_identifier(row.items[i]));
        row.items[i] = make_pair(engine, identifier, shown_goal(engine, row.items[i]));
    }
    terms_sort(engine, row.items, row.count, compare_ages, NULL);
    for (size_t i = 0; i < row.count; i++)
        row.items[i] = cells_of(row.items[i])[1];
    arguments[0] = make_list(engine, row.items, row.count, ATOM_NIL);
    return STATUS_SUCCESS;
}

static int compare_groups(struct engine *engine, term left, term right, const void *context)
{
    return suspension_order(engine, cells_of(left)[0], cells_of(right)[0], context);
}

static term all_groups(struct engine *engine)
{
    struct row row = {engine->heap_top, 0};
    for (size_t number = 0; number < chr_store_group_count(engine); number++) {
        term *group = chr_store_group(engine, number);
        if (group && list_trim(engine, &group[GROUP_ALL]) != ATOM_NIL) {
            *heap_allocate(engine, 1) = group[GROUP_ALL];
            row.count++;
        }
    }
    terms_sort(engine, row.items, row.count, compare_groups, NULL);
    return make_list(engine, row.items, row.count, ATOM_NIL);
}

static term add_candidates(struct engine *engine, const struct predicate *predicate, term pattern, term lists)
{
    const struct constraint *constraint = constraint_of(engine, predicate);
    term *group = constraint && constraint->functor == functor_of(pattern)
                      ? chr_store_group(engine, constraint->number)
                      : NULL;
    if (!group)
        return lists;
    term list = indexes_narrow(engine, group[GROUP_INDEXES], arguments_of(pattern));
    return make_pair(engine, list == NO_TERM ? list_trim(engine, &group[GROUP_ALL]) : list, lists);
}

static int compare_lists(struct engine *engine, term left, term right, const void *context)
{
    return left == ATOM_NIL || right == ATOM_NIL ? (left != ATOM_NIL) - (right != ATOM_NIL)
                                                 : compare_groups(engine, left, right, context);
}

/*
 * chr_candidates(?Pattern, -Lists): the lists of suspensions, of any module, that may hold an instance of
 * Pattern. They come in the order in which their constraints were declared.
 */
static enum status candidates(struct engine *engine, term *arguments)
{
    chr_store_prepare(engine);
    term pattern = arguments[0];
    if (is_variable(pattern)) {
        arguments[1] = all_groups(engine);
        return STATUS_SUCCESS;
    }
    if (!is_callable(pattern))
        return STATUS_FAILURE;
    arguments[1] =
        add_candidates(engine, predicate_find(engine, functor_of(pattern), ATOM_USER), pattern, ATOM_NIL);
    if (!has_modules(engine))
        return STATUS_SUCCESS;
    const struct predicate *other = predicates_elsewhere(engine, name_of(pattern));
    for (; other; other = other->next_elsewhere)
        arguments[1] = add_candidates(engine, other, pattern, arguments[1]);
    term_vector lists = require_items(engine, arguments[1]);
    terms_sort(engine, lists.items, lists.count, compare_lists, NULL);
    arguments[1] = make_list(engine, lists.items, lists.count, ATOM_NIL);
    scratch_free(engine, lists.items);
    return STATUS_SUCCESS;
}

static bool may_unify(term pattern, term suspension)
{
    for (size_t i = 0; i < arity_of(pattern); i++) {
        term wanted = index_key(argument_of(pattern, i));
        term key = index_key(deref(suspension_arguments(suspension)[i]));
        if (wanted != key && wanted != KEY_ANY && key != KEY_ANY)
            return false;
    }
    return suspension_is_alive(suspension);
}

/* chr_instance(+List, ?Pattern) */
static enum status instance(struct engine *engine, term *arguments)
{
    term *rest = &arguments[2];
    term list = is_small(*rest) ? arguments[0] : *rest;
    while (list != ATOM_NIL && !may_unify(arguments[1], cells_of(list)[0]))
        list = cells_of(list)[1];
    if (list == ATOM_NIL)
        return STATUS_FAILURE;
    *rest = cells_of(list)[1];
    if (*rest != ATOM_NIL)
        builtin_keep_choice(engine);
    return unify_status(engine, arguments[1], suspension_goal(engine, cells_of(list)[0]));
}

/* chr_suspension(+Suspension, -Goal, -Identifier) */
static enum status describe(struct engine *engine, term *arguments)
{
    arguments[1] = suspension_home_goal(engine, arguments[0]);
    arguments[2] = make_small(suspension_identifier(arguments[0]));
    return STATUS_SUCCESS;
}

const struct builtin chr_inspection_builtins[] = {
    {"chr_oldest_first", 1, oldest_first, .results = 1},
    {"chr_candidates", 2, candidates, .results = 1},
    {"chr_instance", 2, instance, BUILTIN_NONDETERMINISTIC},
    {"chr_suspension", 3, describe, .results = 2},
    {0},
};
