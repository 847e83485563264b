/*
 * Keeps an engine's tables on a shelf, and takes them from there instead of computing them.
 *
 * A stored table is a pure function of its key: the fingerprint of all that its predicate can reach (see
 * fingerprint.h), and its call. So nothing on a shelf is ever out of date; it merely stops being asked for.
 */
#ifndef SLGD_TABLE_STORED_STORED_H
#define SLGD_TABLE_STORED_STORED_H

#include "table/stored/shelf.h"
#include "table/stored/versions.h"

/* The shelf and the versions, which are part_versions except in tests, must outlive the engine. May raise. */
void stored_attach(struct engine *engine, struct shelf *shelf, const struct part_version *versions,
                   bool writable);
/* Takes the fingerprints that lookups will need, so that processes forked afterwards need not. May raise. */
void stored_prepare_to_share(struct engine *engine);
/* From here on the shelf is not written, and unless the engine `reads`, not used at all. May raise. */
void stored_restrict(struct engine *engine, bool reads);
/* From here on, a miss looks again for what others have committed. Never raises. */
void stored_refresh(struct engine *engine);
/*
 * Hands the shelf the tables that have been completed since the last time. Gives NULL, or a sentence if some
 * had to be left out. An interrupt leaves the rest for the next time. Never raises.
 */
const char *stored_save(struct engine *engine);
/*
 * Call when a request has ended, in whatever way. Does what stored_save does, even after a stop (see
 * table/pulse.h), and has the shelf commit. The sentence may be about an earlier saving in the request.
 * Never raises.
 */
const char *stored_keep(struct engine *engine);
/* A query that gets pulses saves its work this often. With 0 it does so at each, whatever that costs. */
void stored_set_interval(struct engine *engine, double seconds);

#endif
