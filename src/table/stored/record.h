/*
 * A record is the stored form of a component's inputs (see table/inputs.h). It lets a session whose facts or
 * lower rules differ find out that a stored table is right for it all the same.
 *
 * It is kept as a table of one row, under the call of the component's first table, and under a fingerprint of
 * just the rules that this call runs itself: not facts, and not the rules of other tabled predicates. The row
 * is a run of items. Each is a ground term, and then the cells that it describes.
 *
 *     member(Predicate, Version, Reach, Rules, Uses)  a key           a table of the component
 *     summary(...)                                    see summary.h
 *     table(Predicate, Version, Sharing)              a key           a table that it read
 *     facts(Predicate, Bound)                         a key, a digest the facts that match a pattern
 *     leader(Predicate)                               a key           the whole row of any other member
 *
 * A predicate is p(Module, Name, Arity), and a digest is two integers among the cells, or else an atom of
 * hexadecimal digits. A version is the fingerprint under which a table's rows are stored. Two versions are
 * compared by their rows, so no digest of answers is ever taken. Rules is the member's own fingerprint of
 * rules, with the host if Reach says so. Uses pairs each predicate that a meta-call reached with a digest of
 * its rules. Sharing is `any`, or else the traits that the read relied on: see table/watch.h.
 */
#ifndef SLGD_TABLE_STORED_RECORD_H
#define SLGD_TABLE_STORED_RECORD_H

#include "table/inputs.h"
#include "table/stored/segment_writer.h"
#include "table/stored/state.h"

enum {
    ITEM_PREDICATE,
    ITEM_VERSION,
    ITEM_BOUND = ITEM_VERSION,
    ITEM_REACH,
    ITEM_SHARING = ITEM_REACH,
    ITEM_RULES,
    ITEM_USES,
};

#define DIGEST_CELLS 2

/* 120 bits of a SHA-256, as two small integers. */
struct facts_digest {
    term halves[DIGEST_CELLS];
};

/* record.c */
term make_item(struct engine *engine, const char *name, size_t arity, const term *arguments);
term predicate_term(struct engine *engine, const struct predicate *predicate);
/* NULL if the term names none. */
struct predicate *predicate_of_term(const struct engine *engine, term name);
term source_term(struct engine *engine, const struct input_source *source);
/* NULL if the term names none. */
struct input_source *source_of_term(struct engine *engine, term item);
struct facts_digest facts_digest_of(struct fingerprint digest);
void digester_add_facts(struct digester *digester, struct facts_digest digest);
term digest_atom(struct engine *engine, const struct fingerprint *digest);
/* The number, from 1, by which this session knows the version with this fingerprint. */
uint32_t version_number(struct stored *stored, const struct fingerprint *fingerprint);
static inline uint32_t version_of_index(struct stored *stored, struct call_index *index)
{
    if (unlikely(index->version == 0))
        index->version = version_number(stored, &index->fingerprint);
    return index->version;
}

/* The same for a digest_atom; 0 if the term is none. */
uint32_t version_of_term(struct stored *stored, term atom);
struct facts_digest digest_of_pattern(struct stored *stored, struct input pattern);
/* The index in which this table's records are looked up. */
struct call_index *record_index(struct stored *stored, const struct table *table);
term rules_term(struct stored *stored, const struct table *table, enum reach reach);
term use_term(struct stored *stored, struct predicate *used);
/* Call when terms may be reclaimed, or the program has changed. */
void record_caches_clear(struct stored *stored);

/* record_writer.c: call once the tables have been saved. */
void records_save(struct stored *stored, struct segment_writer *writer);

/* proposal.c */
struct proposal *proposal_make(void *context, struct engine *engine, struct table *table);
struct table *proposal_pursue(void *context, struct engine *engine, struct proposal *proposal);
void proposal_withdraw(void *context, struct proposal *proposal);
void proposals_mark(const struct stored *stored, struct marker *marker);

#endif
