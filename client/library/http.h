/* `POST /rpc`, on a channel that is kept alive. */
#ifndef SLG_LIBRARY_HTTP_H
#define SLG_LIBRARY_HTTP_H

#include <llhttp.h>

#include "library/channel.h"

/* A zeroed one is ready for http_post. */
struct http_response {
    llhttp_t parser; /* has the status code */
    struct bytes input, body;
    bool is_complete, keeps_alive;
};

/* `token` may be NULL, and holds no line end. It fails only for want of memory. */
bool http_post(struct channel *channel, const struct address *address, const char *token, struct span body,
               struct http_response *response);
/* ARRIVAL_DATA once the response is complete. After a wake-up it may be called again. */
enum arrival http_receive(struct channel *channel, struct http_response *response, int wake_up);
void http_response_free(struct http_response *response);

#endif
