/*
 * A record names only what its component read itself, so checking it means checking every record below. A
 * summary is a short cut past those. It covers the rules of all the tables below, and the buckets of facts
 * (see fact_buckets.h) that any of them read. If those are as they were, the component stands. If not, its
 * record is checked as usual, and the next summaries down get their turn.
 *
 * It is an item of the record (see record.h), right after the members:
 *
 *     summary(Predicate, Rules, Sources, Count, Size)      two integers, and Size numbers of buckets
 *
 * Sources is a list of facts(Predicate, Bound), and Count is how many buckets each has. The two integers are
 * a digest of the numbered buckets of every source.
 *
 * The functions may raise.
 */
#ifndef SLGD_TABLE_STORED_SUMMARY_H
#define SLGD_TABLE_STORED_SUMMARY_H

#include "table/stored/record_reader.h"

enum {
    SUMMARY_RULES = 1,
    SUMMARY_SOURCES,
    SUMMARY_COUNT,
    SUMMARY_SIZE,
    SUMMARY_ARITY,
};

/*
 * Begins the summaries of the inputs that the store has not yet been offered. The result is in scratch
 * memory, or NULL if no summary would be worth making.
 */
struct summaries *summaries_open(struct stored *stored);
/* Call for each set of inputs that can be recorded, in order. In these three, `summaries` may be NULL. */
void summaries_consider(struct summaries *summaries, struct inputs *inputs);
/* Adds the summary of these inputs, if they have one, to a row in scratch memory. */
void summaries_write(struct summaries *summaries, struct inputs *inputs, term_vector *row);
void summaries_close(struct summaries *summaries);

/* Whether the summary in a record of this table shows that the record holds. */
bool summary_holds(struct stored *stored, const struct table *table, struct item summary);

#endif
