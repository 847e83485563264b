/*
 * The keys of the first release depended on how its library was built: which names it had, their
 * meta-arguments, and the hooks and tables that each led to. Keys go on using those facts, whatever the
 * library does now, so that rearranging it retires no table. That is sound, since they only guess at what a
 * table reaches. Meta-calls are checked as they run, and any other hook enters a key once it has clauses.
 */
#ifndef SLGD_TABLE_FIRST_LIBRARY_H
#define SLGD_TABLE_FIRST_LIBRARY_H

#include "compile/database.h"

/* All zero for a predicate that is newer, or whose name no key held. */
struct first_entry {
    bool is_listed, calls_unseen;
    const char *leads_to;
    uint64_t meta_uses;
};

struct first_entry first_library_find(const struct engine *engine, const struct predicate *predicate);
bool is_newer_than_first_library(const struct engine *engine, const struct predicate *library);
bool first_entry_leads_to(const struct engine *engine, const struct first_entry *entry,
                          const struct predicate *callee);
/* Visits all that it leads to. May raise. */
void first_entry_visit(struct engine *engine, const struct first_entry *entry,
                       void (*visit)(void *context, struct predicate *callee), void *context);

#endif
