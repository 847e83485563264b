/*
 * The atom table. An atom's text does not move, and is followed by a NUL.
 *
 * Atoms are reclaimed between instructions (see marker.h). One that C code keeps for longer must be marked
 * by its owner, unless it was made before atoms_pin.
 */
#ifndef SLGD_TERM_ATOM_H
#define SLGD_TERM_ATOM_H

#include "term/text.h"

struct predicate;

struct atom {
    struct predicate *predicates; /* those of this name; compile/predicate.c keeps the list */
    size_t length, characters;
    uint32_t hash;
    char bytes[];
};

struct atom_table {
    VECTOR(struct atom *) entries; /* NULL where reclaimed */
    uint64_t *slots;               /* open addressing: | hash: 32 | index: 32 |, or 0; [] has no slot */
    size_t slot_count;
    size_t pinned;     /* atoms below this index are never reclaimed */
    size_t first_free; /* no entry below it is NULL */
    size_t bytes;
    uint32_t ascii[ASCII_COUNT]; /* the index of the atom of each of these characters */
};

void atoms_open(struct engine *engine);
void atoms_pin(struct engine *engine);
/* Frees the atoms whose bit is clear. */
void atoms_sweep(struct engine *engine, const uint64_t *marks);

term atom_intern(struct engine *engine, struct text text);
term atom_named(struct engine *engine, const char *name);
term atom_of_character(struct engine *engine, int32_t character);
struct text atom_text(const struct engine *engine, term atom);
/* Whether any dereferenced term is the atom of this name. */
bool is_atom_named(const struct engine *engine, term value, const char *name);

#endif
