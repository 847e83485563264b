/*
 * SHA-256 digests of clauses. They depend on the terms alone: not on variables' names, sources or addresses.
 */
#ifndef SLGD_TABLE_STORED_DIGEST_H
#define SLGD_TABLE_STORED_DIGEST_H

#include "compile/clause_set.h"
#include "table/stored/format.h"
#include "table/stored/shelf.h"

/*
 * Gathers the bytes to be hashed, encoded so that different sequences of additions never give the same
 * bytes. Zero it and set its engine to start.
 */
struct digester {
    struct engine *engine;
    byte_vector bytes;
};

typedef VECTOR(struct fingerprint) digest_vector;

/* Starts afresh. */
void digester_begin(struct digester *digester, const char *purpose);
void digester_add_number(struct digester *digester, uint64_t number);
void digester_add_digest(struct digester *digester, const struct fingerprint *digest);
/* Sorts them, and adds each distinct one. */
void digester_add_digest_set(struct digester *digester, digest_vector *digests);
/* Any term that can be read in place, or an interned cell. Its variables are numbered by themselves. */
void digester_add_term(struct digester *digester, term value);
/* The same, but quicker, for an atomic one. */
void digester_add_leaf(struct digester *digester, term value);
void digester_add_clause(struct digester *digester, const struct clause *clause);
struct fingerprint digester_end(struct digester *digester);

/* Many digests that are fed in any order. They are one block of scratch memory. */
struct digest_streams *digest_streams_open(struct engine *engine, size_t count);
/* Feeds one of them the bytes that the digester holds. */
void digest_streams_add(struct digest_streams *streams, size_t number, const struct digester *digester);
/* All zero for one that was fed nothing. */
struct fingerprint digest_streams_end(struct digest_streams *streams, size_t number);

/*
 * A predicate's clauses are hashed in runs, which end where the clauses' content says, so the digest does not
 * depend on how they came to be there. After a change, only the runs that it touched are hashed again.
 */
struct clause_digest {
    struct clause_progress progress;
    VECTOR(struct clause_run) runs; /* but for the last, which is open */
    struct fingerprint digest;
    bool is_known;
};

/* Brings a zeroed or earlier state up to date. The set may be NULL. Uses the digester. */
void clause_digest_update(struct digester *digester, struct clause_digest *state,
                          const struct clause_set *set);

#endif
