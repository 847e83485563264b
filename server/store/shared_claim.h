/*
 * A claim that holds against the other daemons of a store, as one of claims.h does against a daemon's own
 * sessions. It only saves work, so whatever goes wrong, its session goes on:
 *
 *   - It is a lease, which its daemon keeps renewing. One that is killed or stopped holds nobody up for long.
 *   - If the store fails, or is slow to say who holds the lease, the wait ends.
 *   - A session waits for the holder and for one successor. Without that bound, daemons would take turns at a
 *     goal whose tables cannot be stored.
 */
#ifndef SLGD_STORE_SHARED_CLAIM_H
#define SLGD_STORE_SHARED_CLAIM_H

#include "store/service.h"

struct shared_claim;

/*
 * NULL if the store is private, or the claim cannot be made. If it has to wait, `on_wake` is called later,
 * when that ends, and must not close it.
 */
struct shared_claim *shared_claim_open(struct store_service *service, uint64_t key,
                                       void (*on_wake)(void *data), void *data);
/* These two take NULL as well. */
bool shared_claim_is_waiting(const struct shared_claim *claim);
void shared_claim_close(struct shared_claim *claim);

#endif
