/*
 * What published programs and jobs have in common: they are users' data, and never evicted. Their tables are
 * added to a store by the first write that needs them. So a store that an earlier release made needs no
 * conversion, opens even if it is read-only, and can still be used by daemons of that release.
 *
 * Call these within backend_transact.
 */
#ifndef SLGD_STORE_RECORDS_H
#define SLGD_STORE_RECORDS_H

#include <jansson.h>

#include "store/backend.h"

/* The partial index of jobs is used only by statements that spell its condition the same. */
#define JOB_UNFINISHED "state IN ('queued', 'running')"

/* The database's clock, in milliseconds since 1970. */
#define SQLITE_NOW "CAST((julianday('now') - 2440587.5) * 86400000 AS INTEGER)"
#define POSTGRES_NOW "CAST(extract(epoch FROM statement_timestamp()) * 1000 AS BIGINT)"

bool records_exist(struct backend *backend);
void records_create(struct backend *backend);

/* Not 0. Random, so that it names one version or one attempt whichever daemon draws it. */
int64_t record_stamp(void);

/* Adds a checksum. The seed ties the content to its row. */
void record_seal(struct bytes *content, uint64_t seed);
/* Takes it off again. False if the content is damaged. */
bool record_unseal(struct span *content, uint64_t seed);

/* Copies a column's text into a buffer, and terminates it. */
void record_copy_text(char *target, size_t size, struct sql_value column);
/* Damage may have left bytes that are not UTF-8. */
json_t *json_of_span(struct span text);

#endif
