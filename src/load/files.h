/* Taking in the files that come with a load. See builtin/files.h for how they are kept. */
#ifndef SLGD_LOAD_FILES_H
#define SLGD_LOAD_FILES_H

#include "load/load.h"

/* Keeps a file, in place of any of the same name. If the content is the same, nothing changes. */
void file_receive(struct engine *engine, const struct source *file);
/* Gives false if there was no such file. */
bool file_remove(struct engine *engine, struct text name);

#endif
