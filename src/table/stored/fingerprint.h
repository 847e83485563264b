/*
 * Fingerprints: digests of all that a table's answers can depend on, and of nothing else.
 *
 * A predicate's own digest covers its name, whether it is defined, its table declaration and its clauses. The
 * call graph is cut into strongly connected components, and a component's digest covers its predicates and
 * the components that they call. So each edge is followed once, however many scopes reach it, and a change
 * costs only the components above it. CHR rules are the clauses of predicates that every constraint calls.
 *
 * Call tables_refresh first. The functions may raise.
 */
#ifndef SLGD_TABLE_STORED_FINGERPRINT_H
#define SLGD_TABLE_STORED_FINGERPRINT_H

#include "table/dependency.h"
#include "table/stored/digest.h"

/* Set `semantics` and the digester's engine, and zero the rest. */
struct fingerprinter {
    struct digester digester;
    const char *semantics;
    struct fingerprint program;
    uint64_t program_known_at;
    struct fingerprint outline;
    uint64_t outline_known_at;
};

/* For a table that stayed within its scope. */
struct fingerprint fingerprint_scope(struct fingerprinter *fingerprinter, const struct scope *scope);
/* For any other table of the scope that has this fingerprint: with every predicate, operator and flag. */
struct fingerprint fingerprint_with_program(struct fingerprinter *fingerprinter,
                                            const struct fingerprint *scope);

/*
 * Not a key, since it only counts the clauses of large predicates. It tells sessions that run the same
 * program from those that merely share a table.
 */
struct fingerprint fingerprint_outline(struct fingerprinter *fingerprinter);

#endif
