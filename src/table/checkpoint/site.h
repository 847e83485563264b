/*
 * A site is a return address, written so that another process can find it. It is either a native's, or an
 * offset in the code of a clause or of a goal that was called as a term. The reader compiles that code
 * again, and checks that it comes out the same.
 *
 * A piece describes a site when it first has it, and from then on gives its number.
 */
#ifndef SLGD_TABLE_CHECKPOINT_SITE_H
#define SLGD_TABLE_CHECKPOINT_SITE_H

#include "compile/code_map.h"
#include "table/checkpoint/stream.h"

/* The sites that one piece has described. A zeroed one is empty. All but the map is in scratch memory. */
struct written_sites {
    struct code_map *map;
    struct word_map numbers; /* by address, from 1 */
    bool has_library_code;
};

typedef VECTOR(const code *) site_vector;

/* Writes a site. Raises for one in a CHR rule, or of a native whose frame holds more than terms. */
void put_site(struct stream_writer *stream, struct written_sites *sites, const code *address);
/* The code lasts until the next reclaim, and from then on as long as something returns to it. */
const code *take_site(struct stream_reader *stream, site_vector *sites);

#endif
