#include "rpc/message_reading.h"

#include <stdio.h>
#include <stdlib.h>

#include "rpc/method.h"

#define QUOTED_LENGTH_MAX 80

struct envelope {
    struct span version, id, method, parameters;
};

static struct envelope open_envelope(struct span value)
{
    struct envelope envelope = {0};
    struct span name, member;
    const char *cursor = value.start;
    while (scan_kind_of(value) == SCAN_OBJECT && scan_next_member(&cursor, &name, &member)) {
        if (scan_equals(name, "jsonrpc"))
            envelope.version = member;
        else if (scan_equals(name, "id"))
            envelope.id = member;
        else if (scan_equals(name, "method"))
            envelope.method = member;
        else if (scan_equals(name, "params"))
            envelope.parameters = member;
    }
    return envelope;
}

static bool is_id(struct span id)
{
    enum scan_kind kind = scan_kind_of(id);
    return kind == SCAN_STRING || kind == SCAN_NUMBER || kind == SCAN_NULL;
}

static const char *find_fault(const struct envelope *envelope)
{
    enum scan_kind parameters = scan_kind_of(envelope->parameters);
    if (!scan_equals(envelope->version, "2.0"))
        return "A request is an object with \"jsonrpc\": \"2.0\"";
    if (envelope->id.start && !is_id(envelope->id))
        return "\"id\" must be a string, a number or null";
    if (scan_kind_of(envelope->method) != SCAN_STRING)
        return "\"method\" must be a string";
    if (parameters == SCAN_BOOLEAN || parameters == SCAN_NUMBER || parameters == SCAN_STRING)
        return "\"params\" must be an object";
    return NULL;
}

static bool has_positional_parameters(const struct envelope *envelope)
{
    const char *cursor = envelope->parameters.start;
    return scan_kind_of(envelope->parameters) == SCAN_ARRAY && scan_next_item(&cursor, &(struct span){0});
}

static enum rpc_error find_method(const struct method *methods, const struct envelope *envelope,
                                  struct read_request *read)
{
    struct request *request = read->request;
    struct span name = envelope->method;
    request->method = method_named(methods, name);
    if (!request->method) {
        snprintf(read->fault, sizeof read->fault, "There is no method %.*s",
                 name.length < QUOTED_LENGTH_MAX ? (int)name.length : QUOTED_LENGTH_MAX, name.start);
        return RPC_METHOD_NOT_FOUND;
    }
    if (has_positional_parameters(envelope)) {
        snprintf(read->fault, sizeof read->fault, "Parameters go by name, in an object");
        return RPC_INVALID_PARAMETERS;
    }
    parameters_read(&request->parameters, request->json);
    return parameters_check(&request->parameters, request->method->optional, request->method->required,
                            read->fault)
               ? 0
               : RPC_INVALID_PARAMETERS;
}

/* False if there is not the memory. */
static bool read_request(const struct method *methods, struct span value, struct read_request *read)
{
    struct envelope envelope = open_envelope(value);
    const char *fault = find_fault(&envelope);
    /* What is not a request is answered even without an id. */
    struct span id = fault && !is_id(envelope.id) ? span_of("null") : envelope.id;
    bool has_parameters = !fault && scan_kind_of(envelope.parameters) == SCAN_OBJECT;
    read->request = request_create(id, has_parameters ? envelope.parameters : span_of("{}"));
    if (!read->request)
        return false;
    if (fault)
        snprintf(read->fault, sizeof read->fault, "%s", fault);
    read->code = fault ? RPC_INVALID_REQUEST : find_method(methods, &envelope, read);
    return true;
}

static size_t count_items(struct span batch, size_t limit)
{
    size_t count = 0;
    for (const char *cursor = batch.start; count <= limit && scan_next_item(&cursor, &(struct span){0});)
        count++;
    return count;
}

void message_read(struct message_reading *reading, struct span text)
{
    reading->verdict = scan_check(text, reading->nesting_limit);
    if (reading->verdict.fault)
        return;
    struct span value = reading->verdict.value;
    reading->is_batch = scan_kind_of(value) == SCAN_ARRAY;
    reading->count = reading->is_batch ? count_items(value, reading->batch_limit) : 1;
    if (reading->count == 0 || (reading->is_batch && reading->count > reading->batch_limit))
        return;
    reading->requests = calloc(reading->count, sizeof *reading->requests);
    reading->is_out_of_memory = !reading->requests;
    const char *cursor = value.start;
    for (size_t i = 0; i < reading->count && !reading->is_out_of_memory; i++) {
        if (reading->is_batch)
            scan_next_item(&cursor, &value);
        reading->is_out_of_memory = !read_request(reading->methods, value, &reading->requests[i]);
    }
}

void message_reading_free(struct message_reading *reading)
{
    for (size_t i = 0; reading->requests && i < reading->count; i++)
        request_free(reading->requests[i].request);
    free(reading->requests);
}
