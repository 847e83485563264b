/* Tabling. */
#ifndef SLGD_TABLE_TABLING_H
#define SLGD_TABLE_TABLING_H

#include "term/term.h"

void tabling_open(struct engine *engine);

#endif
