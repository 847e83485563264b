/*
 * Address space from the system. A page fault costs as much as thousands of instructions, and in a virtual
 * machine far more, so all but the first few pages of anything are asked for as huge pages.
 */
#ifndef SLGD_TERM_PAGES_H
#define SLGD_TERM_PAGES_H

#include <stdbool.h>
#include <stddef.h>

#define KILOBYTE ((size_t)1 << 10)
#define MEGABYTE ((size_t)1 << 20)
#define GRANULE (64 * KILOBYTE) /* a multiple of every page size */
#define HUGE_PAGE (2 * MEGABYTE)

static inline size_t align_up(size_t size, size_t unit)
{
    return (size + unit - 1) / unit * unit;
}

/*
 * Maps `size` zeroed bytes of huge pages, with `margin` bytes of small pages on either side, and gives the
 * start of the huge ones, or NULL. The margin is a multiple of GRANULE.
 */
void *pages_map(size_t size, size_t margin);
void pages_unmap(void *start, size_t size, size_t margin);
/*
 * Moves the huge pages into another mapping without copying them, and unmaps the rest. Gives false, with
 * nothing changed, if it cannot.
 */
bool pages_move(void *start, size_t size, void *target, size_t target_size, size_t margin);
/* Gives whole pages back to the system, to be zero when next read. */
void pages_discard(void *start, size_t size);

#endif
