#include "term/atom.h"

#include <utf8proc.h>

#include "term/atom_slots.h"
#include "term/bits.h"
#include "term/engine.h"
#include "term/error.h"

static size_t atom_size(size_t length)
{
    return sizeof(struct atom) + length + 1;
}

static void link_atom(struct atom_table *table, size_t index)
{
    hash_add(slots_of(table), &(uint64_t){(uint64_t)table->entries.items[index]->hash << 32 | index});
}

static void grow_slots(struct engine *engine)
{
    struct atom_table *table = &engine->atoms;
    size_t count = table->slot_count ? table->slot_count * 2 : 8192;
    uint64_t *slots = memory_allocate_zeroed(engine, count * sizeof *slots);
    hash_add_all(HASH_TABLE(slots, count, hash_in_upper_half), slots_of(table));
    memory_free(engine, table->slots, table->slot_count * sizeof *slots);
    table->slots = slots;
    table->slot_count = count;
}

static size_t free_index(struct engine *engine)
{
    struct atom_table *table = &engine->atoms;
    while (table->first_free < table->entries.count && table->entries.items[table->first_free])
        table->first_free++;
    if (table->first_free == table->entries.count) {
        if (table->entries.count > HEADER_EXTRA_MAX)
            raise_out_of_memory(engine);
        if (table->entries.count * 3 >= table->slot_count * 2)
            grow_slots(engine);
        vector_push(engine, &table->entries, NULL);
    }
    return table->first_free;
}

static size_t add_atom(struct engine *engine, struct text text, uint32_t hash)
{
    size_t index = free_index(engine);
    struct atom *atom = memory_allocate(engine, atom_size(text.length));
    *atom = (struct atom){.length = text.length, .characters = text_count_characters(text), .hash = hash};
    memcpy(atom->bytes, text.bytes, text.length);
    atom->bytes[text.length] = '\0';
    engine->atoms.entries.items[index] = atom;
    engine->atoms.bytes += atom_size(text.length);
    engine_note_reclaimable(engine, atom_size(text.length));
    return index;
}

struct sought_atom {
    const struct engine *engine;
    struct text text;
    uint32_t hash;
};

static inline bool is_sought(const void *context, uint64_t slot)
{
    const struct sought_atom *sought = context;
    return hash_in_upper_half(slot) == sought->hash &&
           text_equal(sought->text, atom_text(sought->engine, MAKE_ATOM((uint32_t)slot)));
}

term atom_intern(struct engine *engine, struct text text)
{
    struct atom_table *table = &engine->atoms;
    uint32_t hash = hash_of_name(text);
    const uint64_t *slot =
        hash_find(slots_of(table), hash, is_sought, &(struct sought_atom){engine, text, hash});
    if (*slot != 0)
        return MAKE_ATOM((uint32_t)*slot);
    size_t index = add_atom(engine, text, hash);
    link_atom(table, index);
    return MAKE_ATOM(index);
}

term atom_named(struct engine *engine, const char *name)
{
    return atom_intern(engine, text_of(name));
}

term atom_of_character(struct engine *engine, int32_t character)
{
    if (character >= 0 && character < ASCII_COUNT)
        return MAKE_ATOM(engine->atoms.ascii[character]);
    uint8_t bytes[4];
    size_t length = (size_t)utf8proc_encode_char(character, bytes);
    return atom_intern(engine, (struct text){(const char *)bytes, length});
}

struct text atom_text(const struct engine *engine, term atom)
{
    const struct atom *entry = atom_entry(engine, atom);
    return (struct text){entry->bytes, entry->length};
}

bool is_atom_named(const struct engine *engine, term value, const char *name)
{
    return is_atom(value) && atom_entry(engine, value)->bytes[0] == name[0] &&
           text_equal(atom_text(engine, value), text_of(name));
}

void atoms_open(struct engine *engine)
{
    static const char *const names[] = {
#define X(name, text) text,
        KNOWN_ATOMS(X)
#undef X
    };
    /* [] is a constant of its own, which the atom '[]' must not find. */
    add_atom(engine, text_of(names[0]), 0);
    for (size_t i = 1; i < count_of(names); i++)
        atom_named(engine, names[i]);
    for (size_t i = 0; i < ASCII_COUNT; i++)
        engine->atoms.ascii[i] =
            (uint32_t)atom_index(atom_intern(engine, (struct text){&(char){(char)i}, 1}));
    atoms_pin(engine);
}

void atoms_pin(struct engine *engine)
{
    engine->atoms.pinned = engine->atoms.entries.count;
}

void atoms_sweep(struct engine *engine, const uint64_t *marks)
{
    struct atom_table *table = &engine->atoms;
    size_t bytes_before = table->bytes;
    for (size_t index = table->pinned; index < table->entries.count; index++) {
        struct atom *atom = table->entries.items[index];
        if (!atom || bit_test(marks, index) || atom->predicates)
            continue;
        table->bytes -= atom_size(atom->length);
        memory_free(engine, atom, atom_size(atom->length));
        table->entries.items[index] = NULL;
    }
    if (table->bytes == bytes_before)
        return;
    table->first_free = table->pinned;
    memset(table->slots, 0, table->slot_count * sizeof *table->slots);
    for (size_t index = 1; index < table->entries.count; index++)
        if (table->entries.items[index])
            link_atom(table, index);
}
