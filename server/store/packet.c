#include "store/packet.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>

static bool make_room(struct packet *packet, size_t size)
{
    if (size <= packet->capacity - packet->size)
        return true;
    size_t capacity = packet->size + size + packet->capacity + 256;
    char *bytes = realloc(packet->bytes, capacity);
    if (!bytes)
        return false;
    packet->bytes = bytes;
    packet->capacity = capacity;
    return true;
}

void packet_add(struct packet *packet, const void *bytes, size_t size)
{
    packet->failed = packet->failed || !make_room(packet, size);
    if (packet->failed || size == 0)
        return;
    memcpy(packet->bytes + packet->size, bytes, size);
    packet->size += size;
}

void packet_add_number(struct packet *packet, uint64_t number)
{
    uint64_t little = htole64(number);
    packet_add(packet, &little, sizeof little);
}

void packet_add_field(struct packet *packet, const void *bytes, size_t size)
{
    packet_add_number(packet, size);
    packet_add(packet, bytes, size);
}

void packet_free(struct packet *packet)
{
    free(packet->bytes);
    *packet = (struct packet){0};
}

struct span span_take(struct span *span, size_t size)
{
    if (span->failed || size > span->size) {
        *span = (struct span){"", 0, true};
        return *span;
    }
    span->bytes += size;
    span->size -= size;
    return (struct span){span->bytes - size, size};
}

uint64_t span_take_number(struct span *span)
{
    uint64_t little = 0;
    struct span taken = span_take(span, sizeof little);
    memcpy(&little, taken.bytes, taken.size);
    return le64toh(little);
}

struct span span_take_field(struct span *span)
{
    return span_take(span, span_take_number(span));
}
