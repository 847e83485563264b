/* A set of addresses in use, in scratch memory. Add them in any order, sort once, and then search. */
#ifndef SLGD_TERM_ADDRESS_SET_H
#define SLGD_TERM_ADDRESS_SET_H

#include "term/vector.h"

typedef VECTOR(uintptr_t) address_set;

void address_set_add(struct engine *engine, address_set *set, const void *address);
void address_set_sort(address_set *set);
/* Whether some address lies in the `size` bytes from `start`. */
bool address_set_meets(const address_set *set, const void *start, size_t size);

#endif
