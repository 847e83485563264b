#include "store/shared_claim.h"

#include <stdlib.h>
#include <unistd.h>

#include "store/claim_leases.h"
#include "store/internal.h"
#include "store/records.h"

#define RENEW_MS (CLAIM_LEASE_MS / 4)
#define POLL_MS 50
#define HOLDERS_AWAITED_MAX 2
/* PostgreSQL is given this long to say who holds a lease. After a failure it is not asked for a while. */
#define REPLY_MS 1000
#define REST_MS 10000

struct shared_claim {
    struct errand errand;
    struct store_service *service;
    uv_timer_t timer;
    void (*on_wake)(void *data);
    void *data;
    struct claim_lease lease;
    int64_t rival; /* the last other holder that was seen */
    int rivals_seen;
    bool is_waiting, is_asking, is_closed;
};

static void stop_waiting(struct shared_claim *claim)
{
    bool was_waiting = claim->is_waiting;
    claim->is_waiting = false;
    if (was_waiting && claim->on_wake)
        claim->on_wake(claim->data);
}

static void on_timer(uv_timer_t *timer);

/* Acts on what the last attempt to take or renew the lease has found. */
static void follow_verdict(struct shared_claim *claim)
{
    const struct claim_lease *lease = &claim->lease;
    if (lease->verdict == LEASE_RIVALLED && lease->rival != claim->rival) {
        claim->rival = lease->rival;
        claim->rivals_seen++;
    }
    if (lease->verdict == LEASE_RIVALLED && claim->is_waiting && claim->rivals_seen <= HOLDERS_AWAITED_MAX) {
        uv_timer_start(&claim->timer, on_timer, POLL_MS, 0);
        return;
    }
    if (lease->verdict == LEASE_HELD)
        uv_timer_start(&claim->timer, on_timer, RENEW_MS, 0);
    else
        uv_timer_stop(&claim->timer);
    stop_waiting(claim);
}

static void free_claim(uv_handle_t *timer)
{
    free(timer->data);
}

static void release_row(struct backend *backend, struct errand *errand)
{
    claim_row_release(backend, &((struct shared_claim *)errand)->lease);
}

static void on_row_released(struct errand *errand, const char *failure)
{
    (void)failure;
    uv_close((uv_handle_t *)&((struct shared_claim *)errand)->timer, free_claim);
}

static void release(struct shared_claim *claim)
{
    if (claim->lease.descriptor >= 0) {
        close(claim->lease.descriptor);
    } else if (claim->lease.verdict == LEASE_HELD && !claim->service->closing) {
        claim->errand = (struct errand){ACCESS_WRITE, release_row, on_row_released, .is_optional = true};
        store_service_submit_to_queue(claim->service, &claim->errand);
        return;
    }
    uv_close((uv_handle_t *)&claim->timer, free_claim);
}

static void take_row(struct backend *backend, struct errand *errand)
{
    claim_row_take(backend, &((struct shared_claim *)errand)->lease);
}

static void on_row_taken(struct errand *errand, const char *failure)
{
    struct shared_claim *claim = (struct shared_claim *)errand;
    claim->is_asking = false;
    if (failure) {
        claim->lease.verdict = LEASE_UNKNOWN;
        claim->service->claims_rest_till = uv_now(claim->service->loop) + REST_MS;
    }
    if (claim->is_closed)
        release(claim);
    else
        follow_verdict(claim);
}

static void take_lease(struct shared_claim *claim)
{
    if (claim->lease.descriptor >= 0) {
        claim_lock_take(&claim->lease);
        follow_verdict(claim);
        return;
    }
    claim->errand = (struct errand){ACCESS_WRITE, take_row, on_row_taken, .is_optional = true};
    claim->is_asking = true;
    uv_timer_start(&claim->timer, on_timer, REPLY_MS, 0);
    store_service_submit_to_queue(claim->service, &claim->errand);
}

static void on_timer(uv_timer_t *timer)
{
    struct shared_claim *claim = timer->data;
    if (claim->is_asking)
        stop_waiting(claim);
    else
        take_lease(claim);
}

struct shared_claim *shared_claim_open(struct store_service *service, uint64_t key,
                                       void (*on_wake)(void *data), void *data)
{
    const struct backend *backend = &service->writer.backend;
    if (backend_is_private(backend) || uv_now(service->loop) < service->claims_rest_till)
        return NULL;
    struct shared_claim *claim = malloc(sizeof *claim);
    if (!claim)
        return NULL;
    *claim = (struct shared_claim){.service = service, .lease = {key, .descriptor = -1}, .is_waiting = true};
    if (backend_is_postgres(backend)) {
        claim->lease.holder = record_stamp();
    } else if (!claim_lock_open(&claim->lease, backend->where)) {
        free(claim);
        return NULL;
    }
    uv_timer_init(service->loop, &claim->timer);
    claim->timer.data = claim;
    take_lease(claim);
    claim->on_wake = on_wake;
    claim->data = data;
    return claim;
}

bool shared_claim_is_waiting(const struct shared_claim *claim)
{
    return claim && claim->is_waiting;
}

void shared_claim_close(struct shared_claim *claim)
{
    if (!claim)
        return;
    claim->is_closed = true;
    uv_timer_stop(&claim->timer);
    if (!claim->is_asking)
        release(claim);
}
