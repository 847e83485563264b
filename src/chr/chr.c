#include "chr/chr.h"

void chr_open(struct engine *engine)
{
    (void)engine;
}
