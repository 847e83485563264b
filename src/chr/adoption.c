/* What it takes to go on with a CHR store that another process made. */
#include "chr/store.h"

const struct predicate *chr_constraint_at(const struct engine *engine, size_t number)
{
    return number < engine->chr->constraints.count ? constraint_numbered(engine, number)->predicate : NULL;
}

size_t chr_identifiers_used(const struct engine *engine)
{
    return (size_t)engine->chr->last_identifier;
}

void chr_reserve_identifiers(struct engine *engine, size_t count)
{
    if (chr_identifiers_used(engine) < count)
        engine->chr->last_identifier = (int64_t)count;
}

static bool is_own_tuple(const struct engine *engine, term value)
{
    return is_structure(value) && name_of(value) == ATOM_TUPLE && !is_interned(&engine->ground, value);
}

/*
 * Indexes hash atoms by their numbers, which differ between processes, so they are dropped. A group makes
 * new ones when it is next tidied.
 */
bool chr_store_adopt(struct engine *engine, term store)
{
    if (store == ATOM_NIL)
        return true;
    if (!is_own_tuple(engine, store) || arity_of(store) - CHR_STORE_GROUPS > engine->chr->constraints.count)
        return false;
    for (size_t number = 0; number < arity_of(store) - CHR_STORE_GROUPS; number++) {
        term group = arguments_of(store)[CHR_STORE_GROUPS + number];
        if (group == ATOM_NIL)
            continue;
        if (!is_own_tuple(engine, group) || arity_of(group) != GROUP_INDEXES + 1)
            return false;
        arguments_of(group)[GROUP_INDEXES] = ATOM_NIL;
        constraint_prepare(engine, constraint_numbered(engine, number));
    }
    arguments_of(store)[CHR_STORE_GENERATION] = make_small(engine->chr->generation);
    return true;
}
