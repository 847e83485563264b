/* Random numbers and clocks. Whatever reads one notes EFFECT_IMPURE. */
#ifndef SLGD_ARITHMETIC_IMPURE_H
#define SLGD_ARITHMETIC_IMPURE_H

#include <time.h>

#include "term/term.h"

void random_seed(struct engine *engine, uint64_t seed);
double clock_seconds(clockid_t clock);

#endif
