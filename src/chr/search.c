/*
 * The search for partners. A cursor is the link of a list that holds the partner last found, or [] if it was
 * alone in its bucket.
 */
#include "chr/action.h"
#include "chr/index.h"
#include "chr/watch.h"
#include "term/order.h"

struct search {
    const struct action *action;
    term keys[KEYS_MAX];
    size_t key_count;
};

specialised struct search search_open(const struct action *action, size_t key_count)
{
    struct search search = {action, .key_count = key_count};
    for (size_t i = 0; i < key_count; i++)
        search.keys[i] = operand_value(action, 1 + i);
    return search;
}

/* Whether a term can be identical to one in a different cell: true of compounds and boxes, not of NO_TERM. */
static inline bool has_content(term value)
{
    return is_compound(value) || is_box(value);
}

specialised bool is_candidate(struct engine *engine, const struct search *search, term suspension)
{
    key_set positions = search->action->search.keys;
    for (size_t i = 0; i < search->key_count; i++, positions >>= KEY_BITS) {
        term value = key_value(positions, suspension_arguments(suspension));
        if (value != search->keys[i] &&
            !(has_content(value) && terms_identical(engine, value, search->keys[i])))
            return false;
    }
    return suspension != *search->action->operands[0].cell;
}

specialised const struct action *found(const struct action *action, term cursor, term suspension)
{
    term *result = action->result;
    *result++ = cursor;
    *result++ = suspension;
    for (uint64_t loads = action->search.loads; loads != 0; loads &= loads - 1)
        *result++ = suspension_arguments(suspension)[__builtin_ctzll(loads)];
    return action->next;
}

/* Most partners are turned down by the action that follows, so that is run here, without leaving the loop. */
specialised const struct action *scan(struct engine *engine, const struct search *search, term *link)
{
    const struct action *action = search->action;
    for (term list; (list = list_trim(engine, link)) != ATOM_NIL; link = &cells_of(list)[1]) {
        if (!is_candidate(engine, search, cells_of(list)[0]))
            continue;
        const struct action *then = found(action, list, cells_of(list)[0]);
        if (!then->run || (then = then->run(engine, then)) != action->search.again)
            return then;
    }
    return action->otherwise;
}

/* The cell of the shortest list that is sure to hold every match, or NULL if there is no match. */
specialised term *narrowest_list(struct engine *engine, const struct search *search, term *group)
{
    term *shortest = NULL;
    uint64_t hash = 0;
    key_set positions = search->action->search.keys;
    for (size_t i = 0; i < search->key_count; i++, positions >>= KEY_BITS) {
        term key = search->keys[i];
        if (key_hash(engine, key, &hash))
            continue;
        term variable = is_variable(key) ? key : term_first_variable(engine, key);
        term *watch = watch_find(variable, make_place(search->action->search.group, key_position(positions)));
        if (!watch)
            return NULL;
        if (!shortest || small_value(watch[WATCH_SIZE]) < small_value(shortest[WATCH_SIZE]))
            shortest = watch;
    }
    if (shortest)
        return &shortest[WATCH_LIST];
    term index = index_find(group[GROUP_INDEXES], search->action->search.keys);
    return index == ATOM_NIL ? &group[GROUP_ALL] : index_bucket(index, hash);
}

specialised const struct action *first_indexed(struct engine *engine, const struct action *action,
                                               term *group, size_t key_count)
{
    struct search search = search_open(action, key_count);
    term *link = narrowest_list(engine, &search, group);
    if (!link)
        return action->otherwise;
    if (!is_structure(*link))
        return scan(engine, &search, link);
    return suspension_is_alive(*link) && is_candidate(engine, &search, *link) ? found(action, ATOM_NIL, *link)
                                                                              : action->otherwise;
}

specialised const struct action *first(struct engine *engine, const struct action *action, size_t key_count)
{
    term *group = chr_store_group(engine, action->search.group);
    if (!group || group[GROUP_LIVE] == make_small(0))
        return action->search.if_empty;
    if (key_count > 0 && group[GROUP_INDEXES] != ATOM_NIL)
        return first_indexed(engine, action, group, key_count);
    struct search search = search_open(action, key_count);
    return scan(engine, &search, &group[GROUP_ALL]);
}

specialised const struct action *next(struct engine *engine, const struct action *action, size_t key_count)
{
    term cursor = action->result[0];
    if (cursor == ATOM_NIL)
        return action->otherwise;
    struct search search = search_open(action, key_count);
    return scan(engine, &search, &cells_of(cursor)[1]);
}

/* One pair for each number of keys, so that the loops over keys unroll. */
#define DEFINE_SEARCHES(count)                                                                    \
    static const struct action *first_##count(struct engine *engine, const struct action *action) \
    {                                                                                             \
        return first(engine, action, count);                                                      \
    }                                                                                             \
    static const struct action *next_##count(struct engine *engine, const struct action *action)  \
    {                                                                                             \
        return next(engine, action, count);                                                       \
    }

DEFINE_SEARCHES(0)
DEFINE_SEARCHES(1)
DEFINE_SEARCHES(2)
DEFINE_SEARCHES(3)
DEFINE_SEARCHES(4)

action_function *first_search_action(size_t key_count)
{
    static action_function *const searches[KEYS_MAX + 1] = {first_0, first_1, first_2, first_3, first_4};
    return searches[key_count];
}

action_function *next_search_action(size_t key_count)
{
    static action_function *const searches[KEYS_MAX + 1] = {next_0, next_1, next_2, next_3, next_4};
    return searches[key_count];
}
