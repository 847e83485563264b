/* Sorts terms by a word that stands for each, in linear time. It is stable. */
#ifndef SLGD_BUILTIN_RADIX_SORT_H
#define SLGD_BUILTIN_RADIX_SORT_H

#include "term/term.h"

struct ranked_term {
    uint64_t rank;
    term value;
};

void radix_sort(struct engine *engine, struct ranked_term *items, size_t count);

#endif
