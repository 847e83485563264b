#include "term/address_set.h"

#include <stdlib.h>

/* An address among the last few added is not added again: deep recursion repeats the same few. */
#define RECENT_ADDRESSES 4

void address_set_add(struct engine *engine, address_set *set, const void *address)
{
    for (size_t back = 1; back <= RECENT_ADDRESSES && back <= set->count; back++)
        if (set->items[set->count - back] == (uintptr_t)address)
            return;
    scratch_push(engine, set, (uintptr_t)address);
}

static int compare_addresses(const void *left, const void *right)
{
    uintptr_t first = *(const uintptr_t *)left;
    uintptr_t second = *(const uintptr_t *)right;
    return (first > second) - (first < second);
}

void address_set_sort(address_set *set)
{
    if (set->count > 0)
        qsort(set->items, set->count, sizeof *set->items, compare_addresses);
}

bool address_set_meets(const address_set *set, const void *start, size_t size)
{
    size_t low = 0;
    for (size_t high = set->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (set->items[middle] < (uintptr_t)start)
            low = middle + 1;
        else
            high = middle;
    }
    return low < set->count && set->items[low] - (uintptr_t)start < size;
}
