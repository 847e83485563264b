/*
 * Digests of the rules that a table runs itself. Of any other tabled predicate they cover only the
 * declaration, and they leave out the clauses of predicates of facts. A record covers what is left out: see
 * record.h.
 */
#ifndef SLGD_TABLE_STORED_RULES_DIGEST_H
#define SLGD_TABLE_STORED_RULES_DIGEST_H

#include "table/stored/fingerprint.h"

/* The scope must be traced. All three may raise. */
struct fingerprint digest_own_rules(struct fingerprinter *fingerprinter, const struct scope *scope);
/* The same, but it covers the rules of the other tabled predicates too. */
struct fingerprint digest_all_rules(struct fingerprinter *fingerprinter, const struct scope *scope);
/* For a predicate that such a table calls. */
struct fingerprint digest_called_rules(struct fingerprinter *fingerprinter, struct predicate *predicate);

#endif
