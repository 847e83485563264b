#include "store/sqlite_guard.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "store/driver.h"

/* The file is a struct pairing and then the spare room: enough for a WAL of some 120 pages. */
#define SIZE_WITH_SPARE ((off_t)2 << 20)

struct name {
    char text[PATH_MAX];
};

static struct name name_beside(const char *database, const char *suffix)
{
    struct name name;
    snprintf(name.text, sizeof name.text, "%s%s", database, suffix);
    return name;
}

#define OPEN_FLAGS (O_CLOEXEC | O_NONBLOCK | O_NOFOLLOW)

/*
 * A new file gets the database's owner and mode, as SQLite gives them to the WAL. Otherwise a command run by
 * root could leave a file that the daemon cannot open.
 */
int open_beside_database(const char *database, const char *suffix)
{
    struct name name = name_beside(database, suffix);
    int descriptor = open(name.text, OPEN_FLAGS | O_RDWR | O_CREAT | O_EXCL, 0666);
    if (descriptor < 0)
        return errno == EEXIST ? open(name.text, OPEN_FLAGS | O_RDWR) : -1;
    struct stat status;
    if (stat(database, &status) == 0 && fchmod(descriptor, status.st_mode & 0666) == 0)
        (void)!fchown(descriptor, status.st_uid, status.st_gid);
    return descriptor;
}

bool guard_open(struct guard *guard, const char *path)
{
    *guard = (struct guard){strdup(path), -1};
    if (!guard->path)
        return false;
    guard->descriptor = open_beside_database(path, "-lock");
    guard->is_writable = guard->descriptor >= 0;
    guard->open_error = guard->is_writable ? 0 : errno;
    if (!guard->is_writable)
        guard->descriptor = open(name_beside(path, "-lock").text, OPEN_FLAGS | O_RDONLY);
    return true;
}

void guard_close(struct guard *guard)
{
    if (guard->descriptor >= 0)
        close(guard->descriptor);
    free(guard->path);
    *guard = (struct guard){NULL, -1};
}

static int keep_trying(int (*take)(const struct guard *), const struct guard *guard, int patience_ms)
{
    for (int64_t deadline = monotonic_ms() + patience_ms; take(guard) != 0; usleep(LOCK_POLL_US))
        if (errno != EWOULDBLOCK || monotonic_ms() >= deadline)
            return errno;
    return 0;
}

static int take_writing(const struct guard *guard)
{
    return flock(guard->descriptor, LOCK_EX | LOCK_NB);
}

int guard_lock_writing(struct guard *guard, int patience_ms)
{
    return guard->descriptor < 0 ? guard->open_error : keep_trying(take_writing, guard, patience_ms);
}

void guard_unlock_writing(struct guard *guard)
{
    if (guard->descriptor >= 0)
        flock(guard->descriptor, LOCK_UN);
}

/* A record lock, which is independent of flock: a store can be opened while another process writes. */
static int take_names(const struct guard *guard)
{
    return fcntl(guard->descriptor, F_OFD_SETLK,
                 &(struct flock){.l_type = guard->is_writable ? F_WRLCK : F_RDLCK});
}

int guard_lock_names(struct guard *guard, int patience_ms)
{
    return guard->descriptor < 0 ? 0 : keep_trying(take_names, guard, patience_ms);
}

void guard_unlock_names(struct guard *guard)
{
    if (guard->descriptor >= 0)
        fcntl(guard->descriptor, F_OFD_SETLK, &(struct flock){.l_type = F_UNLCK});
}

/* A new file often gets the inode of one just removed, but not its time of birth. */
static struct file_identity identify(const struct guard *guard, const char *suffix)
{
    struct statx status;
    if (statx(AT_FDCWD, name_beside(guard->path, suffix).text, 0, STATX_INO | STATX_BTIME, &status) != 0)
        return (struct file_identity){0};
    uint64_t birth = (uint64_t)status.stx_btime.tv_sec * 1000000000 + status.stx_btime.tv_nsec;
    return (struct file_identity){status.stx_ino, status.stx_mask & STATX_BTIME ? birth : 0};
}

