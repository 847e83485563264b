#include "program/upload.h"

#include "base/allocate.h"
#include "base/random_id.h"

/* The most uploads that a namespace may have open. Together they hold at most PROGRAM_CHANGE_MAX bytes. */
#define UPLOADS_MAX 64

struct upload {
    struct list in_programs;
    char namespace[NAMESPACE_SIZE], id[RANDOM_ID_SIZE];
    struct bytes text;
    uint64_t used_at;
};

static struct upload *upload_at(const struct list *link)
{
    return owner_of(link, struct upload, in_programs);
}

static bool is_clients(const struct upload *upload, const struct request *request)
{
    return strcmp(upload->namespace, request->connection->identity.namespace) == 0;
}

static void free_upload(struct upload *upload)
{
    list_remove(&upload->in_programs);
    bytes_free(&upload->text);
    free(upload);
}

/* If either of these two gives NULL, it has answered the request with an error. */

static struct upload *find_upload(struct programs *programs, struct request *request)
{
    list_each (link, &programs->uploads)
        if (is_clients(upload_at(link), request) &&
            scan_equals(request->parameters.values[PARAMETER_UPLOAD], upload_at(link)->id))
            return upload_at(link);
    request_fail(request, RPC_NOT_FOUND, "There is no such upload; one is kept for %d s after its last piece",
                 UPLOAD_IDLE_MS / 1000);
    return NULL;
}

static struct upload *begin_upload(struct programs *programs, struct request *request)
{
    struct upload *upload = allocate(sizeof *upload);
    memcpy(upload->namespace, request->connection->identity.namespace, sizeof upload->namespace);
    list_append(&programs->uploads, &upload->in_programs);
    size_t count = 0;
    list_each (link, &programs->uploads)
        count += is_clients(upload_at(link), request);
    if (count <= UPLOADS_MAX && random_id(upload->id))
        return upload;
    free_upload(upload);
    request_fail_with(request, RPC_TOO_MANY, "A namespace may have " SPELLED(UPLOADS_MAX) " uploads at once",
                      "{\"limit\":\"uploads\",\"maximum\":" SPELLED(UPLOADS_MAX) "}");
    return NULL;
}

static size_t bytes_held(const struct programs *programs, const struct request *request)
{
    size_t size = 0;
    list_each (link, &programs->uploads)
        size += is_clients(upload_at(link), request) ? upload_at(link)->text.length : 0;
    return size;
}

void upload_add(struct programs *programs, struct request *request)
{
    const struct span *values = request->parameters.values;
    struct upload *upload = (values[PARAMETER_UPLOAD].start ? find_upload : begin_upload)(programs, request);
    if (!upload)
        return;
    struct bytes *text = &upload->text;
    if (bytes_reserve(text, values[PARAMETER_TEXT].length))
        text->length += scan_unquote(values[PARAMETER_TEXT], text->start + text->length);
    upload->used_at = loop_now(programs->sessions->loop);
    if (!text->has_failed && bytes_held(programs, request) <= PROGRAM_CHANGE_MAX) {
        request_succeed(request,
                        json_pack("{ss sI}", "upload", upload->id, "bytes", (json_int_t)text->length));
        return;
    }
    free_upload(upload);
    request_fail(request, RPC_SIZE_LIMIT,
                 "The uploads of a namespace may hold %zu MB; send the rest as updates",
                 PROGRAM_CHANGE_MAX / MEGABYTE);
}

bool upload_take(struct programs *programs, struct request *request, struct bytes *text)
{
    struct upload *upload = find_upload(programs, request);
    if (!upload)
        return false;
    *text = upload->text;
    upload->text = (struct bytes){0};
    free_upload(upload);
    return true;
}

void uploads_expire(struct programs *programs, uint64_t idle_ms)
{
    list_each (link, &programs->uploads)
        if (loop_now(programs->sessions->loop) - upload_at(link)->used_at >= idle_ms)
            free_upload(upload_at(link));
}
