#include "chr/watch.h"

#include "chr/index.h"

#define WATCH_SLACK 8

static inline term *watch_create(struct engine *engine, term variable, term place)
{
    term *chain = is_attributed(variable) ? attribute_cell(attributes_of(variable), ATOM_CHR) : NULL;
    term watch = allocate_compound(engine, FUNCTOR(ATOM_CHR, WATCH_ARITY));
    term *cells = cells_of(watch) + 1;
    cells[WATCH_PLACE] = place;
    cells[WATCH_SIZE] = make_small(0);
    cells[WATCH_LIMIT] = make_small(WATCH_SLACK);
    cells[WATCH_LIST] = ATOM_NIL;
    cells[WATCH_NEXT] = chain ? *chain : ATOM_NIL;
    if (chain)
        assign(engine, chain, watch);
    else
        attribute_put(engine, variable, ATOM_CHR, watch);
    return cells;
}

/* The variable must be dereferenced. */
static inline term *watch_ensure(struct engine *engine, term variable, term place)
{
    term *cells = watch_find(variable, place);
    return cells ? cells : watch_create(engine, variable, place);
}

static void watch_sweep(struct engine *engine, term *watch)
{
    int64_t size = list_sweep(engine, &watch[WATCH_LIST], NULL);
    assign(engine, &watch[WATCH_SIZE], make_small(size));
    assign(engine, &watch[WATCH_LIMIT], make_small(2 * size + WATCH_SLACK));
}

static inline void watch_grow(struct engine *engine, term *watch, int64_t added)
{
    if (counter_add(engine, &watch[WATCH_SIZE], added) > small_value(watch[WATCH_LIMIT]))
        watch_sweep(engine, watch);
}

specialised void watch_add(struct engine *engine, term variable, term place, term suspension)
{
    term *watch = watch_ensure(engine, variable, place);
    assign(engine, &suspension_cells(suspension)[SUSPENSION_STATE], STATE_WAKEABLE);
    assign(engine, &watch[WATCH_LIST], make_pair(engine, suspension, watch[WATCH_LIST]));
    watch_grow(engine, watch, 1);
}

__attribute__((noinline)) static void watch_compound(struct engine *engine, term compound, term place,
                                                     term suspension)
{
    term_vector variables = {0};
    term_variables(engine, compound, &variables);
    vector_each (variable, &variables)
        watch_add(engine, *variable, place, suspension);
    scratch_free(engine, variables.items);
}

void watch_arguments(struct engine *engine, const struct constraint *constraint, term suspension)
{
    for (size_t i = 0, arity = constraint_arity(constraint); i < arity; i++) {
        term argument = deref(suspension_arguments(suspension)[i]);
        if (!constraint->watched[i] || is_atomic(argument))
            continue;
        if (is_variable(argument))
            watch_add(engine, argument, make_place(constraint->number, i), suspension);
        else
            watch_compound(engine, argument, make_place(constraint->number, i), suspension);
    }
}

static inline void release_variable(struct engine *engine, term variable)
{
    for (term chain = watches_of(variable); is_watch(chain); chain = arguments_of(chain)[WATCH_NEXT])
        if (list_trim(engine, &arguments_of(chain)[WATCH_LIST]) != ATOM_NIL)
            return;
    if (is_attributed(variable))
        attribute_unlink(engine, variable, ATOM_CHR);
}

static void release_compound(struct engine *engine, term compound)
{
    term_vector variables = {0};
    term_variables(engine, compound, &variables);
    vector_each (variable, &variables)
        release_variable(engine, *variable);
    scratch_free(engine, variables.items);
}

void release_arguments(struct engine *engine, const struct constraint *constraint, term suspension)
{
    for (size_t i = 0, arity = constraint_arity(constraint); i < arity; i++) {
        term argument = deref(suspension_arguments(suspension)[i]);
        if (!constraint->watched[i] || is_atomic(argument))
            continue;
        if (is_variable(argument))
            release_variable(engine, argument);
        else
            release_compound(engine, argument);
    }
}

void unwatch_arguments(struct engine *engine, term suspension)
{
    term_vector variables = {0};
    term_variables(engine, suspension_goal(engine, suspension), &variables);
    vector_each (variable, &variables)
        if (is_watch(watches_of(*variable)))
            attribute_unlink(engine, *variable, ATOM_CHR);
    scratch_free(engine, variables.items);
}

/* Links each living suspension of a list into a watch, in its place by age, unless it is there. */
static void watch_merge(struct engine *engine, term *watch, term list)
{
    term *link = &watch[WATCH_LIST];
    int64_t added = 0;
    for (; list != ATOM_NIL; list = cells_of(list)[1]) {
        term suspension = cells_of(list)[0];
        if (!suspension_is_alive(suspension))
            continue;
        while (list_trim(engine, link) != ATOM_NIL &&
               suspension_identifier(cells_of(*link)[0]) > suspension_identifier(suspension))
            link = &cells_of(*link)[1];
        if (*link == ATOM_NIL || cells_of(*link)[0] != suspension) {
            assign(engine, link, make_pair(engine, suspension, *link));
            added++;
        }
    }
    watch_grow(engine, watch, added);
}

static void index_anew(struct engine *engine, term *watch)
{
    size_t place = (size_t)small_value(watch[WATCH_PLACE]);
    const term *group = chr_store_group(engine, place >> PLACE_POSITION_BITS);
    if (!group || group[GROUP_INDEXES] == ATOM_NIL)
        return;
    term_vector suspensions = {0};
    list_sweep(engine, &watch[WATCH_LIST], &suspensions);
    while (suspensions.count > 0)
        indexes_add(engine, group[GROUP_INDEXES], vector_pop(&suspensions),
                    place % (1 << PLACE_POSITION_BITS));
    scratch_free(engine, suspensions.items);
}

void watches_hand_over(struct engine *engine, term chain, term value)
{
    term_vector variables = {0};
    bool has_looked = is_atomic(value);
    for (; is_watch(chain); chain = arguments_of(chain)[WATCH_NEXT]) {
        term *watch = arguments_of(chain);
        if (list_trim(engine, &watch[WATCH_LIST]) == ATOM_NIL)
            continue;
        if (!has_looked)
            term_variables(engine, value, &variables);
        has_looked = true;
        vector_each (variable, &variables)
            watch_merge(engine, watch_ensure(engine, deref(*variable), watch[WATCH_PLACE]),
                        watch[WATCH_LIST]);
        /* A key can be hashed with variables left in it, if they lie beyond what the hash reads. */
        if (!is_variable(value))
            index_anew(engine, watch);
    }
    scratch_free(engine, variables.items);
}

void watches_collect(struct engine *engine, term chain, term_vector *suspensions)
{
    for (; is_watch(chain); chain = arguments_of(chain)[WATCH_NEXT])
        list_sweep(engine, &arguments_of(chain)[WATCH_LIST], suspensions);
}