static bool is_same(struct file_identity one, struct file_identity other)
{
    return one.inode == other.inode && one.birth == other.birth;
}

struct pairing guard_look(const struct guard *guard, int64_t mark)
{
    return (struct pairing){identify(guard, ""), identify(guard, "-wal"), identify(guard, "-shm"), mark};
}

bool guard_is_current(const struct guard *guard, int64_t mark)
{
    struct stat own;
    if (!guard->path)
        return true;
    if (guard->descriptor >= 0 && fstat(guard->descriptor, &own) == 0 && own.st_nlink == 0)
        return false;
    struct pairing now = guard_look(guard, mark);
    return memcmp(&now, &guard->pairing, sizeof now) == 0;
}

static int discard(const struct guard *guard, const char *suffix, struct file_identity file)
{
    if (!file.inode)
        return 0;
    if (!guard->is_writable)
        return guard->open_error;
    return unlink(name_beside(guard->path, suffix).text) == 0 || errno == ENOENT ? 0 : errno;
}

/*
 * A file is left over only if it is the very one that was paired with something else. In a copy of the whole
 * folder every identity is new, and the WAL is kept.
 */
static int discard_leftovers(const struct guard *guard, const struct pairing *then, const struct pairing *now)
{
    bool is_other_database = !is_same(then->database, now->database) || then->mark != now->mark;
    bool is_same_wal = is_same(then->wal, now->wal);
    int cause = is_other_database && is_same_wal ? discard(guard, "-wal", now->wal) : 0;
    if (!cause && (is_other_database || !is_same_wal) && is_same(then->shm, now->shm))
        cause = discard(guard, "-shm", now->shm);
    return cause;
}

static struct pairing read_record(const struct guard *guard)
{
    struct pairing record;
    return pread(guard->descriptor, &record, sizeof record, 0) == sizeof record ? record
                                                                                : (struct pairing){0};
}

int guard_clear_for(struct guard *guard, const struct pairing *now)
{
    /* An empty file has no WAL of its own, whatever became of the record. */
    struct pairing then =
        now->mark == MARK_EMPTY ? (struct pairing){.wal = now->wal, .shm = now->shm} : read_record(guard);
    return discard_leftovers(guard, &then, now);
}

void guard_record(struct guard *guard, struct file_identity database, int64_t mark)
{
    struct pairing old = read_record(guard);
    guard->pairing = guard_look(guard, mark);
    guard->pairing.database = database;
    if (pwrite(guard->descriptor, &guard->pairing, sizeof guard->pairing, 0) < 0)
        return;
    /* Where files have no time of birth, the old record could condemn the new WAL after a power cut. */
    if (!database.birth && (!is_same(old.database, database) || old.mark != mark))
        fdatasync(guard->descriptor);
}

void guard_clear_own(struct guard *guard, int64_t mark)
{
    struct pairing now = guard_look(guard, mark);
    discard_leftovers(guard, &guard->pairing, &now);
}

bool guard_hold_spare(struct guard *guard)
{
    struct stat status;
    if (!guard->is_writable || fstat(guard->descriptor, &status) != 0 || status.st_size >= SIZE_WITH_SPARE)
        return true;
    /* If the file system cannot set room aside at all, go on without any. */
    return fallocate(guard->descriptor, 0, 0, SIZE_WITH_SPARE) == 0 || (errno != ENOSPC && errno != EDQUOT);
}

void guard_release_spare(struct guard *guard, int64_t bytes)
{
    struct stat status;
    off_t least = sizeof(struct pairing);
    if (guard->is_writable && fstat(guard->descriptor, &status) == 0 && status.st_size > least)
        (void)!ftruncate(guard->descriptor, status.st_size - least > bytes ? status.st_size - bytes : least);
}
