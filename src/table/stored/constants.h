/*
 * Some corrections are reached through a constant, and not through a predicate: NaN, or a format with ~@.
 * Such a constant has a version of its own. Once raised, it enters the digest of each clause and the hash of
 * each call that holds the constant, so earlier tables of those are no longer found.
 */
#ifndef SLGD_TABLE_STORED_CONSTANTS_H
#define SLGD_TABLE_STORED_CONSTANTS_H

#include "table/stored/versions.h"
#include "term/engine.h"

/* Of an atomic term or the first pair of a list of codes. FIRST_VERSION for any other term. */
unsigned constant_version(const struct engine *engine, term value);

#endif
