#include "chr/index.h"

/* NULL if a key is not ground. */
static term *bucket_for(struct engine *engine, term index, const term *arguments)
{
    uint64_t hash = 0;
    for_each_key (keys, (key_set)small_value(arguments_of(index)[INDEX_KEYS])) {
        term key = key_value(keys, arguments);
        if (key == NO_TERM || !key_hash(engine, key, &hash))
            return NULL;
    }
    return index_bucket(index, hash);
}

term indexes_narrow(struct engine *engine, term chain, const term *arguments)
{
    for (; chain != ATOM_NIL; chain = arguments_of(chain)[INDEX_NEXT]) {
        const term *bucket = bucket_for(engine, chain, arguments);
        if (bucket && arguments_of(chain)[INDEX_IS_COMPLETE] == ATOM_TRUE)
            return is_structure(*bucket) ? make_pair(engine, *bucket, ATOM_NIL) : *bucket;
    }
    return NO_TERM;
}

static void index_add(struct engine *engine, term index, term suspension)
{
    term *link = bucket_for(engine, index, suspension_arguments(suspension));
    if (!link) {
        assign(engine, &arguments_of(index)[INDEX_IS_COMPLETE], ATOM_FALSE);
        return;
    }
    if (*link == ATOM_NIL || *link == suspension || (is_structure(*link) && !suspension_is_alive(*link))) {
        assign(engine, link, suspension);
        return;
    }
    if (is_structure(*link))
        assign(engine, link, make_pair(engine, *link, ATOM_NIL));
    /* Keep the bucket newest first. A suspension goes further down only if a later binding made it ground. */
    if (suspension_identifier(suspension) != engine->chr->last_identifier)
        while (*link != ATOM_NIL &&
               suspension_identifier(cells_of(*link)[0]) > suspension_identifier(suspension))
            link = &cells_of(*link)[1];
    if (*link == ATOM_NIL || cells_of(*link)[0] != suspension)
        assign(engine, link, make_pair(engine, suspension, *link));
}

void indexes_add(struct engine *engine, term chain, term suspension, size_t position)
{
    for (; chain != ATOM_NIL; chain = arguments_of(chain)[INDEX_NEXT])
        if (position == ANY_POSITION ||
            has_key_at((key_set)small_value(arguments_of(chain)[INDEX_KEYS]), position))
            index_add(engine, chain, suspension);
}

term indexes_create(struct engine *engine, const struct constraint *constraint, size_t capacity)
{
    term chain = ATOM_NIL;
    vector_each (keys, &constraint->indexes) {
        term index = allocate_compound(engine, FUNCTOR(ATOM_TUPLE, INDEX_BUCKETS + capacity));
        term *cells = arguments_of(index);
        cells[INDEX_KEYS] = make_small((int64_t)*keys);
        cells[INDEX_NEXT] = chain;
        cells[INDEX_IS_COMPLETE] = ATOM_TRUE;
        for (size_t i = 0; i < capacity; i++)
            cells[INDEX_BUCKETS + i] = ATOM_NIL;
        chain = index;
    }
    return chain;
}
