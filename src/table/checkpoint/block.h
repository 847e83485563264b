/*
 * A block of heap cells (see term/copy.h) in a stream. It comes back cell for cell, since the order of
 * variables is that of their cells, and solvers change terms in place.
 */
#ifndef SLGD_TABLE_CHECKPOINT_BLOCK_H
#define SLGD_TABLE_CHECKPOINT_BLOCK_H

#include "table/checkpoint/stream.h"

void put_block(struct stream_writer *stream, const term *block, size_t size);
/* Reads a block. Whatever the stream holds, this gives well-formed terms and attributes, or raises. */
void take_block(struct stream_reader *stream, term *block, size_t size);

#endif
