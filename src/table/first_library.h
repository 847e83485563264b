/*
 * In the first release, fingerprints depended on how the library was built: which names it had, their
 * meta-arguments, and the hooks and tables that each led to. Fingerprints still use those old facts, so that
 * rearranging the library does not make stored tables unusable. That is sound, since the facts are only a
 * guess at what a table reaches: meta-calls are checked as they run, and any other hook enters a fingerprint
 * once it has clauses.
 */
#ifndef SLGD_TABLE_FIRST_LIBRARY_H
#define SLGD_TABLE_FIRST_LIBRARY_H

#include "compile/database.h"

/* All zero for a predicate that is newer, or whose name entered no fingerprint. */
struct first_entry {
    bool is_listed, calls_unseen;
    const char *leads_to;
    uint64_t meta_uses;
};

struct first_entry first_library_find(const struct engine *engine, const struct predicate *predicate);
bool is_newer_than_first_library(const struct engine *engine, const struct predicate *library);
bool first_entry_leads_to(const struct engine *engine, const struct first_entry *entry,
                          const struct predicate *callee);
/* Visits the hooks and tabled predicates that the entry leads to. May raise. */
void first_entry_visit(struct engine *engine, const struct first_entry *entry,
                       void (*visit)(void *context, struct predicate *callee), void *context);

#endif
