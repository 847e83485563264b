/* The daemon's own small objects. Memory whose size a peer chooses is `struct bytes`, which may fail. */
#ifndef SLGD_BASE_ALLOCATE_H
#define SLGD_BASE_ALLOCATE_H

#include <stdio.h>
#include <stdlib.h>

/* Gives zeroed memory, or aborts: without a few hundred bytes the daemon could not even refuse a request. */
static inline void *allocate(size_t size)
{
    void *object = calloc(1, size);
    if (!object) {
        fputs("slgd: out of memory\n", stderr);
        abort();
    }
    return object;
}

#endif
