/*
 * The facts of a predicate, dealt into buckets by the arguments that some calls bind. Each bucket has a
 * digest of its facts in order. A call can match only the facts of its own bucket, so while that digest stays
 * the same, so do the call's solutions. Both the dealing and the digests are the same in every process.
 *
 * The functions may raise.
 */
#ifndef SLGD_TABLE_STORED_FACT_BUCKETS_H
#define SLGD_TABLE_STORED_FACT_BUCKETS_H

#include "table/stored/record.h"

/* The number of buckets is a power of two between these. */
#define BUCKETS_MIN 256
#define BUCKETS_MAX 16384

/* Its low bits are the pattern's bucket. */
uint32_t bucket_hash(struct stored *stored, struct input pattern);

/* Whether the facts have changed so often in this session that dealing them again no longer pays. */
bool buckets_are_unsettled(struct stored *stored, const struct input_source *source, size_t bucket_count);

/* Covers the facts in some buckets, whose numbers are small integers below the count. */
struct facts_digest digest_of_buckets(struct stored *stored, const struct input_source *source,
                                      size_t bucket_count, const term *numbers, size_t size);

#endif
