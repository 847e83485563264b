/* The addresses that the daemon listens on. */
#ifndef SLGD_TRANSPORT_LISTENER_H
#define SLGD_TRANSPORT_LISTENER_H

#include "daemon/daemon.h"

/* Announces them once all are open. If one is unsafe or cannot be had, logs why and gives false. */
bool listeners_open(struct daemon *daemon);
void listeners_close(struct daemon *daemon);

#endif
