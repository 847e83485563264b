/* Constraint Handling Rules. */
#ifndef SLGD_CHR_CHR_H
#define SLGD_CHR_CHR_H

#include "term/term.h"

void chr_open(struct engine *engine);

#endif
