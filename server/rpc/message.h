/* Acts on a client's message: calls its methods, or says what is wrong with it. */
#ifndef SLGD_RPC_MESSAGE_H
#define SLGD_RPC_MESSAGE_H

#include "rpc/connection.h"
#include "wire/protocol.h"

/* From this length on, a message is read on another thread: it would hold up the loop for a millisecond. */
#define LONG_MESSAGE_BYTES ((size_t)128 << 10)

/* Each leads to exactly one connection_send, now or later. */

/* The text is not kept. */
void message_receive(struct connection *connection, struct span text);
/* Reads it on another thread. Takes the buffer in which the text lies. */
void message_receive_long(struct connection *connection, struct bytes buffer, struct span text);
void message_refuse(struct connection *connection, enum rpc_error code, const char *sentence);
/* Refuses a message that is longer than connection_message_limit. */
void message_refuse_size(struct connection *connection);

#endif
