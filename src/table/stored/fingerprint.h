/*
 * Fingerprints: digests of all that a table's answers can depend on, and of nothing else.
 *
 * A predicate's own digest covers its name, whether it is defined, its table declaration and its clauses. The
 * call graph is cut into strongly connected components, and a component's digest covers its predicates and
 * the components that they call. So each edge is followed once, however many scopes reach it, and a change
 * costs only the components above it. CHR rules are the clauses of predicates that every constraint calls.
 * The library's own clauses are not hashed. The versions of the parts that a table reaches stand for them.
 *
 * Call tables_refresh first. The functions may raise.
 */
#ifndef SLGD_TABLE_STORED_FINGERPRINT_H
#define SLGD_TABLE_STORED_FINGERPRINT_H

#include "table/stored/parts.h"

/* Set the digester's engine and the finder, and zero the rest. */
struct fingerprinter {
    struct digester digester;
    struct part_finder finder;
    struct fingerprint program, outline, libm, unicode;
    struct parts names; /* in all the program's clauses */
    uint64_t program_known_at, outline_known_at, names_known_at;
    bool is_host_known;
};

/* What something reaches: in the program, and in the engine and its library. */
struct reach_digest {
    struct fingerprint clauses;
    struct parts parts;
};

/* What a table was seen to depend on beyond its scope: any set of these. */
enum reach {
    REACH_SCOPE = 0,
    REACH_PROGRAM = 1, /* every predicate, operator and flag */
    REACH_LIBM = 2,
    REACH_UNICODE = 4,
    REACH_HOST = REACH_LIBM | REACH_UNICODE,
    REACH_COUNT = 8,
};

/* The pieces of a fingerprint. These cover nothing that the predicate calls. */
struct fingerprint digest_clauses(struct fingerprinter *fingerprinter, struct predicate *predicate);
struct fingerprint digest_predicate(struct fingerprinter *fingerprinter, struct predicate *predicate,
                                    bool with_clauses);
/* Adds a predicate's name, and the flags that any call of it depends on. */
void digester_add_call_context(struct digester *digester, const struct predicate *predicate);

struct reach_digest digest_scope(struct fingerprinter *fingerprinter, const struct scope *scope);
struct fingerprint fingerprint_of(struct fingerprinter *fingerprinter, struct reach_digest scope,
                                  enum reach reach);

/*
 * A cheap digest of the whole program, which tells sessions that run the same program from those that merely
 * share a table. Nothing is stored under it, since it only counts the clauses of large predicates.
 */
struct fingerprint fingerprint_outline(struct fingerprinter *fingerprinter);

#endif
