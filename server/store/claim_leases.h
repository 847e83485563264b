/*
 * How each kind of store keeps the leases of shared_claim.h. Neither waits for a disk, since every query that
 * computes a table takes one.
 */
#ifndef SLGD_STORE_CLAIM_LEASES_H
#define SLGD_STORE_CLAIM_LEASES_H

#include "store/backend.h"

#define CLAIM_LEASE_MS 2000

struct claim_lease {
    uint64_t key;
    int64_t holder; /* for a row: random, and not 0 */
    int descriptor; /* for a lock: closing it ends the lease */

    /* What the last attempt to take or renew it found. */
    enum {
        LEASE_UNKNOWN,
        LEASE_HELD,
        LEASE_RIVALLED,
    } verdict;
    int64_t rival; /* tells one other holder from the next */
};

/* SQLite: a lock on a part of the empty file FILE-claims. These do not block. */
bool claim_lock_open(struct claim_lease *lease, const char *database);
void claim_lock_take(struct claim_lease *lease);

/* PostgreSQL: a row of an unlogged table. Call these within backend_transact, on the queue's connection. */
void claim_row_take(struct backend *backend, struct claim_lease *lease);
void claim_row_release(struct backend *backend, const struct claim_lease *lease);

#endif
