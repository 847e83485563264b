/*
 * The one connection of --stdio. A loop cannot wait on a file, and must not make a terminal non-blocking,
 * so a thread relays each of those through a pipe.
 */
#ifndef SLGD_TRANSPORT_STDIO_H
#define SLGD_TRANSPORT_STDIO_H

#include "daemon/daemon.h"

bool stdio_open(struct daemon *daemon);
/* Once the loop has ended, waits for the last of the output. */
void stdio_close(struct daemon *daemon);

#endif
