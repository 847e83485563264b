/*
 * Values kept under a key for the whole session. They lie on the heap, so reading one copies nothing:
 * ROOT_GLOBALS holds a table of '$tuple'(Key, Value, Space), which only grows, and never by a trailed change.
 */
#ifndef SLGD_BUILTIN_GLOBALS_H
#define SLGD_BUILTIN_GLOBALS_H

#include "term/word_map.h"

/* Each has its own keys, which are atoms and small integers. */
enum global_space {
    GLOBAL_VARIABLES,
    GLOBAL_COUNTERS, /* of flag/3 */
    GLOBAL_FLAGS,    /* the Prolog flags that have been set, and that C does not read */
    GLOBAL_INTERNAL,
    GLOBAL_SPACE_COUNT,
};

struct globals {
    struct word_map places[GLOBAL_SPACE_COUNT]; /* in the table, by key, counted from 1 */
    size_t count;
    term unset; /* the value of a key that has none */
};

void globals_open(struct engine *engine);
/* Dereferenced, or NO_TERM. */
term global_get(const struct engine *engine, enum global_space space, term key);
/* Sets a value until backtracking. */
void global_assign(struct engine *engine, enum global_space space, term key, term value);
/* Keeps a copy for good. */
void global_store(struct engine *engine, enum global_space space, term key, term value);
/* [Key-Value], oldest first. */
term globals_list(struct engine *engine, enum global_space space);
/* Takes a copy of an earlier ROOT_GLOBALS, and gives every key the value that it had there. Never raises. */
void globals_restore(struct engine *engine, term table);

/* Overwrites a heap cell with a dereferenced term for good. */
void assign_for_good(struct engine *engine, term *cell, term value);
/* A copy that shares nothing, not even interned terms. */
term duplicate(struct engine *engine, term value);

#endif
