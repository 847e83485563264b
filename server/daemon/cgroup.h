/*
 * The memory that a process's control groups allow it. libuv 1.44 reads only the topmost group of version 1.
 */
#ifndef SLGD_DAEMON_CGROUP_H
#define SLGD_DAEMON_CGROUP_H

#include <stdint.h>

#define CGROUP_MEMBERSHIP "/proc/self/cgroup"
#define CGROUP_MOUNT "/sys/fs/cgroup"

/* The least limit, in bytes, of the groups that a file names and of those above them; or UINT64_MAX. */
uint64_t cgroup_memory_limit(const char *membership, const char *mount);

#endif
