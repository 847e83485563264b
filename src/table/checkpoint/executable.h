/* The executable that is running. A checkpoint means nothing to any other. */
#ifndef SLGD_TABLE_CHECKPOINT_EXECUTABLE_H
#define SLGD_TABLE_CHECKPOINT_EXECUTABLE_H

#include "term/text.h"

/* The executable's build ID, which the linker computes; empty if it has none. */
struct text executable_identity(void);

/* Whether an address lies in the executable's code or its initialised data. */
bool is_in_executable(const void *address);
/* An address as an offset from the executable's start, which is the same in every process. */
size_t offset_in_executable(const void *address);

#endif
