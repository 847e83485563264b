#include "term/atom.h"

#include <utf8proc.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

#include "term/bits.h"
#include "term/engine.h"
#include "term/error.h"

static size_t atom_size(size_t length)
{
    return sizeof(struct atom) + length + 1;
}

static void place_slot(struct atom_table *table, uint64_t slot)
{
    size_t place = (slot >> 32) & (table->slot_count - 1);
    while (table->slots[place] != 0)
        place = (place + 1) & (table->slot_count - 1);
    table->slots[place] = slot;
}

static void link_atom(struct atom_table *table, size_t index)
{
    place_slot(table, (uint64_t)table->entries.items[index]->hash << 32 | index);
}

static void grow_slots(struct engine *engine)
{
    struct atom_table *table = &engine->atoms;
    struct atom_table old = *table;
    size_t count = old.slot_count ? old.slot_count * 2 : 8192;
    table->slots = memory_allocate_zeroed(engine, count * sizeof *table->slots);
    table->slot_count = count;
    for (size_t i = 0; i < old.slot_count; i++)
        if (old.slots[i] != 0)
            place_slot(table, old.slots[i]);
    memory_free(engine, old.slots, old.slot_count * sizeof *old.slots);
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

term atom_intern(struct engine *engine, struct text text)
{
    struct atom_table *table = &engine->atoms;
    uint32_t hash = (uint32_t)XXH3_64bits(text.bytes, text.length);
    size_t mask = table->slot_count - 1;
    for (size_t place = hash & mask; table->slots[place] != 0; place = (place + 1) & mask) {
        term candidate = MAKE_ATOM((uint32_t)table->slots[place]);
        if (table->slots[place] >> 32 == hash && text_equal(text, atom_text(engine, candidate)))
            return candidate;
    }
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
