/* What a program writes. An engine has no files: its output is kept until the host takes it. */
#ifndef SLGD_BUILTIN_OUTPUT_H
#define SLGD_BUILTIN_OUTPUT_H

#include "term/text.h"

void output_write(struct engine *engine, struct text text);
/* All that has been written since output_clear. It holds until the engine next runs. */
struct text output_pending(const struct engine *engine);
void output_clear(struct engine *engine);

#endif
