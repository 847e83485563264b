/*
 * Which large segment holds a call, for the fingerprints that a daemon's sessions have lately used.
 *
 * The database can look up only a segment's last few calls, since a row for each would cost more than a small
 * table does. To know that a call is absent, someone must therefore read the index of every large segment of
 * its fingerprint. The daemon does that once and remembers them, so that each new session need not.
 */
#ifndef SLGD_STORE_DIRECTORY_H
#define SLGD_STORE_DIRECTORY_H

#include "store/catalog.h"

/* Zero it to start. */
struct directories {
    struct directory *latest; /* a list, by last use */
};

/*
 * Within backend_transact: adds to the reading the index of each large segment that has the hash, as
 * catalog_find_indexes does. False if it cannot tell which those are.
 */
bool directories_find(struct directories *directories, struct backend *backend,
                      const struct segment_name *name, uint32_t call_hash, struct reading *reading);
void directories_free(struct directories *directories);

#endif
