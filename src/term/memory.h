/*
 * The accounted allocator. Everything that an engine holds is charged to its limit, and is freed with it.
 *
 * No function here returns NULL: past the limit they raise a resource error (see error.h). So allocate
 * first and link afterwards, and what is shared stays whole at every allocation. A large one also raises if
 * the engine has been interrupted.
 *
 * Lasting memory is freed with its size. Scratch memory is for the length of one C call: free it on the
 * way out, and a raise frees it for you.
 */
#ifndef SLGD_TERM_MEMORY_H
#define SLGD_TERM_MEMORY_H

#include "term/pages.h"
#include "term/term.h"

#define MEMORY_SIZE_CLASSES 81

struct memory_block {
    struct memory_block *previous, *next;
    size_t size;
    uint64_t serial;
};

struct memory {
    size_t used, limit;
    size_t pressure_mark;       /* passing it asks the machine to reclaim what it can */
    size_t allocations_to_fail; /* for tests: when not 0, the allocation that counts it down to 0 fails */
    bool unlimited;             /* lifts the limit for work that must not fail; a raise clears it */
    void *free_lists[MEMORY_SIZE_CLASSES];
    char *chunk_next, *chunk_end;
    size_t chunk_size;
    struct memory_block lasting, scratch; /* rings; scratch is in order of serial */
    uint64_t next_serial;
};

/* Address space that never moves. Only the part that has been charged may be touched. */
struct region {
    char *base;
    size_t reserved, charged;
};

void memory_open(struct memory *memory, size_t limit);
void memory_close(struct memory *memory);

/*
 * Makes later allocations come from fresh small pages, so that a process forked now writes little to the
 * pages that it shares with its parent.
 */
void memory_start_small(struct engine *engine);

void memory_charge(struct engine *engine, size_t size);
void memory_refund(struct engine *engine, size_t size);
/* Raises unless `size` more bytes would fit: for refusing a huge result before working on it. */
void memory_require(struct engine *engine, size_t size);

/*
 * Whether a hash table that is half full or more should double now. If that would not fit, it asks once for
 * memory to be reclaimed, and lets the table fill up for a while.
 */
bool memory_should_double(struct engine *engine, size_t count, size_t capacity, size_t slot_size);

void *memory_allocate(struct engine *engine, size_t size);
void *memory_allocate_zeroed(struct engine *engine, size_t size);
void *memory_resize(struct engine *engine, void *pointer, size_t old_size, size_t size);
/* For a block that will not grow: gives the system back the rest of its last huge page, if it has one. */
void memory_trim(void *pointer, size_t size);
void memory_free(struct engine *engine, void *pointer, size_t size);

void *scratch_allocate(struct engine *engine, size_t size);
void *scratch_allocate_zeroed(struct engine *engine, size_t size);
void *scratch_resize(struct engine *engine, void *pointer, size_t size);
/*
 * For a caller that a longjmp must not cross, such as GMP. It never raises: it may exceed the limit, and
 * aborts if the system has no memory.
 */
void *scratch_resize_regardless(struct engine *engine, void *pointer, size_t size);
void scratch_free(struct engine *engine, void *pointer);
/* Frees the scratch memory allocated since next_serial was `serial`. */
void scratch_release(struct engine *engine, uint64_t serial);

bool region_reserve(struct region *region, size_t size);
void region_close(struct region *region);
/* Charges the first `size` bytes, and a little more so that growth is rare. */
void region_grow(struct engine *engine, struct region *region, size_t size);
/* Gives back to the system what lies beyond the first `size` bytes. */
void region_shrink(struct engine *engine, struct region *region, size_t size);

#endif
