#include "table/stored/call_hash.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "table/stored/constants.h"

/* One to one in each argument, so that hashing along a long list does not fall into a short cycle. */
static inline uint32_t combine(uint32_t hash, uint32_t part)
{
    hash = (hash * 0x9e3779b1U + part) * 0x85ebca6bU;
    hash = (hash ^ hash >> 15) * 0xc2b2ae35U;
    return hash ^ hash >> 16;
}

static inline uint32_t known_hash(struct call_hasher *hasher, term cell)
{
    if (is_mappable(cell))
        return *term_map_place(hasher->engine, &hasher->known, cell);
    uint64_t spelled = is_small(cell) ? integer_cell(cell) : header_size(cell) << 2 | CELL_VARIABLE;
    return (uint32_t)spelled + (uint32_t)(spelled >> 32) * 0x9e3779b1U;
}

static uint32_t hash_term(void *data, term value, uint32_t old)
{
    (void)old;
    struct call_hasher *hasher = data;
    uint32_t hash = (uint32_t)arity_of(value);
    if (is_atomic(value)) {
        hasher->bytes.count = 0;
        form_add_atomic(hasher->engine, &hasher->bytes, value);
        hash = (uint32_t)XXH3_64bits(hasher->bytes.items, hasher->bytes.count);
    } else if (is_structure(value)) {
        hash = combine(hash, known_hash(hasher, name_of(value)));
    }
    for (size_t i = 0; i < arity_of(value); i++)
        hash = combine(hash, known_hash(hasher, arguments_of(value)[i]));
    hash += constant_version(hasher->engine, value) - FIRST_VERSION;
    return hash ? hash : 1;
}

uint32_t call_hash(struct call_hasher *hasher, const term *key, size_t size)
{
    uint32_t hash = (uint32_t)size;
    for (size_t i = 0; i < size; i++) {
        if (is_mappable(key[i]) && known_hash(hasher, key[i]) == 0)
            term_map_fill(hasher->engine, &hasher->known, key[i], 0, hash_term, hasher);
        hash = combine(hash, known_hash(hasher, key[i]));
    }
    return hash;
}

void call_hasher_clear(struct call_hasher *hasher)
{
    term_map_clear(hasher->engine, &hasher->known);
    vector_free(hasher->engine, &hasher->bytes);
}
