/* The executable that is running. A checkpoint means nothing to any other. */
#ifndef SLGD_TABLE_CHECKPOINT_EXECUTABLE_H
#define SLGD_TABLE_CHECKPOINT_EXECUTABLE_H

#include "term/text.h"

/* The linker's digest of it; empty if it has none. */
struct text executable_identity(void);

/* Whether an address is of its code or its constants. */
bool is_in_executable(const void *address);
/* The same in every process. */
size_t offset_in_executable(const void *address);

#endif
