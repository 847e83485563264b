/*
 * Copying terms. A copy keeps sharing and cycles, and lies in one block of cells, so that it can be moved
 * off the heap and back in a single pass.
 */
#ifndef SLGD_TERM_COPY_H
#define SLGD_TERM_COPY_H

#include "term/term.h"

enum copy_mode {
    COPY_PLAIN,      /* without attributes */
    COPY_ATTRIBUTES, /* with them, but for CHR's, which mean nothing away from their store */
    COPY_DUPLICATE,  /* the same, and interned terms are copied too, so that they can be assigned to */
    COPY_EVERYTHING, /* with all attributes, for saving a computation together with its store */
};

/* A term off the heap, whose root is cells[0]. It can be read in place, but never bound. */
struct record {
    size_t size;
    term cells[];
};

/* The copy's root is at the cell returned, and the rest runs from there to the top of the heap. If `shared`
 * is not NULL, it is told whether some compound term was met twice, as in every cyclic term. */
term *copy_to_block(struct engine *engine, term value, enum copy_mode mode, bool *shared);
term term_copy(struct engine *engine, term value, enum copy_mode mode);

/* Copies a block whose inner pointers were made for the address `origin`. */
void block_relocate(term *target, const term *source, size_t size, const term *origin);
/* Copies such a block to the heap, and gives its root. */
term block_instantiate(struct engine *engine, const term *source, size_t size, const term *origin);

/* The owner of a record marks it (see marker.h) and frees it. */
struct record *record_create(struct engine *engine, term value, enum copy_mode mode);
struct record *record_from_block(struct engine *engine, const term *block, size_t size);
term record_instantiate(struct engine *engine, const struct record *record);
void record_free(struct engine *engine, struct record *record);

static inline size_t record_bytes(const struct record *record)
{
    return sizeof *record + record->size * sizeof(term);
}

#endif
