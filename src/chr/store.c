#include "chr/store.h"

#include "chr/index.h"
#include "chr/watch.h"
#include "term/error.h"
#include "term/walk.h"

/* A group this small has no indexes, and this few dead suspensions are not worth a sweep. */
#define HANDFUL 8

term list_unlink_dead(struct engine *engine, term *link)
{
    term list = *link;
    while (list != ATOM_NIL && !suspension_is_alive(cells_of(list)[0]))
        list = cells_of(list)[1];
    assign(engine, link, list);
    return list;
}

int64_t list_sweep(struct engine *engine, term *link, term_vector *living)
{
    int64_t count = 0;
    for (; list_trim(engine, link) != ATOM_NIL; link = &cells_of(*link)[1], count++)
        if (living)
            scratch_push(engine, living, cells_of(*link)[0]);
    return count;
}

int suspension_order(struct engine *engine, term left, term right, const void *context)
{
    (void)context;
    int64_t difference = (int64_t)suspension_constraint(engine, left)->rank -
                         (int64_t)suspension_constraint(engine, right)->rank;
    if (difference == 0)
        difference = suspension_identifier(left) - suspension_identifier(right);
    return (difference > 0) - (difference < 0);
}

static void widen_store(struct engine *engine, size_t group_count)
{
    term old = root_get(engine, ROOT_CHR);
    term store = allocate_compound(engine, FUNCTOR(ATOM_TUPLE, CHR_STORE_GROUPS + group_count));
    term *cells = arguments_of(store);
    cells_copy(cells, arguments_of(old), arity_of(old));
    for (size_t i = arity_of(old); i < CHR_STORE_GROUPS + group_count; i++)
        cells[i] = ATOM_NIL;
    if (old == ATOM_NIL)
        cells[CHR_STORE_GENERATION] = make_small(engine->chr->generation);
    root_set(engine, ROOT_CHR, store);
}

static term *add_group(struct engine *engine, size_t number)
{
    size_t roomy = 2 * number + HANDFUL;
    size_t most = engine->chr->constraints.count;
    if (number >= chr_store_group_count(engine))
        widen_store(engine, roomy < most ? roomy : most);
    term group = allocate_compound(engine, FUNCTOR(ATOM_TUPLE, GROUP_ARITY));
    term *cells = cells_of(group) + 1;
    cells[GROUP_LIVE] = cells[GROUP_REMOVED] = make_small(0);
    cells[GROUP_CAPACITY] = make_small(HANDFUL);
    cells[GROUP_ALL] = cells[GROUP_INDEXES] = ATOM_NIL;
    assign(engine, &chr_store_cells(engine)[CHR_STORE_GROUPS + number], group);
    return cells;
}

/*
 * Drops the dead, and makes the indexes anew with room to grow. The store's limit is checked here, since
 * rules that add constraints for ever must keep coming here.
 */
static void tidy_group(struct engine *engine, const struct constraint *constraint, term *group)
{
    term limit = chr_store_cells(engine)[CHR_STORE_LIMIT];
    if (is_small(limit) && engine->chr->last_identifier > small_value(limit))
        raise_ball(engine, atom_named(engine, "chr_limit_exceeded"));
    term_vector living = {0};
    bool may_index = constraint->indexes.count > 0 && small_value(group[GROUP_LIVE]) > HANDFUL;
    int64_t live = list_sweep(engine, &group[GROUP_ALL], may_index ? &living : NULL);
    int64_t capacity = HANDFUL;
    while (live > HANDFUL && capacity < live + live / 2)
        capacity *= 2;
    assign(engine, &group[GROUP_LIVE], make_small(live));
    assign(engine, &group[GROUP_REMOVED], make_small(0));
    assign(engine, &group[GROUP_CAPACITY], make_small(capacity));
    assign(engine, &group[GROUP_INDEXES],
           may_index ? indexes_create(engine, constraint, (size_t)capacity) : ATOM_NIL);
    while (living.count > 0)
        indexes_add(engine, group[GROUP_INDEXES], vector_pop(&living), ANY_POSITION);
    scratch_free(engine, living.items);
}

