/*
 * Bytes being written or read, as numbers (eight bytes, little-endian) and fields (a number, then that many
 * bytes). Failure sticks, so a run of calls is checked once, at its end.
 */
#ifndef SLGD_STORE_PACKET_H
#define SLGD_STORE_PACKET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* In memory from malloc. A zeroed one is empty. */
struct packet {
    char *bytes;
    size_t size, capacity;
    bool failed;
};

/* Bytes that something else owns. Taking from it moves its start. */
struct span {
    const char *bytes;
    size_t size;
    bool failed;
};

static inline struct span packet_span(const struct packet *packet)
{
    return (struct span){packet->bytes ? packet->bytes : "", packet->size, packet->failed};
}

void packet_add(struct packet *packet, const void *bytes, size_t size);
void packet_add_number(struct packet *packet, uint64_t number);
void packet_add_field(struct packet *packet, const void *bytes, size_t size);
/* Leaves it empty. */
void packet_free(struct packet *packet);

/* Past the end, these give nothing or 0. */
struct span span_take(struct span *span, size_t size);
uint64_t span_take_number(struct span *span);
struct span span_take_field(struct span *span);

#endif
