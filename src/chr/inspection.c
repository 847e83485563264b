#include "chr/inspection.h"

#include "term/order.h"

struct row live_suspensions(struct engine *engine)
{
    store_prepare(engine);
    struct row row = {engine->heap_top, 0};
    for (size_t number = 0, count = store_shelf_count(engine); number < count; number++) {
        term *shelf = store_shelf(engine, number);
        for (term list = shelf ? shelf[SHELF_ALL] : ATOM_NIL; list != ATOM_NIL; list = cells_of(list)[1]) {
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
    return suspension_identifier(left) < suspension_identifier(right) ? -1 : 1;
}

static enum status oldest_first(struct engine *engine, term *arguments)
{
    struct row row = live_suspensions(engine);
    terms_sort(engine, row.items, row.count, compare_ages, NULL);
    for (size_t i = 0; i < row.count; i++)
        row.items[i] = suspension_goal(engine, row.items[i]);
    arguments[0] = make_list(engine, row.items, row.count, ATOM_NIL);
    return STATUS_SUCCESS;
}

static int compare_shelves(struct engine *engine, term left, term right, const void *context)
{
    return suspension_order(engine, cells_of(left)[0], cells_of(right)[0], context);
}

static void add_shelf_list(struct engine *engine, size_t number, struct row *row)
{
    term *shelf = store_shelf(engine, number);
    if (shelf && list_trim(engine, &shelf[SHELF_ALL]) != ATOM_NIL) {
        *heap_allocate(engine, 1) = shelf[SHELF_ALL];
        row->count++;
    }
}

/* chr_shelves(?Pattern, -Lists): the lists that may hold an instance, in the order of declaration. */
static enum status shelves(struct engine *engine, term *arguments)
{
    store_prepare(engine);
    struct row row = {engine->heap_top, 0};
    term pattern = arguments[0];
    const struct constraint *constraint =
        is_callable(pattern) ? constraint_find(engine, functor_of(pattern)) : NULL;
    if (constraint)
        add_shelf_list(engine, constraint->number, &row);
    for (size_t number = 0; is_variable(pattern) && number < store_shelf_count(engine); number++)
        add_shelf_list(engine, number, &row);
    terms_sort(engine, row.items, row.count, compare_shelves, NULL);
    arguments[1] = make_list(engine, row.items, row.count, ATOM_NIL);
    return STATUS_SUCCESS;
}

/* chr_suspension(+Suspension, -Goal, -Identifier), if it is alive. */
static enum status describe(struct engine *engine, term *arguments)
{
    if (!suspension_is_alive(arguments[0]))
        return STATUS_FAILURE;
    arguments[1] = suspension_goal(engine, arguments[0]);
    arguments[2] = make_small(suspension_identifier(arguments[0]));
    return STATUS_SUCCESS;
}

const struct builtin chr_inspection_builtins[] = {
    {"chr_oldest_first", 1, oldest_first, .results = 1},
    {"chr_shelves", 2, shelves, .results = 1},
    {"chr_suspension", 3, describe, .results = 2},
    {0},
};
