#include "library/http.h"

#define STATUS_OK 200

static int on_body(llhttp_t *parser, const char *start, size_t length)
{
    struct http_response *response = parser->data;
    return bytes_add(&response->body, (struct span){start, length}) ? HPE_OK : -1;
}

static int on_complete(llhttp_t *parser)
{
    struct http_response *response = parser->data;
    response->is_complete = parser->status_code >= STATUS_OK;
    response->keeps_alive = llhttp_should_keep_alive(parser);
    return HPE_OK;
}

static const llhttp_settings_t settings = {.on_body = on_body, .on_message_complete = on_complete};

bool http_post(struct channel *channel, const struct address *address, const char *token, struct span body,
               struct http_response *response)
{
    http_response_free(response);
    llhttp_init(&response->parser, HTTP_RESPONSE, &settings);
    response->parser.data = response;

    char url[ADDRESS_TEXT_SIZE];
    address_format(address, url);
    struct bytes request = {0};
    bytes_add_format(&request, "POST /rpc HTTP/1.1\r\nHost: %s\r\n", strrchr(url, '/') + 1);
    if (token)
        bytes_add_format(&request, "Authorization: Bearer %s\r\n", token);
    bytes_add_format(&request, "Content-Type: application/json\r\nContent-Length: %zu\r\n\r\n", body.length);
    bool is_made = bytes_add(&request, body);
    if (is_made) /* If sending fails, the response may still say why. */
        channel_send(channel, bytes_span(&request));
    bytes_free(&request);
    return is_made;
}

enum arrival http_receive(struct channel *channel, struct http_response *response, int wake_up)
{
    while (!response->is_complete) {
        response->input.length = 0;
        enum arrival arrival = channel_receive(channel, &response->input, wake_up);
        if (arrival == ARRIVAL_END)
            llhttp_finish(&response->parser); /* a body of no stated length ends here */
        if (arrival != ARRIVAL_DATA)
            return response->is_complete ? ARRIVAL_DATA : arrival;
        if (llhttp_execute(&response->parser, response->input.start, response->input.length) != HPE_OK) {
            channel->failure = "the reply is not HTTP; check the address's scheme";
            return ARRIVAL_FAILURE;
        }
    }
    return ARRIVAL_DATA;
}

void http_response_free(struct http_response *response)
{
    bytes_free(&response->input);
    bytes_free(&response->body);
    *response = (struct http_response){0};
}
