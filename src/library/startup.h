/* Makes a whole engine: the machine, every layer's built-ins, and the library. */
#ifndef SLGD_LIBRARY_STARTUP_H
#define SLGD_LIBRARY_STARTUP_H

#include "term/text.h"

/* NULL if there is not the memory. Free it with machine_destroy. */
struct engine *engine_create(size_t memory_limit);
/* Compiles the whole library now, so that processes forked afterwards share the code. */
bool engine_precompile(struct engine *engine);

/* The .pl files of this folder, embedded by the build. The last entry has no name. */
struct library_file {
    const char *name;
    struct text text;
};

extern const struct library_file library_files[];

#endif
