/*
 * In a table of millions of atoms, finding one waits for memory three times: for its slot, its entry and its
 * text. A reader of long texts avoids that by looking ahead, so that the waits for many names overlap.
 */
#ifndef SLGD_TERM_ATOM_PREFETCH_H
#define SLGD_TERM_ATOM_PREFETCH_H

#include "term/engine.h"

/* Guesses the next names in Prolog text, and fetches their atoms into the cache. Gives how far it looked. */
size_t atoms_prefetch(const struct engine *engine, struct text text, size_t offset);

#endif
