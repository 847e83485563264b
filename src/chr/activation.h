/* Making constraints active: when they are called, and again when their variables are bound. */
#ifndef SLGD_CHR_ACTIVATION_H
#define SLGD_CHR_ACTIVATION_H

#include "chr/store.h"

/* Call before adding to the store. It raises if a guard is running. */
void activation_prepare(struct engine *engine, struct constraint *constraint);

#endif
