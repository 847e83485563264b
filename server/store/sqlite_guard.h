/*
 * FILE-lock, which lies beside an SQLite store and does three things that SQLite leaves to its user.
 *
 * It makes writers take turns. Before 3.51.3, two connections that write or checkpoint at once can corrupt a
 * WAL. The kernel releases the lock of a process that is killed.
 *
 * It records which database FILE-wal and FILE-shm belong to. SQLite finds them by name alone, so it would
 * apply the log of a removed or replaced file to the new one. Connections are opened and closed under a
 * second lock, on the names, and whoever finds those two left over unlinks them. Connections that still have
 * them open come to no harm, and notice before their next transaction.
 *
 * It holds spare room, since even deleting needs some on a full disk.
 *
 * The functions that give an int give 0 or an errno: EWOULDBLOCK if patience ran out.
 */
#ifndef SLGD_STORE_SQLITE_GUARD_H
#define SLGD_STORE_SQLITE_GUARD_H

#include <stdbool.h>
#include <stdint.h>

/* The mark of a database file that has no header yet. */
#define MARK_EMPTY (-1)

/* All zero if there is no such file. The device is left out, since a reboot may renumber it. */
struct file_identity {
    uint64_t inode, birth;
};

struct pairing {
    struct file_identity database, wal, shm;
    int64_t mark; /* a random number in the header, which tells one store from another copied over it */
};

struct guard {
    char *path;     /* of the database; NULL if the store is not a file */
    int descriptor; /* negative if FILE-lock could not be opened */
    int open_error;
    bool is_writable;
    struct pairing pairing; /* the files that this connection has open */
};

/* Opens or makes a file whose name is the database's and a suffix, for writing. Gives -1 and errno, as open
 * does. */
int open_beside_database(const char *database, const char *suffix);

/* False only for lack of memory: a store can be read without its FILE-lock. */
bool guard_open(struct guard *guard, const char *path);
/* Releases both locks. */
void guard_close(struct guard *guard);

int guard_lock_writing(struct guard *guard, int patience_ms);
void guard_unlock_writing(struct guard *guard);
int guard_lock_names(struct guard *guard, int patience_ms);
void guard_unlock_names(struct guard *guard);

/* The files that the store's names refer to now. The caller reads the mark, through SQLite's descriptor. */
struct pairing guard_look(const struct guard *guard, int64_t mark);
/* Whether the store's names, FILE-lock included, still refer to the files that this connection has open. */
bool guard_is_current(const struct guard *guard, int64_t mark);

/* These three need the lock on the names. */

/* Before the first read of the database in `now`: unlinks what another has left beside it. */
int guard_clear_for(struct guard *guard, const struct pairing *now);
/* After that read, which has opened the WAL. */
void guard_record(struct guard *guard, struct file_identity database, int64_t mark);
/* Before closing a connection that is no longer current: unlinks what it would leave. */
void guard_clear_own(struct guard *guard, int64_t mark);

/* False if the disk is full. */
bool guard_hold_spare(struct guard *guard);
/* Gives up so many bytes of it, or what is left. */
void guard_release_spare(struct guard *guard, int64_t bytes);

#endif
