/* Looking at all that is in the store. */
#ifndef SLGD_CHR_INSPECTION_H
#define SLGD_CHR_INSPECTION_H

#include "chr/store.h"

/* A row of cells on the heap, which is quicker to get than scratch memory. */
struct row {
    term *items;
    size_t count;
};

struct row live_suspensions(struct engine *engine);

#endif
