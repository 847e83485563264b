#include "term/atom_prefetch.h"

#include "term/atom_slots.h"

#define CACHED_ATOMS_MAX ((size_t)1 << 17)
#define NAMES_AT_ONCE 64

static bool is_lower(char byte)
{
    return byte >= 'a' && byte <= 'z';
}

static bool continues_name(char byte)
{
    return is_lower((char)(byte | ('a' - 'A'))) || (byte >= '0' && byte <= '9') || byte == '_';
}

/* Roughly finds the next word or quoted name, or gives empty text. A mistake only wastes a prefetch. */
static struct text next_name(struct text text, size_t *offset)
{
    const char *next = text.bytes + *offset;
    const char *end = text.bytes + text.length;
    while (next < end && !is_lower(*next) && *next != '\'')
        next++;
    bool is_quoted = next < end && *next == '\'';
    const char *start = next += is_quoted;
    while (next < end && (is_quoted ? *next != '\'' && *next != '\n' : continues_name(*next)))
        next++;
    *offset = (size_t)(next - text.bytes) + (next < end);
    return (struct text){start, (size_t)(next - start)};
}

static inline bool has_hash(const void *hash, uint64_t slot)
{
    return hash_in_upper_half(slot) == *(const uint32_t *)hash;
}

size_t atoms_prefetch(const struct engine *engine, struct text text, size_t offset)
{
    const struct atom_table *table = &engine->atoms;
    if (table->entries.count <= CACHED_ATOMS_MAX)
        return offset;
    uint32_t hashes[NAMES_AT_ONCE];
    struct atom *const *entries[NAMES_AT_ONCE];
    size_t count = 0;
    for (; count < NAMES_AT_ONCE && offset < text.length; count++) {
        hashes[count] = hash_of_name(next_name(text, &offset));
        __builtin_prefetch(hash_row(slots_of(table), hashes[count]));
    }
    for (size_t i = 0; i < count; i++) {
        const uint64_t *slot = hash_find(slots_of(table), hashes[i], has_hash, &hashes[i]);
        __builtin_prefetch(entries[i] = &table->entries.items[(uint32_t)*slot]);
    }
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch((*entries[i])->bytes);
    return offset;
}
