/*
 * A change that is too large for one message comes as pieces of its JSON text. They wait in the daemon's
 * memory, so that the version appears whole or not at all.
 */
#ifndef SLGD_PROGRAM_UPLOAD_H
#define SLGD_PROGRAM_UPLOAD_H

#include "program/programs.h"
#include "rpc/request.h"

#define UPLOAD_IDLE_MS 60000

/* program.upload. Takes the request. */
void upload_add(struct programs *programs, struct request *request);
/*
 * Ends the upload that the request names, and gives its text. If there is no such upload, it answers the
 * request with an error and gives false.
 */
bool upload_take(struct programs *programs, struct request *request, struct bytes *text);
void uploads_expire(struct programs *programs, uint64_t idle_ms);

#endif
