/*
 * Digests of the rules that a table runs itself. They stop at each other tabled predicate, of which they
 * cover the declaration, and leave out the clauses of predicates of facts. A record has the rest: see
 * record.h.
 */
#ifndef SLGD_TABLE_STORED_RULES_DIGEST_H
#define SLGD_TABLE_STORED_RULES_DIGEST_H

#include "table/stored/fingerprint.h"

/* The scope must be traced. All three may raise. */
struct fingerprint digest_own_rules(struct fingerprinter *fingerprinter, const struct scope *scope);
/* Goes on through the other tabled predicates. */
struct fingerprint digest_all_rules(struct fingerprinter *fingerprinter, const struct scope *scope);
/* For a predicate that such a table calls. */
struct fingerprint digest_called_rules(struct fingerprinter *fingerprinter, struct predicate *predicate);

#endif
