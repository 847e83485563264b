/* A worker's end of its socket, and the signals that reach it while it computes. See packet.h. */
#ifndef SLGD_WORKER_LINK_H
#define SLGD_WORKER_LINK_H

#include "term/text.h"
#include "wire/bytes.h"
#include "worker/packet.h"

sigset_t link_signals(void);
/* Installs the handlers of those signals, and unblocks them. */
void link_open(struct engine *engine);

/* In the child of a program's template: counts operations, and the memory in use, from nothing. */
void link_start_afresh(void);

/* Waits up to this long, and says whether the daemon sent nothing meanwhile. */
bool link_stays_quiet(long milliseconds);

/* Both block, and give false if the daemon has gone. The payload replaces what the buffer held. */
bool link_receive(struct packet *packet, struct bytes *payload);
bool link_send(enum packet_kind kind, int64_t number, struct text payload);

/* Between these two, signals for this operation take effect, even those that came early. */
void link_begin_operation(int64_t serial);
void link_end_operation(void);
/* Whether the engine gets pulses (see table/pulse.h). They end with the operation. */
void link_set_pulsing(bool is_pulsing);

#endif