term chr_store_insert(struct engine *engine, const struct constraint *constraint, const term *arguments)
{
    size_t arity = constraint_arity(constraint);
    int64_t identifier = ++engine->chr->last_identifier;
    term suspension = allocate_compound(engine, FUNCTOR(ATOM_TUPLE, SUSPENSION_ARGUMENTS + arity));
    term *cells = suspension_cells(suspension);
    cells[SUSPENSION_STATE] = make_small(identifier + 1);
    cells[SUSPENSION_IDENTIFIER] = make_small(identifier);
    cells[SUSPENSION_NUMBER] = make_small((int64_t)constraint->number);
    cells[SUSPENSION_HISTORY] = ATOM_NIL;
    bool may_have_variables = false;
    for (size_t i = 0; i < arity; i++)
        may_have_variables |= is_pointer(cells[SUSPENSION_ARGUMENTS + i] = deref(arguments[i]));
    if (may_have_variables)
        watch_arguments(engine, constraint, suspension);

    term *group = chr_store_group(engine, constraint->number);
    if (!group)
        group = add_group(engine, constraint->number);
    assign(engine, &group[GROUP_ALL], make_pair(engine, suspension, group[GROUP_ALL]));
    if (counter_add(engine, &group[GROUP_LIVE], 1) > small_value(group[GROUP_CAPACITY]))
        tidy_group(engine, constraint, group);
    else if (group[GROUP_INDEXES] != ATOM_NIL)
        indexes_add(engine, group[GROUP_INDEXES], suspension, ANY_POSITION);
    return suspension;
}

void chr_store_remove(struct engine *engine, term suspension)
{
    const struct constraint *constraint = suspension_constraint(engine, suspension);
    term *group = chr_store_group(engine, constraint->number);
    bool is_watched = suspension_cells(suspension)[SUSPENSION_STATE] == STATE_WAKEABLE;
    assign(engine, &suspension_cells(suspension)[SUSPENSION_STATE], STATE_REMOVED);
    if (is_watched)
        release_arguments(engine, constraint, suspension);
    /* A global variable can lead a tabled call to a suspension of its caller's store. */
    if (!group)
        return;
    int64_t live = counter_add(engine, &group[GROUP_LIVE], -1);
    if (counter_add(engine, &group[GROUP_REMOVED], 1) > 2 * live + HANDFUL)
        tidy_group(engine, constraint, group);
}

/* The new rules may search by other keys, and look at other arguments. Undeclared constraints are dropped. */
void chr_store_adapt(struct engine *engine)
{
    program_refresh(engine);
    term_vector suspensions = {0};
    for (size_t number = 0; number < chr_store_group_count(engine); number++)
        if (chr_store_group(engine, number))
            list_sweep(engine, &chr_store_group(engine, number)[GROUP_ALL], &suspensions);
    vector_each (suspension, &suspensions)
        unwatch_arguments(engine, *suspension);
    for (size_t i = suspensions.count; i-- > 0;) {
        term suspension = suspensions.items[i];
        struct constraint *constraint = suspension_constraint(engine, suspension);
        constraint_prepare(engine, constraint);
        if (constraint->declaration)
            watch_arguments(engine, constraint, suspension);
        else
            assign(engine, &suspension_cells(suspension)[SUSPENSION_STATE], STATE_REMOVED);
    }
    scratch_free(engine, suspensions.items);
    for (size_t number = 0; number < chr_store_group_count(engine); number++)
        if (chr_store_group(engine, number))
            tidy_group(engine, constraint_numbered(engine, number), chr_store_group(engine, number));
    assign(engine, &chr_store_cells(engine)[CHR_STORE_GENERATION], make_small(engine->chr->generation));
}
