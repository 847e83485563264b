/* The canonical order of a store's constraints. */
#ifndef SLGD_CHR_ORDERING_H
#define SLGD_CHR_ORDERING_H

#include "term/term.h"

/* Sorts pairs [Goal|Anything] by their goals: see chr_goals. */
void order_canonically(struct engine *engine, term variables, term *pairs, size_t count);

#endif
