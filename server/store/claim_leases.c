#include "store/claim_leases.h"

#include <errno.h>
#include <fcntl.h>
#include <time.h>

#include "store/records.h"
#include "store/sqlite_guard.h"

/*
 * Each key has a stretch of the file, in which a byte stands for a tick of the clock. A lease locks the ticks
 * that it lasts for. So one that has lapsed is in nobody's way, and the kernel ends that of a process that
 * dies. A renewal joins on to the lock, whose start therefore tells its holder from the next.
 */
#define TICK_MS 10
#define TICK_BITS 33 /* the clock wraps round at half of this, so no lease runs into the next stretch */
#define KEY_BITS 30

bool claim_lock_open(struct claim_lease *lease, const char *database)
{
    lease->descriptor = open_beside_database(database, "-claims");
    return lease->descriptor >= 0;
}

void claim_lock_take(struct claim_lease *lease)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    uint32_t tick = (uint32_t)(((uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000) / TICK_MS);
    struct flock lock = {.l_type = F_WRLCK,
                         .l_start = (off_t)(lease->key >> (64 - KEY_BITS) << TICK_BITS | tick),
                         .l_len = CLAIM_LEASE_MS / TICK_MS};
    if (fcntl(lease->descriptor, F_OFD_SETLK, &lock) == 0) {
        lease->verdict = LEASE_HELD;
        return;
    }
    bool is_rivalled =
        (errno == EAGAIN || errno == EACCES) && fcntl(lease->descriptor, F_OFD_GETLK, &lock) == 0;
    lease->verdict = is_rivalled ? LEASE_RIVALLED : LEASE_UNKNOWN;
    if (is_rivalled && lock.l_type != F_UNLCK)
        lease->rival = lock.l_start;
}

/* Also clears away the rows of daemons that have died. */
#define CREATE_CLAIMS                                                                          \
    "DO $$ BEGIN IF to_regclass('slgd_claims') IS NULL THEN CREATE UNLOGGED TABLE slgd_claims" \
    " (key BIGINT PRIMARY KEY, holder BIGINT NOT NULL, until BIGINT NOT NULL); END IF;"        \
    " DELETE FROM slgd_claims WHERE until < " POSTGRES_NOW ";"                                 \
    " EXCEPTION WHEN duplicate_table OR duplicate_object OR unique_violation THEN NULL; END $$"
#define IS_FREE "old.holder = $2 OR old.until < " POSTGRES_NOW
#define TAKE_CLAIM                                                                                      \
    "INSERT INTO slgd_claims AS old VALUES ($1, $2, $3 + " POSTGRES_NOW ") ON CONFLICT (key) DO UPDATE" \
    " SET holder = CASE WHEN " IS_FREE " THEN $2 ELSE old.holder END,"                                  \
    " until = CASE WHEN " IS_FREE " THEN excluded.until ELSE old.until END RETURNING holder"

#define HOLDING(lease) sql_integer((int64_t)(lease)->key), sql_integer((lease)->holder)

void claim_row_take(struct backend *backend, struct claim_lease *lease)
{
    if (!backend->has_claims)
        backend_run(backend, (struct statement){CREATE_CLAIMS});
    backend->has_claims = !backend->failure;
    lease->rival =
        backend_ask(backend, (struct statement){TAKE_CLAIM, {HOLDING(lease), sql_integer(CLAIM_LEASE_MS)}});
    lease->verdict = lease->rival == lease->holder ? LEASE_HELD : LEASE_RIVALLED;
}

void claim_row_release(struct backend *backend, const struct claim_lease *lease)
{
    backend_run(backend, (struct statement){"DELETE FROM slgd_claims WHERE key = $1 AND holder = $2",
                                            {HOLDING(lease)}});
}
